// TLS, and all that differs under HTTP/2.
import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { copyFileSync, writeFileSync } from 'node:fs'
import { connect, constants } from 'node:http2'
import { connect as connectTls } from 'node:tls'
import { Agent, fetch } from 'undici'
import { expect, onTestFinished, test, vi } from 'vitest'
import { makeCertificate } from '../support/certificates.js'
import { blockOf } from '../support/dags.js'
import { seededBytes } from '../support/files.js'
import { patience, startServer } from '../support/server.js'

const { ca, ...pair } = makeCertificate()
const video = seededBytes(5_000_000, 'video')

async function serveHttp2(settings) {
  const server = await startServer({ ...pair, ...settings })
  const session = connect(server.url, { ca }).on('error', () => {})
  onTestFinished(() => session.destroy())
  /** `reply` comes when the stream has closed, with the code that it closed with. */
  function open(method, path, headers = {}, options = {}) {
    const stream = session.request({ ':method': method, ':path': path, ...headers }, options)
    const chunks = []
    const received = {}
    stream.on('error', () => {}).on('data', (chunk) => chunks.push(chunk))
    stream.on('response', (headers) => Object.assign(received, headers))
    const reply = new Promise((resolve) => stream.on('close', resolve)).then(() => {
      const bytes = Buffer.concat(chunks)
      return { status: received[':status'], headers: received, bytes, text: String(bytes), reset: stream.rstCode }
    })
    return { stream, reply }
  }
  function ask(method, path, headers, body) {
    const { stream, reply } = open(method, path, headers)
    if (!stream.writableEnded) stream.end(body)
    return reply
  }
  const uploading = (count) =>
    vi.waitUntil(async () => (await ask('GET', '/metrics')).text.includes(`{direction="upload"} ${count}`), patience)
  return { ...server, session, open, ask, uploading }
}

test('uploads, reads, JSON and events work over HTTP/2, and HTTP/1.1 is served beside it', async () => {
  const { ask, url, logs } = await serveHttp2()
  const { cid } = JSON.parse((await ask('POST', '/upload', {}, video)).text)
  const whole = await ask('GET', `/ipfs/${cid}`)
  expect(whole.bytes.equals(video)).toBe(true)
  expect((await ask('HEAD', `/ipfs/${cid}`)).headers['content-length']).toBe(String(video.length))
  expect((await ask('GET', `/ipfs/${cid}`, { 'if-none-match': whole.headers.etag })).status).toBe(304)
  const form = { 'content-type': 'application/x-www-form-urlencoded', range: 'bytes=5-9' }
  expect((await ask('POST', '/get', form, `cid=${cid}`)).bytes).toEqual(Buffer.from(video.subarray(5, 10)))
  const job = JSON.parse((await ask('POST', '/jobs', {}, JSON.stringify({ source: cid }))).text)
  expect((await ask('GET', `/jobs/${job.id}/events`)).text).toContain('"pinned":1')
  await expect.poll(() => logs.map(({ status }) => status)).toEqual([200, 200, 200, 304, 206, 202, 200])

  const dispatcher = new Agent({ connect: { ca }, allowH2: false })
  onTestFinished(() => dispatcher.destroy())
  expect(await (await fetch(`${url}/cid`, { method: 'POST', body: video, dispatcher })).json()).toMatchObject({ cid })
})

test('every route answers over HTTP/2 as over HTTP/1.1', async () => {
  const { ask, url, server } = await serveHttp2()
  const dispatcher = new Agent({ connect: { ca }, allowH2: false })
  onTestFinished(() => dispatcher.destroy())
  for (const route of server.table.flatMap(({ routes }) => routes)) {
    const path = route.path.replace(/:\w+|\*/g, 'bafkqaaa')
    for (const method of route.methods) {
      const [body, headers] = method.startsWith('P') ? ['{}', { 'content-type': 'application/json' }] : []
      const old = await fetch(url + path, { method, body, headers, dispatcher })
      await old.arrayBuffer()
      expect([method, path, (await ask(method, path, headers, body)).status]).toEqual([method, path, old.status])
    }
  }
})

test('a client that has many blocks still to read may ask for more', async () => {
  const { ask, session, pinner } = await serveHttp2()
  const { cid } = await pinner.pin(video.subarray(0, 1_000_000))
  const unread = Array.from({ length: 16 }, () => session.request({ ':path': `/ipfs/${cid}?format=raw` }))
  await Promise.all(unread.map((stream) => once(stream, 'response')))
  expect((await ask('GET', '/health')).status).toBe(200)
  session.destroy()
})

test('the guard goes by :authority', async () => {
  const { ask, url } = await serveHttp2()
  expect((await ask('GET', '/metrics', { ':authority': 'other.example' })).status).toBe(403)
  expect((await ask('POST', '/cid', { origin: url }, 'a')).status).toBe(200)
  expect((await ask('POST', '/cid', { origin: 'https://other.example' }, 'a')).status).toBe(403)
  const site = { ':authority': 'bafkqabtimvwgy3yk.ipfs.localhost', host: 'localhost' }
  expect([(await ask('GET', '/', site)).text, (await ask('POST', '/upload', site, 'a')).status]).toEqual([
    'hello\n',
    405,
  ])
})

test.each(['stream', 'connection'])('an upload of no declared size pins nothing if its %s is cut', async (what) => {
  const { open, uploading, session, pinner, server, logs } = await serveHttp2()
  const stop = new AbortController()
  open('POST', '/upload', {}, { signal: stop.signal }).stream.write('the first half')
  await uploading(1)
  if (what === 'stream') stop.abort()
  else session.destroy()
  await server.close()
  expect([await pinner.count(), logs.filter(({ path }) => path === '/upload')]).toMatchObject([0, [{ status: 499 }]])
})

