// Gateways that misbehave. Each stands in front of an honest one, such as a real Kubo's, and spoils its answers.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import { blockOf, carOf } from '../support/dags.js'

const carType = 'application/vnd.ipld.car'

const answer =
  (status, text, headers = {}) =>
  ({ response }) =>
    void response.writeHead(status, headers).end(text)

/** Passes the honest answer on, after `change` has had its body. */
const changing =
  (change) =>
  async ({ honest, send }) => {
    const reply = await honest()
    send({ ...reply, body: reply.status === 200 ? change(reply.body, reply) : reply.body })
  }

/** The same for the blocks of a CAR. A raw block passes as it is. */
const changingBlocks = (change) =>
  changing((body, { type }) => {
    if (!type.startsWith(carType)) return body
    const car = CarBufferReader.fromBytes(body)
    return carOf(car.getRoots(), change(car.blocks()))
  })

const sendingPart =
  (then) =>
  async ({ honest, response, options: { share = 0.5 } }) => {
    const { status, type, body } = await honest()
    response.writeHead(status, { 'content-type': type })
    response.write(body.subarray(0, Math.floor(body.length * share)), () => then(response))
  }

const passOn = changing((body) => body)

export const behaviours = {
  honest: passOn,
  refuse: answer(403, 'blocked'),
  absent: answer(404, 'not here'),
  error: answer(500, 'oops'),
  'rate-limit': (call) => answer(429, 'slow down', { 'retry-after': call.options.retryAfter ?? 0 })(call),
  /** As Pinion does while it fetches the content. */
  fetching: (call) => answer(202, 'still fetching', { 'retry-after': call.options.retryAfter ?? 0 })(call),
  hang: () => {},
  /** As ipfs.io has since it retired. */
  sunset: answer(429, 'switching to a service worker gateway', {
    'retry-after': 900,
    sunset: 'Mon, 21 Sep 2026 00:00:00 GMT',
  }),
  /** Sends the request on to the origin `options.to`. */
  redirect: (call) => answer(302, '', { location: call.options.to + call.url })(call),
  /** A CDN whose server is gone. It says so after `options.afterMs`. */
  async 'origin-down'(call) {
    await sleep(call.options.afterMs, undefined, { ref: false })
    answer(call.options.status ?? 522, '<title>Connection timed out</title>', { 'content-type': 'text/html' })(call)
  },
  html: answer(200, '<!doctype html><title>Welcome</title><p>Sign in to go on', { 'content-type': 'text/html' }),
  'flip-bit': changing((body) => {
    body[Math.floor(body.length * 0.6)] ^= 1
    return body
  }),
  /** Drops the connection. */
  'stop-halfway': sendingPart((response) => response.destroy()),
  /** Ends as if the answer were whole. */
  'end-halfway': sendingPart((response) => response.end()),
  'stall-halfway': sendingPart(() => {}),
  /** Lacks the blocks in `options.cids`: a CAR goes on without them, and ends cleanly. */
  async omit(call) {
    const isOmitted = (cid) => call.options.cids.some((omitted) => String(omitted) === String(cid))
    if (isOmitted(call.cid)) return behaviours.absent(call)
    if (call.format === 'car') return changingBlocks((blocks) => blocks.filter(({ cid }) => !isOmitted(cid)))(call)
    const reply = await call.honest()
    const asked = [0x55, 0x70].map((codec) => blockOf(reply.body, codec).cid)
    return call.format === 'raw' && !asked.some(isOmitted) ? call.send(reply) : behaviours.absent(call)
  },
  reverse: changingBlocks((blocks) => blocks.toReversed()),
  repeat: changingBlocks((blocks) => blocks.flatMap((block) => [block, block])),
  'label-raw': changingBlocks((blocks) => blocks.map(({ bytes }) => blockOf(bytes))),
  /** Sends sound blocks that belong to nothing, for as long as anyone reads. */
  flood({ response }) {
    const { cid } = blockOf('')
    const header = carOf([cid], [])
    let count = 0
    const more = () => {
      const block = blockOf(Buffer.alloc(65_536, String(count++)))
      if (!response.destroyed) response.write(carOf([cid], [block]).subarray(header.length), () => setImmediate(more))
    }
    response.writeHead(200, { 'content-type': carType }).write(header, more)
  },
  /** Ignores `format`, and sends the file. */
  async plain({ honest, send }) {
    send(await honest({ plain: true }))
  },
  'raw-only': (call) => (call.format === 'raw' ? passOn(call) : answer(406, 'blocks only')(call)),
  /** Serves `options.roots` and paths below them, as a dedicated gateway does. */
  'roots-only': (call) => (call.options.roots.map(String).includes(call.cid) ? passOn(call) : behaviours.refuse(call)),
}

/**
 * Starts a gateway with one of the `behaviours`, or a function like them. With `times`, it turns honest after that
 * many requests. `requests` lists each one's `url`, `cid`, `format` and `headers`, and `sent` counts whole answers' bytes.
 */
export async function startGateway(behaviour, { upstream, times = Infinity, ...options } = {}) {
  const gateway = { requests: [], sent: 0, behaviour }
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, 'http://gateway')
    const asked = { url: request.url, cid: url.pathname.split('/')[2], format: url.searchParams.get('format') }
    const honest = async ({ plain = false } = {}) => {
      const headers = plain ? {} : { accept: request.headers.accept }
      const reply = await fetch(upstream + (plain ? url.pathname : request.url), { headers })
      const body = Buffer.from(await reply.arrayBuffer())
      return { status: reply.status, type: reply.headers.get('content-type') ?? '', body }
    }
    const send = ({ status, type, body }) => {
      gateway.sent += body.length
      response.writeHead(status, { 'content-type': type }).end(body)
    }
    const chosen = gateway.requests.push({ ...asked, headers: request.headers }) > times ? 'honest' : gateway.behaviour
    try {
      await (behaviours[chosen] ?? chosen)({ ...asked, response, options, honest, send })
    } catch {
      response.destroy()
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(gateway, {
    url: `http://127.0.0.1:${server.address().port}`,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections()
      await closed
    },
  })
}
