// Node gives HTTP/2 requests the shape of HTTP/1.1's. This is where the two still differ.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2'

/** Undefined under HTTP/1. */
export function streamOf(request: IncomingMessage): ServerHttp2Stream | undefined {
  return request.httpVersionMajor === 2 ? (request as unknown as Http2ServerRequest).stream : undefined
}

/** Makes a request say what HTTP/1.1 would, so that the guard and the routes need not know which it is. */
export function levelHttp2(request: IncomingMessage): void {
  const stream = streamOf(request)
  if (!stream) return
  const { headers } = request
  headers.host = String(headers[':authority'] ?? headers.host ?? '')
  if (!stream.endAfterHeaders && headers['content-length'] === undefined) headers['transfer-encoding'] = 'chunked'
  // Left alone, a body that was broken off would end as a whole one does.
  stream.once('aborted', () => {
    request.destroy()
    stream.destroy()
  })
}

/** Ends a reply so that the client cannot take what it has for the whole. */
export function breakOff(request: IncomingMessage, response: ServerResponse): void {
  const { socket, httpVersion } = request
  // With no error, a stream is reset with the code for "all is well".
  if (streamOf(request)) response.destroy(new Error('The reply was broken off'))
  // HTTP/1.0, which proxies still speak, takes a plain close for the body's end.
  else if (httpVersion === '1.0' && socket.remotePort && !('encrypted' in socket)) socket.resetAndDestroy()
  else response.destroy()
}
