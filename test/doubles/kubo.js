// Not a double but a real Kubo behind a proxy, which asks for a token and injects faults.
import { text } from 'node:stream/consumers'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, rootsIn, wrongRoot } from './backend.js'
import { startServer } from './server.js'

export const isImport = ({ path }) => path === '/api/v0/dag/import'
export const refuseInText = ({ status, message }) => ({ status, text: `${message}\n` })

/** Passes on a `dag/import`, records it, and gives the reply and the roots that were pinned. */
export async function forwardImport(account, request) {
  account.checkQuota(request.headers['content-length'])
  const reply = await forward(account.kubo.url, request)
  let output = await text(reply.stream)
  const cids = rootsIn(output).flatMap(({ cid, error }) => (error ? [] : cid))
  if (reply.status === 200) account.uploads.push({ cid: cids[0], size: request.size })
  if (request.fault === 'wrong-root') output = output.replace(cids[0], wrongRoot)
  return { reply: { ...reply, stream: [output] }, cids }
}

export async function startKuboProxy(kubo, { token = 'kubo-secret-token' } = {}) {
  // Kubo keeps its own records, so there are none to seed.
  const account = Object.assign(createAccount(kubo), { seed: undefined })
  const server = await startServer({
    isUpload: isImport,
    refuse: refuseInText,
    async handle(request) {
      if (!request.path.startsWith('/api/')) return forward(kubo.gateway, request)
      checkAuthorization(request, `Bearer ${token}`)
      return isImport(request) ? (await forwardImport(account, request)).reply : forward(kubo.url, request)
    },
  })
  account.roots = async () => Object.keys((await (await kubo.rpc('pin/ls', { type: 'recursive' })).json()).Keys ?? {})
  account.forget = async (cid) => void (await (await kubo.rpc('pin/rm', { arg: cid })).text())
  return asDouble(server, account, { type: 'kubo', token, gateway: server.url })
}
