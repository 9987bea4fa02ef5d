// What the gateway does beyond the conformance suite's requests.
import { execFileSync, spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { CarReader } from '@ipld/car'
import * as dagCbor from '@ipld/dag-cbor'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Places } from '../../packages/server/src/context/memory.ts'
import { startRouter } from '../doubles/router.js'
import { blockOf, chunksOf } from '../support/dags.js'
import { seededBytes, temporaryFolder } from '../support/files.js'
import { listOf } from '../support/pinner.js'
import { rawRequest, startServer } from '../support/server.js'
import { dirOf, fileOf, symlinkOf, wholeCarOf } from '../support/unixfs.js'

const leaf = blockOf('0123456789')
const browser = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' }
const markup = '<img src=x onerror=alert(1)>'

async function startGateway(settings) {
  const server = await startServer(settings)
  return {
    ...server,
    get: (path, headers) => rawRequest(server.url + path, { headers }),
    async store(root) {
      await server.pinner.pinCar(chunksOf(wholeCarOf(root)))
      return `/ipfs/${root.cid}`
    },
  }
}

test('tar unpacks a TAR to the same names, bytes, links, modes and times', async () => {
  const { get, store } = await startGateway()
  const chunk = blockOf(seededBytes(70_001))
  // A pax record's length gains a digit among these.
  const names = Array.from({ length: 12 }, (_, index) => `é${'n'.repeat(15 + index)}`)
  const [long, target] = ['ł'.repeat(120), `../${'t'.repeat(150)}`]
  const root = dirOf({
    ...Object.fromEntries(names.map((name) => [name, leaf])),
    [long]: dirOf({ 'a\nb': fileOf([chunk, leaf, chunk]), link: symlinkOf(target), empty: dirOf({}) }),
    script: fileOf([leaf], { mode: 0o4750, mtime: { secs: 1_000_000_000n } }),
  })
  const folder = temporaryFolder()
  execFileSync('tar', ['-xpf', '-', '-C', folder], { input: (await get(`${await store(root)}?format=tar`)).bytes })
  const at = (...path) => join(folder, String(root.cid), ...path)
  expect(readdirSync(at()).sort()).toEqual([...names, long, 'script'].sort())
  expect(readFileSync(at(long, 'a\nb')).equals(Buffer.concat([chunk.bytes, leaf.bytes, chunk.bytes]))).toBe(true)
  expect([readlinkSync(at(long, 'link')), readdirSync(at(long, 'empty'))]).toEqual([target, []])
  expect(statSync(at('script'))).toMatchObject({ mode: 0o100750, mtimeMs: 1e12 })
})

test('a TAR is streamed, and gives the size of a file over 8 GiB', async () => {
  const { fetch, store } = await startGateway()
  const times = (count, part) => fileOf(Array(count).fill(part))
  const file = times(100, times(1000, blockOf(seededBytes(100_000))))
  const reader = (await fetch(`${await store(file)}?format=tar`)).body.getReader()
  const { value } = await reader.read()
  await reader.cancel()
  expect(String(spawnSync('tar', ['-tvf', '-'], { input: value }).stdout)).toContain(' 10000000000 ')
})

test('no entry of a TAR leads out of it', async () => {
  const { get, store } = await startGateway()
  const out = symlinkOf('/tmp')
  for (const [links, flaw] of [
    [{ '..': leaf }, 'lead out'],
    [{ '.': out }, 'lead out'],
    [{ a: dirOf({ '../../b': leaf }) }, 'lead out'],
    [{ 'a\\..\\..\\b': leaf }, 'lead out'],
    [{ 'a\0b': leaf }, 'null character'],
    [{ ['n'.repeat(5000)]: leaf }, 'longer than'],
    [{ a: out, 'a/b': leaf }, 'through a symlink'],
    [{ A: out, a: dirOf({ b: leaf }) }, 'through a symlink'],
    [{ a: out, b: dirOf({ '../a': leaf }) }, 'through a symlink'],
  ]) {
    const { status, text } = await get(`${await store(dirOf(links))}?format=tar`)
    expect([status, text]).toEqual([400, expect.stringContaining(flaw)])
  }
})

