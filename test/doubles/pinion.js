// Pinion: an upload route, its own dialect of the Pinning Service API, and a gateway that serves files only.
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, importCar, withoutFormat, wrongRoot } from './backend.js'
import { pinStatus, servePins } from './pinning-service.js'
import { Refusal, startServer } from './server.js'

const refuse = ({ status, message, reason = 'error' }) => ({ status, json: { error: reason, message } })

/** With `hosted` it has the paths of the hosted service, and otherwise the documented ones, which `url` means. */
export async function startPinion(kubo, { token = 'pinion-secret-token', maxPage, gatewayFormats, hosted } = {}) {
  const account = createAccount(kubo)
  const [uploadPath, prefix] = hosted ? ['/upload/pat/v1/', '/pinning/pat/v1'] : ['/upload/api/v1/', '']
  const isUpload = ({ method, path }) => method === 'POST' && path === uploadPath

  async function upload(request) {
    const isCar =
      request.headers['content-type'] === 'application/vnd.ipld.car' || request.query.get('format') === 'car'
    if (!isCar) throw new Refusal(400, 'this double takes CARs only')
    account.checkQuota(request.headers['content-length'])
    const roots = await importCar(kubo, request.body)
    const replies = roots.map(({ cid, error }) => {
      account.receive(request, cid)
      // Each upload makes a new pin, even of a CID that it has.
      const [pin] = account.seed([
        {
          cid: request.fault === 'wrong-root' ? wrongRoot : cid,
          name: request.query.get('name') ?? undefined,
          size: request.size,
          state: error ? 'failed' : 'pinned',
          reason: error,
        },
      ])
      return { ...pinStatus(pin), status: 'PINNING' }
    })
    return { json: replies.length === 1 ? replies[0] : replies }
  }

  function handle(request) {
    if (request.path.startsWith('/ipfs/')) {
      return forward(kubo.gateway, request, gatewayFormats ? {} : withoutFormat(request))
    }
    checkAuthorization(request, `Bearer ${token}`)
    if (isUpload(request)) return upload(request)
    return servePins(account, request, { prefix, maxPage, added: 201, removed: 204 })
  }

  return asDouble(await startServer({ handle, isUpload, refuse }), account, { type: 'pinion', token })
}
