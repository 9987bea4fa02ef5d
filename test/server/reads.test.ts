// /get and the gateway.
import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { CarpinError } from '@carpin/core'
import { CarReader } from '@ipld/car'
import * as dagCbor from '@ipld/dag-cbor'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { blockOf, carOf, chunksOf } from '../support/dags.js'
import { collect, seededBytes } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate, openPinner } from '../support/pinner.js'
import { findProgram } from '../support/programs.js'
import { openRequest, patience, rawRequest, startServer } from '../support/server.js'

const video = seededBytes(1_300_000, 'video')
const page = '<!doctype html><h1>Hello</h1>'
const oddName = '<img src=x onerror=alert(1)> "a"#?%41.txt'
const site = [
  { path: 'index.html', content: page },
  { path: 'media/video.mp4', content: video },
  { path: `media/${oddName}`, content: 'odd' },
  { path: 'media/deep/empty', content: '' },
]
const numbered = (count) =>
  Array.from({ length: count }, (_, index) => ({ path: `${index}.json`, content: `${index}` }))
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer())
const chromiumBin = findProgram('chromium')
const nodeLts = findProgram('nodeLts')

async function serveSite(settings) {
  const server = await startServer(settings)
  const { cid } = await server.pinner.pin(site, { profile: 'kubo-v1' })
  return { ...server, cid }
}

describe.each([
  ['/get', (cid, path) => `/get?cid=${cid}/${path}&`],
  ['/ipfs', (cid, path) => `/ipfs/${cid}/${path}?`],
])('%s', (_route, urlOf) => {
  test('has Range, HEAD, ETag and a content type', async () => {
    const { fetch, cid, pinner } = await serveSite()
    const path = urlOf(cid, 'media/video.mp4')
    const etag = `"${(await pinner.stat(`${cid}/media/video.mp4`)).cid}"`
    const headers = { etag, 'content-type': 'video/mp4', 'content-length': '1300000', 'accept-ranges': 'bytes' }
    for (const method of ['GET', 'HEAD']) {
      const response = await fetch(path, { method })
      expect(Object.fromEntries(response.headers)).toMatchObject(headers)
      expect((await bytesOf(response)).equals(method === 'GET' ? video : Buffer.alloc(0))).toBe(true)
    }

    const part = await fetch(path, { headers: { range: 'bytes=262000-600000' } })
    expect([part.status, part.headers.get('content-range')]).toEqual([206, 'bytes 262000-600000/1300000'])
    expect((await bytesOf(part)).equals(video.subarray(262_000, 600_001))).toBe(true)
    const outside = await fetch(path, { headers: { range: 'bytes=1300000-' } })
    expect([outside.status, outside.headers.get('content-range')]).toEqual([416, 'bytes */1300000'])
    expect((await fetch(path, { headers: { 'if-none-match': `"other", W/${etag}` } })).status).toBe(304)

    expect(await (await fetch(urlOf(cid, 'media/deep/empty'))).text()).toBe('')
    expect((await fetch(urlOf(cid, 'absent'))).status).toBe(404)
    const saved = await fetch(`${urlOf(cid, 'index.html')}download=true&filename=a.txt`)
    expect(saved.headers.get('content-disposition')).toBe('attachment; filename="a.txt"')
  })

  test('sandboxes stored HTML, also when only its bytes say what it is', async () => {
    const { fetch, pinner } = await startServer()
    const { cid } = await pinner.pin(Buffer.from(page))
    for (const init of [{}, { method: 'HEAD' }, { headers: { range: 'bytes=20-' } }]) {
      const { headers } = await fetch(urlOf(cid, ''), init)
      expect(headers.get('content-type')).toBe('text/html; charset=utf-8')
      expect(headers.get('x-content-type-options')).toBe('nosniff')
      expect(headers.get('content-security-policy')).toMatch(/^sandbox(?!.*allow-same-origin)/)
    }
  })
})

test('a folder redirects to its slash, and gives its index.html', async () => {
  const { fetch, cid, url } = await serveSite()
  const response = await fetch(`/ipfs/${cid}?a=b`)
  expect([response.url, await response.text()]).toEqual([`${url}/ipfs/${cid}/?a=b`, page])
})

