// Storj's proxy: four routes in front of Kubo, strict about their parameters.
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward } from './backend.js'
import { forwardImport, isImport, refuseInText } from './kubo.js'
import { Refusal, startServer } from './server.js'

const parameters = {
  '/api/v0/dag/import': ['stats'],
  '/api/v0/pin/ls': [],
  '/api/v0/pin/rm': ['arg'],
  '/api/v0/add': ['cid-version', 'wrap-with-directory'],
}

export async function startStorj(kubo, { username = 'me', password = 'storj-secret-password' } = {}) {
  const account = createAccount(kubo)
  const find = (cid) => account.pins.find((pin) => pin.cid === cid)

  async function handle(request) {
    const { path, query } = request
    if (path.startsWith('/ipfs/')) return forward(kubo.gateway, request)
    if (!parameters[path]) return undefined
    checkAuthorization(request, `Basic ${btoa(`${username}:${password}`)}`)
    const extra = [...query.keys()].find((key) => !parameters[path].includes(key))
    if (extra || query.get('stats') === 'false')
      throw new Refusal(400, `the argument ${extra ?? 'stats'} is not allowed`)

    if (path === '/api/v0/pin/ls') {
      return { json: { Keys: Object.fromEntries(account.pins.map(({ cid }) => [cid, { Type: 'recursive' }])) } }
    }
    if (path === '/api/v0/pin/rm') {
      const cids = query.getAll('arg')
      if (!cids.every(find)) throw new Refusal(404, `not pinned or pinned indirectly: [${cids}]`)
      for (const cid of cids) await account.forget(cid)
      return { json: { Pins: cids } }
    }
    if (!isImport(request)) return forward(kubo.url, request)
    const { reply, cids } = await forwardImport(account, request)
    account.seed(cids.filter((cid) => !find(cid)).map((cid) => ({ cid, size: request.size })))
    return reply
  }

  const server = await startServer({ handle, isUpload: isImport, refuse: refuseInText })
  return asDouble(server, account, { type: 'storj', username, password })
}