test('dups=y repeats the parts of a file, and not the block at which the path ends', async () => {
  const { get, store } = await startGateway()
  const pair = fileOf([leaf, leaf])
  const file = fileOf([pair, pair])
  const root = dirOf({ file })
  const path = `${await store(root)}/file`
  for (const [query, blocks] of [
    ['', [root, file, pair, leaf, leaf, pair, leaf, leaf]],
    ['entity-bytes=15:35', [root, file, pair, leaf, pair, leaf, leaf]],
    ['car-dups=n', [root, file, pair, leaf]],
  ]) {
    const { bytes } = await get(`${path}?${query}`, { accept: 'application/vnd.ipld.car; dups=y' })
    const cids = await listOf((await CarReader.fromBytes(bytes)).cids())
    expect(cids.map(String)).toEqual(blocks.map(({ cid }) => String(cid)))
  }
})

test('a file that a crowded server reads in pieces is limited as a whole', async () => {
  const crowded = vi.spyOn(Places.prototype, 'take').mockReturnValue(false)
  onTestFinished(() => crowded.mockRestore())
  const { get, store } = await startGateway({ pinner: { retrieval: { limits: { maxSize: '250KB' } } } })
  const part = blockOf('x'.repeat(100_000))
  const within = await get(await store(fileOf([part, part])))
  expect([within.status, within.text.length, crowded.mock.calls.length]).toEqual([200, 200_000, 4])
  const { status, text } = await get(await store(fileOf([part, part, part])))
  expect([status, text]).toEqual([413, expect.stringContaining('more than 250')])
})

test('what a TAR or dups=y expands to is limited', async () => {
  const { get, store } = await startGateway({ pinner: { retrieval: { limits: { maxEntries: 50, maxSize: '20KB' } } } })
  let many = leaf
  for (let level = 0; level < 30; level++) many = dirOf({ a: many, b: many })
  const large = blockOf(seededBytes(15_000))
  for (const [root, limit] of [
    [many, '50 entries'],
    [dirOf({ a: large, b: large }), '20'],
  ]) {
    const path = await store(root)
    expect((await get(`${path}?format=car`)).status).toBe(200)
    for (const query of ['format=tar', 'format=car&car-dups=y']) {
      const { status, text } = await get(`${path}?${query}`)
      expect([status, text]).toEqual([413, expect.stringContaining(`more than ${limit}`)])
    }
  }
})

test('several ranges come as parts, in the order that was asked for, but not from /get', async () => {
  const { get, store } = await startGateway()
  const { status, headers, text } = await get(await store(leaf), { range: 'bytes=7-,1-2' })
  const [, boundary] = /^multipart\/byteranges; boundary=(.+)$/.exec(headers['content-type'])
  const part = (range, bytes) =>
    `--${boundary}\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Range: bytes ${range}/10\r\n\r\n${bytes}\r\n`
  expect([status, text]).toEqual([206, `${part('7-9', '789')}${part('1-2', '12')}--${boundary}--\r\n`])
  expect(await get(`/get?cid=${leaf.cid}`, { range: 'bytes=7-,1-2' })).toMatchObject({
    status: 200,
    text: '0123456789',
  })
})

test('a format that the content cannot have gives way to the next in Accept, and json is never refused', async () => {
  const { get, store } = await startGateway()
  const node = blockOf(dagCbor.encode({ a: 1 }), dagCbor.code)
  const [file, data] = [await store(leaf), await store(node)]
  const accept = 'application/vnd.ipld.dag-cbor'
  expect((await get(file, { accept })).status).toBe(406)
  expect((await get(`${data}?format=tar`)).status).toBe(406)
  for (const other of ['*/*;q=0.1', 'application/cbor']) {
    expect((await get(file, { accept: `${accept}, ${other}` })).text).toBe('0123456789')
  }
  expect((await get(`${file}?a=b`, { accept: `${accept}, application/vnd.ipld.raw` })).headers).toMatchObject({
    'content-type': 'application/vnd.ipld.raw',
    'content-location': '?a=b&format=raw',
  })
  expect(await get(`${data}?format=json`)).toMatchObject({ bytes: node.bytes, headers: { 'content-type': accept } })
})

