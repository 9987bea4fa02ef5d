// Filebase: S3 (a real MinIO) that imports the objects marked `import=car` into Kubo, and the Pinning Service API.
import { buffer } from 'node:stream/consumers'
import { startMinio } from '../support/minio.js'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, importCar, wrongRoot } from './backend.js'
import { refuseBySpec, servePins } from './pinning-service.js'
import { forwardSigned, isListParts, isPut, refuseInXml } from './s3.js'
import { Refusal, startServer } from './server.js'

/** The Pinning Service API leaves out a pin that has `isUnlisted` set. */
export async function startFilebase(kubo) {
  const account = createAccount(kubo)
  const minio = await startMinio()
  const { bucket, accessKeyId, secretAccessKey } = await minio.makeBucket()
  const pinAt = (path) => account.pins.find((pin) => pin.path === path)

  /** Any other object becomes a pin too, of its bytes as a file. */
  async function addFile(object) {
    const body = new FormData()
    body.append('file', await object.blob())
    return [{ cid: (await (await kubo.rpc('add', { pin: false }, { body })).json()).Hash }]
  }
  account.roots = async () => account.pins.filter((pin) => pin.state === 'pinned' && !pin.isFile).map(({ cid }) => cid)

  async function importObject({ path, fault }) {
    const object = await minio.request('GET', path)
    const isFile = object.headers.get('x-amz-meta-import') !== 'car'
    const size = Number(object.headers.get('content-length'))
    const [{ cid, error }] = isFile ? await addFile(object) : await importCar(kubo, object.body)
    const replaced = pinAt(path)
    const name = decodeURIComponent(path.slice(bucket.length + 2))
    if (!isFile) account.uploads.push({ cid, size })
    account.seed([
      { cid: fault === 'wrong-root' ? wrongRoot : cid, name, path, size, isFile, state: error ? 'failed' : 'pinned' },
    ])
    if (replaced) await account.remove(replaced)
  }

  async function serveS3(request) {
    const { method, path, query } = request
    if (isPut(request)) account.checkQuota(request.headers['content-length'])
    // Its documentation lists no such call.
    if (isListParts(request)) return refuseInXml(new Refusal(501, 'not implemented', 'NotImplemented'))
    const reply = await forwardSigned(minio, request)
    if (reply.status >= 300) return reply
    const text = await buffer(reply.stream)
    if (method === (query.has('uploadId') ? 'POST' : 'PUT')) await importObject(request)
    const pin = pinAt(path)
    if (pin && method === 'DELETE' && !query.has('uploadId')) await account.remove(pin)
    const metadata = pin && { 'x-amz-meta-cid': pin.cid, 'x-amz-meta-pinning-status': pin.state }
    return { status: reply.status, headers: { ...reply.headers, ...metadata }, text }
  }

  const listed = Object.create(account, {
    pins: { get: () => account.pins.filter((pin) => !pin.isUnlisted) },
    remove: {
      async value(pin) {
        if (pin.path) await minio.request('DELETE', pin.path)
        await account.remove(pin)
      },
    },
  })

  function handle(request) {
    if (request.path.startsWith('/ipfs/')) return forward(kubo.gateway, request)
    if (!request.path.startsWith('/v1/ipfs/')) return serveS3(request)
    checkAuthorization(request, `Bearer ${btoa(`${accessKeyId}:${secretAccessKey}:${bucket}`)}`)
    return servePins(listed, request, { prefix: '/v1/ipfs' })
  }

  const server = await startServer({ handle, isUpload: isPut, refuse: refuseBySpec })
  const { stop } = server
  const config = { type: 'filebase', bucket, accessKeyId, secretAccessKey }
  return asDouble(server, account, config, { minio, stop: () => Promise.all([stop(), minio.stop()]) })
}