test('limits hold for each stream, and leave the connection to the others', async () => {
  const { open, ask, logs } = await serveHttp2({ limits: { maxBodySize: 1000, uploadTimeout: 200 } })
  expect((await ask('POST', '/upload', {}, video)).status).toBe(413)
  const declared = open('POST', '/upload', { expect: '100-continue', 'content-length': 1001 }).stream
  const stalled = open('POST', '/upload').stream
  const continued = vi.fn()
  declared.on('continue', continued)
  const replies = await Promise.all([declared, stalled].map((stream) => once(stream, 'response')))
  expect([replies.map(([headers]) => headers[':status']), continued.mock.calls]).toEqual([[413, 504], []])
  expect((await ask('GET', '/health')).status).toBe(200)
  expect(logs.map(({ status }) => status)).toEqual([413, 413, 504])
})

test('a download that is cancelled frees its place, and one that fails does not look whole', async () => {
  const { ask, session, pinner, logs } = await serveHttp2({ limits: { maxDownloads: 1 } })
  const { cid } = await pinner.pin(video)
  const cancelled = session.request({ ':path': `/ipfs/${cid}` })
  await once(cancelled, 'response')
  expect((await ask('GET', '/ipfs/bafkqaaa')).status).toBe(503)
  cancelled.close(constants.NGHTTP2_CANCEL)
  await vi.waitUntil(async () => (await ask('GET', '/ipfs/bafkqaaa')).status === 200, patience)
  expect(logs.find(({ path }) => path.endsWith(cid)).status).toBe(499)

  vi.spyOn(pinner, 'getCar').mockImplementation(async function* () {
    yield video
    throw new Error('The disk failed')
  })
  expect((await ask('GET', `/ipfs/${cid}?format=car`)).reset).toBe(constants.NGHTTP2_INTERNAL_ERROR)
})

test('closing tells clients to go, lets an upload finish, and waits for no idle connection', async () => {
  const { open, uploading, session, server, port } = await serveHttp2()
  const idle = connectTls({ port, host: '127.0.0.1', ca }).on('error', () => {})
  const { stream, reply } = open('POST', '/upload')
  stream.write('first')
  await Promise.all([uploading(1), once(idle, 'secureConnect')])
  const closed = server.close()
  await once(session, 'goaway')
  stream.end(' and last')
  expect(JSON.parse((await reply).text).cid).toBe(String(blockOf('first and last').cid))
  await closed
})

test('closing stops the streams that outlast the drain', async () => {
  const { open, uploading, session, server, pinner } = await serveHttp2({ limits: { drainTimeout: 0 } })
  const { cid } = await pinner.pin(video)
  const unread = session.request({ ':path': `/ipfs/${cid}` }).on('error', () => {})
  const { stream } = open('POST', '/upload')
  stream.write('never ends')
  await Promise.all([uploading(1), once(unread, 'response')])
  const [[headers]] = await Promise.all([once(stream, 'response'), server.close()])
  expect([headers[':status'], unread.rstCode, await pinner.count()]).toEqual([503, constants.NGHTTP2_INTERNAL_ERROR, 1])
})

test('a renewed pair is taken up, and half of one is not', async () => {
  const [old, renewed] = [makeCertificate(), makeCertificate()]
  const { port, logs } = await startServer({ tlsCert: old.tlsCert, tlsKey: old.tlsKey })
  async function served() {
    const socket = connectTls({ port, host: '127.0.0.1', ca: [old.ca, renewed.ca], ALPNProtocols: ['h2', 'http/1.1'] })
    await once(socket, 'secureConnect')
    const seen = [socket.alpnProtocol, socket.getPeerX509Certificate().subject]
    socket.destroy()
    return seen
  }
  const offerOf = ({ ca }) => ['h2', new X509Certificate(ca).subject]
  copyFileSync(renewed.tlsCert, old.tlsCert)
  expect([await served(), await served()]).toEqual([offerOf(old), offerOf(old)])
  copyFileSync(renewed.tlsKey, old.tlsKey)
  expect(await served()).toEqual(offerOf(renewed))
  expect(logs).toMatchObject([
    { level: 'warn', message: expect.stringContaining('is not the key of') },
    { level: 'info' },
  ])
})

test('a pair that cannot serve is refused by name, and an expired one warns', async () => {
  const other = makeCertificate({ expired: true })
  const { logs } = await startServer({ tlsCert: other.tlsCert, tlsKey: other.tlsKey })
  expect(logs).toMatchObject([{ level: 'warn', message: expect.stringContaining('expired') }])
  writeFileSync(other.tlsCert, new X509Certificate(ca).raw)
  for (const [change, problem] of [
    [{ tlsKey: undefined }, 'needs both'],
    [{ tlsKey: `${pair.tlsKey}.none` }, 'key.pem.none'],
    [{ tlsKey: other.tlsKey }, `${other.tlsKey} is not the key of ${pair.tlsCert}`],
    [{ tlsKey: pair.tlsCert }, 'holds no private key'],
    [{ tlsCert: pair.tlsKey }, 'holds no certificate'],
    [{ tlsCert: other.tlsCert }, 'cannot be used for TLS'],
  ]) {
    const refusal = { code: 'invalid_config', message: expect.stringContaining(problem) }
    await expect(startServer({ ...pair, ...change })).rejects.toMatchObject(refusal)
  }
})