test("a browser gets errors and dag-cbor as pages, in which users' text stays text; a program does not", async () => {
  const { get, store } = await startGateway()
  const node = blockOf(dagCbor.encode({ note: markup }), dagCbor.code)
  const [folder, data] = [await store(dirOf({})), await store(node)]
  const missing = `${folder}/${encodeURIComponent(markup)}`
  for (const [path, status] of Object.entries({ [missing]: 404, [data]: 200 })) {
    const reply = await get(path, browser)
    expect([reply.status, reply.headers['content-type']]).toEqual([status, 'text/html; charset=utf-8'])
    expect(reply.headers['content-security-policy']).toContain("default-src 'none'")
    expect(reply.text).toContain('&#60;img src=x')
    expect(reply.text).not.toContain('<img')
  }
  const java = 'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2'
  for (const accept of ['*/*', 'application/json, text/html', java]) {
    expect(JSON.parse((await get(missing, { accept })).text).code).toBe('not_found')
    expect((await get(data, { accept })).bytes).toEqual(node.bytes)
  }
  expect((await get(`${data}?download=true`, browser)).bytes).toEqual(node.bytes)
  expect(JSON.parse((await get('/get?cid=none', browser)).text).code).toBe('invalid_argument')
})

test('shared caches are invited only where reads are public', async () => {
  const { get, store, pinner } = await startGateway()
  const open = await startGateway({ pinner, publicReads: true })
  const path = await store(dirOf({ leaf }))
  expect((await get(`${path}/`)).headers['cache-control']).toBe('no-cache')
  expect((await open.get(`${path}/`)).headers['cache-control']).toMatch(/^public, max-age=604800,/)
  for (const below of ['/leaf', '?format=raw', '?format=car', '?format=tar']) {
    const { headers } = await get(path + below)
    expect(headers['cache-control']).toMatch(/^max-age=/)
    expect((await open.get(path + below)).headers['cache-control']).toBe(`public, ${headers['cache-control']}`)
  }
  for (const below of ['/?pin=true', '/missing']) {
    expect((await open.get(path + below)).headers['cache-control']).toBe('no-store')
  }
})

test('on its own origin a site keeps its query, and no redirect leaves it', async () => {
  const { get, store, pinner } = await startGateway()
  const root = dirOf({ 'index.html': leaf, 'other.test': dirOf({}) })
  await store(root)
  const host = `${root.cid}.ipfs.localhost`
  const { status, text } = await get('/?format=xml&limit=all&offset=-1&download=app&pin=true', { host })
  expect([status, text, await pinner.count()]).toEqual([200, '0123456789', 1])
  expect((await get('/?format=raw', { host })).bytes).toEqual(root.bytes)
  expect((await get('//other.test?a=b', { host })).headers.location).toBe('/other.test/?a=b')
})

test('a bad record is a 502 only where it keeps content from being read', async () => {
  const key = 'k51qzi5uqu5diamp7qnnvs1p1gzmku3eijkeijs3418j23j077zrkok63xdm8c'
  const router = await startRouter({}, { names: { [key]: Buffer.from('no record') } })
  onTestFinished(() => router.stop())
  const { get } = await startGateway({ pinner: { routers: [router.url] }, gatewayFetches: true })
  for (const [query, expected] of Object.entries({ '': 502, '?format=ipns-record': 400 })) {
    const { status, text } = await get(`/ipns/${key}${query}`)
    expect([status, JSON.parse(text).code]).toEqual([expected, 'invalid_signature'])
  }
})

test('another page is refused only what tells of pins, and a missing token is still a 401', async () => {
  const { get, pinner } = await startGateway()
  const framed = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'iframe' }
  for (const [path, status] of Object.entries({ '/metrics': 200, '/openapi.json': 200, '/none': 404, '/pins': 403 })) {
    expect([path, (await get(path, framed)).status]).toEqual([path, status])
  }
  const closed = await startGateway({ pinner, token: 'secret', publicReads: true })
  const overPlainHttp = { 'user-agent': 'Mozilla/5.0', 'accept-language': 'en' }
  expect((await closed.get('/pins', framed)).status).toBe(401)
  expect((await closed.get('/ipfs/bafkqaaa?pin=true', overPlainHttp)).status).toBe(401)
})

test('a service worker cannot take all of /ipfs/ as its scope', async () => {
  const { get, store } = await startGateway()
  const headers = { 'service-worker': 'script' }
  expect((await get(await store(leaf), headers)).status).toBe(400)
  expect((await get(`${await store(dirOf({ 'worker.js': leaf }))}/worker.js`, headers)).status).toBe(200)
})
