// Not a double but a real S3 server behind a proxy that injects faults.
import { startMinio } from '../support/minio.js'
import { forward } from './backend.js'
import { startServer } from './server.js'

export const isPut = ({ method }) => method === 'PUT'

export function refuseInXml({ status, message, reason = 'InternalError' }) {
  return { status, text: `<Error><Code>${reason}</Code><Message>${message}</Message></Error>` }
}

/** The host and the signature go on as they came, so that the server checks them. */
export function forwardSigned(backend, request) {
  const { host, authorization } = request.headers
  return forward(backend.url, request, { headers: { host, ...(authorization && { authorization }) } })
}

export const isListParts = ({ method, query }) => method === 'GET' && query.has('uploadId')

/** The numbers of the parts that had any bytes. */
export const partsIn = (requests) => requests.flatMap(({ query, size }) => (size > 0 && query.get('partNumber')) || [])

export async function startS3(startBackend = startMinio, isUpload = isPut) {
  const backend = await startBackend()
  const bucket = await backend.makeBucket()
  const handle = (request) => forwardSigned(backend, request)
  const server = await startServer({ handle, isUpload, refuse: refuseInXml })
  const { stop } = server
  const write = (key, body) => backend.request('PUT', `/${bucket.bucket}/${key}`, { body })

  return Object.assign(server, {
    backend,
    write,
    config: { type: 's3', ...bucket, url: server.url, prefix: 'cold/cars' },
    stop: () => Promise.all([stop(), backend.stop()]),
  })
}
