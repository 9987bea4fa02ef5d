// How doubles reach the real Kubo behind them.
import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { buffer, json, text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { Refusal } from './server.js'

/** What a `wrong-root` fault reports: the empty folder. */
export const wrongRoot = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'

async function exchange(url, { method = 'POST', headers = {}, body = [] }) {
  const outgoing = httpRequest(url, { method, headers, agent: false })
  const replied = once(outgoing, 'response')
  // A fault of the body is the one to report, but a server that answers early may leave it unread.
  const sent = pipeline(body, outgoing)
  const [incoming] = await Promise.race([replied, sent.then(() => replied)]).catch(async (error) => {
    await sent
    throw error
  })
  return incoming
}

/** Passes a request on to `origin`, and gives the reply, streamed. */
export async function forward(origin, request, { url = request.url, headers = {} } = {}) {
  const { host: _host, authorization: _authorization, connection: _connection, ...kept } = request.headers
  const incoming = await exchange(origin + url, { ...request, headers: { ...kept, ...headers } })
  request.closed.then(() => incoming.destroy())
  const { connection: _, ...replyHeaders } = incoming.headers
  return { status: incoming.statusCode, headers: replyHeaders, stream: incoming, trailers: () => incoming.trailers }
}

/** Streams a CAR into Kubo, and gives its roots as `{ cid, error }`. With `pin: false` it gives none. */
export async function importCar(kubo, chunks, { pin = true } = {}) {
  const boundary = 'double-3f1c9a7e5b2d4c68'
  async function* body() {
    yield `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="upload.car"\r\n\r\n`
    yield* chunks
    yield `\r\n--${boundary}--\r\n`
  }
  const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` }
  const incoming = await exchange(`${kubo.url}/api/v0/dag/import?pin-roots=${pin}`, { headers, body: body() })
  const output = await text(incoming)
  const failure = incoming.statusCode === 200 ? incoming.trailers['x-stream-error'] : output
  const roots = rootsIn(output)
  if (failure && roots.length === 0) throw new Refusal(400, `invalid CAR: ${failure}`, 'invalid_car')
  return roots
}

/** The roots in the output of `dag/import`. */
export const rootsIn = (output) =>
  output
    .split('\n')
    .filter((line) => line.startsWith('{"Root"'))
    .map((line) => JSON.parse(line).Root)
    .map(({ Cid, PinErrorMsg }) => ({ cid: Cid['/'], error: PinErrorMsg }))

/** Pins a root if Kubo has, or with `origins` can get, all of its blocks. */
export async function pinInKubo(kubo, cid, origins = []) {
  for (const arg of origins) await (await kubo.rpc('swarm/connect', { arg })).text()
  const response = await kubo.rpc('pin/add', { arg: cid, ...(origins.length ? { timeout: '60s' } : { offline: true }) })
  return (await response.text()).includes('"Pins"')
}

/** Holds the whole form in memory. */
export const readFormData = async ({ body, headers }) => new Response(await buffer(body), { headers }).formData()

export const readJson = (request) => json(request.body).catch(() => Promise.reject(new Refusal(400, 'invalid JSON')))

/** Options for `forward` that make a gateway ignore a request for a CAR or a block, and send the file. */
export const withoutFormat = (request) => ({ url: request.path, headers: { accept: '*/*' } })
