// Not a double but a real MinIO behind a proxy that injects faults.
import { startMinio } from '../support/minio.js'
import { forward } from './backend.js'
import { startServer } from './server.js'

export const isPut = ({ method }) => method === 'PUT'

export function refuseInXml({ status, message, reason = 'InternalError' }) {
  return { status, text: `<Error><Code>${reason}</Code><Message>${message}</Message></Error>` }
}

/** The host and the signature go on as they came, so that MinIO checks them. */
export function forwardSigned(minio, request) {
  const { host, authorization } = request.headers
  return forward(minio.url, request, { headers: { host, ...(authorization && { authorization }) } })
}

export async function startS3() {
  const minio = await startMinio()
  const bucket = await minio.makeBucket()
  const handle = (request) => forwardSigned(minio, request)
  const server = await startServer({ handle, isUpload: isPut, refuse: refuseInXml })
  const { stop } = server
  const write = (key, body) => minio.request('PUT', `/${bucket.bucket}/${key}`, { body })

  return Object.assign(server, {
    minio,
    write,
    config: { type: 's3', ...bucket, url: server.url, prefix: 'cold/cars' },
    stop: () => Promise.all([stop(), minio.stop()]),
  })
}
