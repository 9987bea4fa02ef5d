// An HTTP/1.1 client for counting small requests. A whole client takes as much of the machine as the server that it measures.
import { once } from 'node:events'
import { connect } from 'node:net'

/** The status and the body, or undefined if more is to come. */
function replyIn(bytes) {
  const headEnd = bytes.indexOf('\r\n\r\n')
  if (headEnd < 0) return undefined
  const head = bytes.toString('latin1', 0, headEnd)
  const status = Number(head.slice(9, 12))
  const length = /^content-length: *(\d+)/im.exec(head)?.[1]
  let at = headEnd + 4
  if (length) return bytes.length < at + Number(length) ? undefined : { status, body: bytes.subarray(at) }
  const chunks = []
  for (let lineEnd = bytes.indexOf('\r\n', at); lineEnd >= 0; lineEnd = bytes.indexOf('\r\n', at)) {
    const size = Number.parseInt(bytes.toString('latin1', at, lineEnd), 16)
    if (size === 0) return bytes.includes('\r\n\r\n', lineEnd) ? { status, body: Buffer.concat(chunks) } : undefined
    chunks.push(bytes.subarray(lineEnd + 2, lineEnd + 2 + size))
    at = lineEnd + size + 4
  }
  return undefined
}

/** Gives `send(path, { type, body }?)`, which takes one request at a time, and gives the body of a reply that is 200. */
export function connectionTo(url) {
  const { host, hostname, port } = new URL(url)
  let socket
  let received
  let waiting
  function take(chunk) {
    received = received ? Buffer.concat([received, chunk]) : chunk
    const reply = replyIn(received)
    if (!reply) return
    received = undefined
    if (reply.status === 200) waiting.resolve(reply.body)
    else waiting.reject(new Error(`${url} answered ${reply.status}: ${reply.body}`))
  }
  return async (path, form) => {
    if (!socket?.writable) {
      socket = connect({ host: hostname, port, noDelay: true }).on('data', take)
      await once(socket, 'connect')
      socket.on('error', (error) => waiting.reject(error))
    }
    const head = form
      ? `POST ${path} HTTP/1.1\r\nHost: ${host}\r\nContent-Type: ${form.type}\r\nContent-Length: ${form.body.length}\r\n\r\n`
      : `GET ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`
    socket.write(form ? Buffer.concat([Buffer.from(head), form.body]) : head)
    return new Promise((resolve, reject) => {
      waiting = { resolve, reject }
    })
  }
}
