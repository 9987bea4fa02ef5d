// Lighthouse: an import route, a list of files that has no filter, and a lookup that knows every account's files.
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, importCar, readFormData, wrongRoot } from './backend.js'
import { Refusal, startServer } from './server.js'

const isUpload = ({ method, path }) => method === 'POST' && path === '/api/v0/dag/import'
const refuse = ({ status, message }) => ({ status, json: { error: { code: status, message } } })

/** With `repeatsLastKey` a page starts with the file that `lastKey` names. Without `paid` the gateway serves nothing. */
export async function startLighthouse(kubo, options = {}) {
  const {
    token = 'lighthouse-secret-key',
    publicKey = '0xa11ce',
    maxPage = 2000,
    repeatsLastKey,
    paid = true,
  } = options
  const account = createAccount(kubo)
  const fileOf = ({ id, cid, name = cid, size, created }) => ({
    id,
    cid,
    publicKey,
    fileName: name,
    fileSizeInBytes: String(size),
    createdAt: created.getTime(),
    encryption: false,
  })

  async function upload(request) {
    const file = (await readFormData(request)).get('file')
    if (!file?.name?.endsWith('.car')) throw new Refusal(400, 'File must have a .car extension')
    account.checkQuota(file.size)
    const [{ cid, error }] = await importCar(kubo, file.stream())
    if (error) throw new Refusal(400, error)
    account.receive(request, cid, file.size)
    // Duplicates are not documented, so it does the worse thing: each upload makes a new file.
    const [pin] = account.seed([
      { cid: request.fault === 'wrong-root' ? wrongRoot : cid, name: file.name, size: file.size },
    ])
    return { json: { data: { Name: file.name, Hash: pin.cid, Size: String(file.size) } } }
  }

  function list(lastKey) {
    const pins = account.pins.toReversed()
    const last = pins.findIndex(({ id }) => id === lastKey)
    if (last < 0 && lastKey !== 'null') throw new Refusal(500, 'no such lastKey')
    const start = Math.max(0, repeatsLastKey ? last : last + 1)
    return { json: { fileList: pins.slice(start, start + maxPage).map(fileOf), totalFiles: pins.length } }
  }

  async function fileInfo(cid) {
    const response = await kubo.rpc('block/stat', { arg: cid, offline: true })
    const { Size } = await response.json()
    if (!response.ok) throw new Refusal(404, 'Not Found')
    return { json: { cid, fileSizeInBytes: String(Size), encryption: false } }
  }

  async function remove(id) {
    const pin = account.pins.find((one) => one.id === id)
    if (!pin) throw new Refusal(404, 'File not found')
    await account.remove(pin)
    return { json: { message: 'File deleted successfully.' } }
  }

  function handle(request) {
    const { method, path, query } = request
    if (path.startsWith('/ipfs/'))
      return paid ? forward(kubo.gateway, request) : { status: 402, text: 'Payment required' }
    if (path === '/api/lighthouse/file_info') return fileInfo(query.get('cid'))
    checkAuthorization(request, `Bearer ${token}`)
    const routes = {
      'POST /api/v0/dag/import': () => upload(request),
      'GET /api/user/files_uploaded': () => list(query.get('lastKey')),
      'DELETE /api/user/delete_file': () => remove(query.get('id')),
      'GET /api/auth/verify_api_key': () => ({ json: { publicKey } }),
    }
    return routes[`${method} ${path}`]?.()
  }

  return asDouble(await startServer({ handle, isUpload, refuse }), account, { type: 'lighthouse', token })
}
