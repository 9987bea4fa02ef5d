// Callers of a shared server, and the loopback sites that they point it at.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished, vi } from 'vitest'
import { blockOf } from '../support/dags.js'
import { collect, seededBytes } from '../support/files.js'
import { patience, startServer } from '../support/server.js'

export const serviceKey = 'a key that only these tests ever use'
export const until = (check) => vi.waitFor(check, patience)

/** Stops `Date` until the test ends, and gives a function that moves it on. */
export function freezeClock() {
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => void vi.useRealTimers())
  return (ms) => vi.setSystemTime(Date.now() + ms)
}

/** A file of one block. */
export function fileOf(seed, size = 1000) {
  const bytes = seededBytes(size, seed)
  return { bytes, cid: String(blockOf(bytes).cid) }
}

/** `send` gives `{ status, headers, body }`. A body that is bytes or a form goes as it is, and any other as JSON. */
export function clientOf(url, secret) {
  async function send(method, path, given) {
    const isJson = given !== undefined && !(given instanceof Uint8Array || given instanceof FormData)
    const response = await fetch(url + path, {
      method,
      headers: {
        ...(secret && { authorization: `Bearer ${secret}` }),
        ...(isJson && { 'content-type': 'application/json' }),
      },
      body: isJson ? JSON.stringify(given) : given,
    })
    const text = await response.text()
    const body = text && response.headers.get('content-type')?.includes('/json') ? JSON.parse(text) : text
    return { status: response.status, headers: response.headers, body }
  }
  const client = {
    send,
    get: (path) => send('GET', path),
    post: (path, body) => send('POST', path, body),
    delete: (path) => send('DELETE', path),
    read: async (path) => (await client.get(path)).body,
    /** Waits until what `path` gives has these fields. */
    reaches: (path, fields) =>
      until(async () => {
        const body = await client.read(path)
        expect(body).toMatchObject(fields)
        return body
      }),
  }
  return client
}

/** A server that may call loopback sites. `caller(name, options)` makes a token, and gives its client. */
export async function startService({ service, ...pinner } = {}, settings = {}) {
  const own = { key: serviceKey, allowAddresses: ['127.0.0.1'], ...service }
  const started = await startServer({ pinner: { ...pinner, service: own }, ...settings })
  async function caller(name, options) {
    const token = await started.pinner.tokens.create(name, options)
    return { ...token, ...clientOf(started.url, token.secret) }
  }
  return { ...started, caller }
}

/** `requests` has each request's `url`, `headers` and `body`. */
export async function startSite(handle, host = '127.0.0.1') {
  const requests = []
  const server = createServer(async (incoming, response) => {
    const request = { url: incoming.url, headers: incoming.headers, body: String(await collect(incoming)) }
    requests.push(request)
    await handle(request, response)
  })
  await once(server.listen(0, host), 'listening')
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return { url: `http://${host}:${server.address().port}`, port: server.address().port, requests }
}

/** A gateway for files of one block. Each answer waits for the file's `held` promise, if it has one. */
export function startGateway(files) {
  return startSite(async ({ url }, response) => {
    const file = files.find(({ cid }) => url.includes(cid))
    await file?.held
    if (file) response.writeHead(200, { 'content-type': 'application/vnd.ipld.raw' }).end(file.bytes)
    else response.writeHead(404).end()
  })
}