test('a listing shows names as text, and its links lead to them', async () => {
  const { fetch, cid } = await serveSite()
  const html = await (await fetch(`/ipfs/${cid}/media/`)).text()
  expect(html).not.toContain('<img')
  const [href] = /(?<=href=")[^"]*img[^"]*/.exec(html)
  expect(await (await fetch(`/ipfs/${cid}/media/${href}`)).text()).toBe('odd')

  const { entries } = await (await fetch(`/ipfs/${cid}/media`, { headers: { accept: 'application/json' } })).json()
  expect(entries).toMatchObject([
    { name: oddName, type: 'file', size: 3 },
    { name: 'deep', type: 'folder' },
    { name: 'video.mp4', size: video.length },
  ])
})

test('a folder of 10,000 entries is listed in pages, each entry once', async () => {
  const { fetch, pinner } = await startServer()
  const { cid } = await pinner.pin(numbered(10_000))
  const pages = []
  for (let query = '?format=json'; query; query = pages.at(-1).next) {
    pages.push(await (await fetch(`/ipfs/${cid}/${query}`)).json())
  }
  expect(pages.map(({ entries }) => entries.length)).toEqual(Array(10).fill(1000))
  expect(new Set(pages.flatMap(({ entries }) => entries.map(({ name }) => name))).size).toBe(10_000)
  expect(await (await fetch(`/ipfs/${cid}/?limit=2&offset=2`)).text()).toMatch(/offset=0.*Previous.*offset=4.*Next/)
  expect((await fetch(`/ipfs/${cid}/?limit=10001`)).status).toBe(400)
})

test('serves dag-cbor, and follows its links', async () => {
  const { fetch, pinner } = await startServer()
  const leaf = blockOf('linked')
  const node = blockOf(dagCbor.encode({ link: leaf.cid }), dagCbor.code)
  await pinner.pinCar(chunksOf(carOf([node.cid], [node, leaf])))
  const response = await fetch(`/ipfs/${node.cid}`)
  expect([response.headers.get('content-type'), await bytesOf(response)]).toEqual([
    'application/vnd.ipld.dag-cbor',
    node.bytes,
  ])
  expect(await (await fetch(`/ipfs/${node.cid}/link`)).text()).toBe('linked')
})

test('answers the probes of the trustless specification', async () => {
  const { fetch } = await startServer()
  const raw = await fetch('/ipfs/bafkqaaa?format=raw')
  expect([raw.status, await raw.text()]).toEqual([200, ''])
  const car = await CarReader.fromBytes(await bytesOf(await fetch('/ipfs/bafkqaaa?format=car')))
  expect((await car.getRoots()).map(String)).toEqual(['bafkqaaa'])
  for (const format of ['raw', 'car']) {
    for (const method of ['GET', 'HEAD']) {
      expect((await fetch(`/ipfs/${blockOf('absent').cid}?format=${format}`, { method })).status).toBe(404)
    }
  }
})

test.skipIf(!kuboBin)("its blocks and CARs are those of Kubo's gateway, for every scope", async () => {
  const kubo = await startKubo()
  onTestFinished(() => kubo.stop())
  const { fetch, cid, pinner } = await serveSite({ pinner: { providers: { kubo: { type: 'kubo', url: kubo.url } } } })
  const sharded = (await pinner.pin(numbered(1100), { profile: 'storacha' })).cid
  const blocksOf = async (response) => {
    const blocks = []
    for await (const block of (await CarReader.fromBytes(await bytesOf(response))).blocks()) blocks.push(`${block.cid}`)
    return blocks
  }

  const etags = new Set()
  const paths = [cid, `${cid}/media`, `${cid}/media/video.mp4`, sharded, `${sharded}/77.json`]
  const selections = ['', 'dag-scope=block', 'dag-scope=entity', 'dag-scope=entity&entity-bytes=0:0', 'car-dups=y']
  const queries = [
    ...paths.flatMap((path) => selections.map((selection) => `${path}?format=car&${selection}`)),
    ...['300000:600000', '-10:*'].map((bytes) => `${paths[2]}?format=car&dag-scope=entity&entity-bytes=${bytes}`),
  ]
  for (const query of queries) {
    const [ours, theirs] = [await fetch(`/ipfs/${query}`), await globalThis.fetch(`${kubo.gateway}/ipfs/${query}`)]
    expect(ours.headers.get('content-type')).toBe(theirs.headers.get('content-type'))
    expect([query, await blocksOf(ours)]).toEqual([query, await blocksOf(theirs)])
    etags.add(ours.headers.get('etag'))
  }
  expect(etags.size).toBe(queries.length)

  for (const path of paths) {
    const init = { headers: { accept: 'application/vnd.ipld.raw' } }
    const [ours, theirs] = [
      await fetch(`/ipfs/${path}`, init),
      await globalThis.fetch(`${kubo.gateway}/ipfs/${path}`, init),
    ]
    for (const name of ['content-type', 'etag']) expect(ours.headers.get(name)).toBe(theirs.headers.get(name))
    expect(await bytesOf(ours)).toEqual(await bytesOf(theirs))
  }
})

test.skipIf(!kuboBin)('/ipns/ follows a key that Kubo published, and passes its record on', async () => {
  const kubo = await startKubo()
  onTestFinished(() => kubo.stop())
  const { fetch, url, cid } = await serveSite({ pinner: { gateways: [kubo.gateway] } })
  const publishing = { arg: `/ipfs/${cid}/media`, 'allow-offline': true, resolve: false, ttl: '10m' }
  const { Name: key } = await (await kubo.rpc('name/publish', publishing)).json()

  const response = await fetch(`/ipns/${key}/video.mp4`)
  expect(response.ok || (await response.text())).toBe(true)
  expect(response.headers.get('cache-control')).toMatch(/^max-age=\d{3}$/)
  expect((await bytesOf(response)).equals(video)).toBe(true)
  const other = await openPinner({ gateways: [url] })
  expect((await other.resolveName(key)).path).toBe(`/ipfs/${cid}/media`)
  for (const path of [`/ipfs/${cid}`, `/ipns/${key}/video.mp4`]) {
    expect((await fetch(`${path}?format=ipns-record`)).status).toBe(400)
  }
})

test.skipIf(!chromiumBin)('in a browser, a stored page cannot use the API', async () => {
  const { url, pinner } = await startServer()
  const script = `
    const tries = [
      fetch('/upload', { method: 'POST', body: 'planted', mode: 'no-cors' }),
      fetch('/ipfs/bafkqaaa?pin=true', { mode: 'no-cors' }),
      fetch('/metrics').then(() => { document.title = 'read the metrics' }),
    ]
    Promise.allSettled(tries).then(() => { document.body.innerHTML = '<output>ran as ' + origin + '</output>' })`
  const { cid } = await pinner.pin(
    Buffer.from(`<!doctype html><body><noscript>no script</noscript><script>${script}</script>`),
  )
  const { chromium } = await import('playwright-core')
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server']
  const browser = await chromium.launch({ executablePath: chromiumBin, args, timeout: 0 })
  onTestFinished(() => browser.close())
  const tab = await browser.newPage()
  tab.setDefaultTimeout(0)

  await tab.goto(`${url}/get?cid=${cid}`)
  expect(await tab.innerText('body')).toBe('no script')
  await tab.goto(`${url}/ipfs/${cid}`)
  expect([await tab.innerText('output'), await tab.title()]).toEqual(['ran as null', ''])
  expect(await pinner.count()).toBe(1)
})

test.skipIf(!nodeLts)('@helia/verified-fetch reads from it', async () => {
  const { url, cid, pinner } = await serveSite()
  const sharded = (await pinner.pin(numbered(1100), { profile: 'storacha' })).cid
  const script = fileURLToPath(new URL('verified-fetch.js', import.meta.url))
  const urls = [`ipfs://${cid}/media/video.mp4`, `ipfs://${cid}/index.html`, `ipfs://${sharded}/77.json`]
  const { stdout } = await promisify(execFile)(nodeLts, [script, url, ...urls])
  const expected = [video, page, '77'].map((bytes) => `200 ${createHash('sha256').update(bytes).digest('hex')}`)
  expect(stdout.trim().split('\n')).toEqual(expected)
})

test('another carpin reads and pins from it', async () => {
  const { url, cid } = await serveSite()
  const other = await openPinner({ gateways: [url] })
  expect((await collect(other.get(`${cid}/media/video.mp4`))).equals(video)).toBe(true)
  expect(await other.pinCid(cid)).toMatchObject({ cid, state: 'pinned' })
})

test('/get fetches what the store lacks, and the gateway only when set to or asked to pin', async () => {
  const source = await serveSite()
  const path = `/ipfs/${source.cid}/index.html`
  const pinner = await openPinner({ gateways: [source.url] })
  const [local, fetching] = [await startServer({ pinner }), await startServer({ pinner, gatewayFetches: true })]

  expect((await local.fetch(path)).status).toBe(404)
  expect((await fetching.fetch(path, { headers: { 'cache-control': 'only-if-cached' } })).status).toBe(412)
  expect(source.logs).toEqual([])
  expect(await (await fetching.fetch(path)).text()).toBe(page)
  expect(await (await local.fetch(`/get?cid=${source.cid}/index.html`)).text()).toBe(page)

  const pinned = await local.fetch(`/ipfs/${source.cid}/?pin=true`)
  expect(await pinned.text()).toBe(page)
  expect(await pinner.count({ ids: [pinned.headers.get('x-carpin-pin')], cids: [source.cid] })).toBe(1)
  await source.server.close()
  expect((await bytesOf(await local.fetch(`/ipfs/${source.cid}/media/video.mp4`))).equals(video)).toBe(true)
})

/** A gateway that sends the start of the video's CAR, and then does as the test says. */
async function serveThroughFailingGateway(then, settings) {
  const source = await openPinner()
  const { cid } = await source.pin(video, { profile: 'kubo-v1' })
  const car = await collect(source.getCar(cid))
  const gateway = createServer((request, response) => {
    if (!request.url.startsWith(`/ipfs/${cid}`)) return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': 'application/vnd.ipld.car' })
    response.write(car.subarray(0, 600_000), () => then(response))
  })
  await once(gateway.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => gateway.close().closeAllConnections())
  const gateways = [`http://127.0.0.1:${gateway.address().port}`]
  return { cid, ...(await startServer({ pinner: { gateways }, gatewayFetches: true, ...settings })) }
}

test('a read that fails after it has begun breaks the connection, and is logged', async () => {
  const { url, port, cid, logs } = await serveThroughFailingGateway((response) => response.end())
  for (const path of [`/get?cid=${cid}`, `/ipfs/${cid}?format=car`]) {
    await expect(rawRequest(url + path)).rejects.toMatchObject({ code: 'ECONNRESET' })
  }
  const broken = { level: 'error', status: 499, code: 'unretrievable' }
  await vi.waitFor(() => expect(logs).toMatchObject([broken, broken]), patience)

  // HTTP/1.0 has no other way to tell a short body.
  const old = connect(port, '127.0.0.1')
  old.write(`GET /ipfs/${cid}?format=car HTTP/1.0\r\n\r\n`)
  await expect(collect(old)).rejects.toMatchObject({ code: 'ECONNRESET' })
})

test('a client that leaves stops the fetch and frees its place', async () => {
  const [waiting, stopped] = [gate(), gate()]
  const hang = (response) => waiting.open(response.on('close', stopped.open).statusCode)
  const { url, cid, fetch } = await serveThroughFailingGateway(hang, { limits: { maxDownloads: 1 } })
  const { sending } = openRequest(`${url}/get?cid=${cid}`)
  sending.end()
  await waiting
  expect((await fetch('/get?cid=bafkqaaa')).status).toBe(503)
  sending.destroy()
  await stopped
  await vi.waitUntil(async () => (await fetch('/get?cid=bafkqaaa')).ok, patience)
})

test('content that no gateway has gives 502, saying what each did', async () => {
  const { fetch } = await serveThroughFailingGateway(() => {})
  const response = await fetch(`/get?cid=${blockOf('absent').cid}`)
  expect([response.status, (await response.json()).error]).toEqual([502, expect.stringContaining('127.0.0.1')])
})

test('the gateway fetches back an evicted root whose pin is short of a copy elsewhere', async () => {
  const [good, full] = [memoryProvider(), memoryProvider()]
  full.before.put.push(() => Promise.reject(new CarpinError('quota_exceeded', 'full')))
  const { pinner, fetch } = await startServer({ pinner: { providers: { good, full } } })
  const { cid, state } = await pinner.pin(Buffer.from('evicted'))
  expect([state, (await pinner.evict(cid)).evicted]).toEqual(['failed', true])
  expect(await (await fetch(`/ipfs/${cid}`)).text()).toBe('evicted')
})
