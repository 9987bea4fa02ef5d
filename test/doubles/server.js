// The HTTP server under every double: it records requests and injects faults.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'

/** Thrown by a handler to answer with an error in the provider's own format. */
export class Refusal extends Error {
  constructor(status, message, reason) {
    super(message)
    Object.assign(this, { status, reason })
  }
}

/** Passes the body on and counts it. A `pause` fault holds it, and a `drop` cuts it, after `afterBytes`. */
async function* watchedBody(incoming, request, fault) {
  let isWatched = fault?.kind === 'pause' || fault?.kind === 'drop'
  // The socket must outlive a handler that stops reading, so that its refusal gets out.
  for await (let chunk of incoming.iterator({ destroyOnReturn: false })) {
    if (isWatched && request.size + chunk.length > fault.afterBytes) {
      const head = chunk.subarray(0, fault.afterBytes - request.size)
      chunk = chunk.subarray(head.length)
      request.size += head.length
      isWatched = false
      yield head
      fault.reach()
      if (fault.kind === 'pause') await Promise.race([fault.released, request.closed])
      if (fault.kind === 'drop' || fault.isCleared) incoming.socket.destroy()
      if (incoming.socket.destroyed) throw new Error('the connection was cut')
    }
    request.size += chunk.length
    yield chunk
  }
}

async function send(outgoing, { status = 200, headers = {}, json, text, stream, trailers }) {
  outgoing.writeHead(status, { ...(json === undefined ? {} : { 'content-type': 'application/json' }), ...headers })
  if (stream) await pipeline(stream, outgoing, { end: false })
  if (trailers) outgoing.addTrailers(trailers())
  outgoing.end(json === undefined ? text : JSON.stringify(json))
}

/**
 * `handle(request)` gives `{ status, headers, json | text | stream, trailers() }`, or throws a `Refusal`, which
 * `refuse(refusal)` turns into such a reply. A request is `{ method, url, path, query, headers, body, size, fault }`,
 * where `fault` names an injected fault that the handler itself acts out. It has `arrivedAt`, and `answeredAt` if
 * the client was still there for the answer.
 */
export async function startServer({ handle, refuse, isUpload }) {
  const faults = []
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: 60_000 }, (incoming, outgoing) =>
    serve(incoming, outgoing).catch(() => outgoing.destroy()),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')

  function takeFault(request) {
    const applies = ({ on }) => {
      if (on instanceof RegExp) return on.test(`${request.method} ${request.url}`)
      return typeof on === 'function' ? on(request) : on === 'any' || request.isUpload
    }
    const fault = faults.find((one) => one.times > 0 && applies(one) && one.skip-- <= 0)
    if (fault) fault.times--
    return fault
  }

  async function answer(request, fault) {
    if (fault?.kind === 'reply') return fault.reply
    if (fault?.kind === 'error') return refuse(new Refusal(fault.status ?? 500, fault.message ?? 'injected fault'))
    if (fault?.kind === 'rate-limit') {
      const reply = refuse(new Refusal(429, 'too many requests', 'rate_limit_exceeded'))
      return { ...reply, headers: { ...reply.headers, 'retry-after': String(fault.retryAfter ?? 0) } }
    }
    try {
      return (await handle(request)) ?? refuse(new Refusal(404, 'no such route'))
    } catch (error) {
      return refuse(error instanceof Refusal ? error : new Refusal(500, error.message))
    }
  }

  async function serve(incoming, outgoing) {
    const { method, url, headers } = incoming
    const { pathname: path, searchParams: query } = new URL(url, double.url)
    const request = { method, url, path, query, headers, size: 0, arrivedAt: Date.now() }
    request.isUpload = isUpload(request)
    const fault = takeFault(request)
    double.requests.push(request)
    const closed = new Promise((resolve) => outgoing.once('close', resolve))
    Object.assign(request, { closed, fault: fault?.kind, body: watchedBody(incoming, request, fault) })
    if (double.latencyMs) await sleep(double.latencyMs)

    const actsOnBody = ['pause', 'drop'].includes(fault?.kind) && fault.afterBytes < (headers['content-length'] ?? 0)
    if (!actsOnBody && ['stall', 'pause', 'drop'].includes(fault?.kind)) {
      fault.reach()
      if (fault.kind === 'drop') return outgoing.destroy()
      await Promise.race([fault.released, closed])
      if (fault.kind === 'stall' || fault.isCleared || incoming.socket.destroyed) return outgoing.destroy()
    }
    if (fault?.kind === 'late') {
      request.body = Readable.from([await buffer(request.body).finally(fault.reach)])
      outgoing.destroy()
      await fault.released
    }
    const reply = await answer(request, fault)
    request.status = reply.status ?? 200
    fault?.reach()
    if (fault?.kind === 'no-answer') await Promise.race([fault.released, closed])
    if (fault?.kind === 'drop-answer') return outgoing.destroy()
    // Answering in mid-upload races with the client's writes, and would make a refusal look like a dropped connection.
    if (!incoming.readableEnded && !incoming.destroyed) for await (const _ of incoming);
    if (!incoming.socket.destroyed) request.answeredAt = Date.now()
    await send(outgoing, reply)
  }

  const double = {
    url: `http://127.0.0.1:${server.address().port}`,
    requests: [],
    /** Added to every request. */
    latencyMs: 0,
    /**
     * Spoils the next `times` requests that match `on` ('upload', 'any', a RegExp on "METHOD /url", or a function),
     * after letting `skip` of them pass. Gives `{ reached, release() }`. The kinds:
     * - `rate-limit` (`retryAfter` seconds), `error` (`status`, `message`), `reply` (`reply`, sent as it is)
     * - `drop` and `pause` (both after `afterBytes` of the body), `stall` (it reads and answers nothing)
     * - `no-answer` and `drop-answer`: it does the work, then hangs or hangs up
     * - `late`: it takes the whole request and hangs up, and does the work once released
     * - `wrong-root`: it reports another root; `lose`: it says yes and stores nothing
     */
    inject(kind, options = {}) {
      const fault = { kind, on: 'upload', times: 1, skip: 0, afterBytes: 1000, ...options }
      fault.reached = new Promise((resolve) => Object.assign(fault, { reach: resolve }))
      fault.released = new Promise((resolve) => Object.assign(fault, { release: resolve }))
      faults.push(fault)
      return fault
    },
    /** Hangs up on paused uploads, which would otherwise finish from what a dead client left in the socket. */
    clearFaults() {
      for (const fault of faults.splice(0)) Object.assign(fault, { isCleared: true }).release()
    },
    async stop() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
  return double
}
