import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { inspect, match, pack, parseCid, unpack } from '@carpin/core'
import { CarReader } from '@ipld/car'
import * as dagPb from '@ipld/dag-pb'
import { base64url } from 'multiformats/bases/base64'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { runCli } from '../support/cli.js'
import { blockOf, carOf, chunksOf, loaderOf } from '../support/dags.js'
import { sharedPath, temporaryFolder } from '../support/files.js'
import { initKubo, kuboBin, startKubo } from '../support/kubo.js'
import { listOf, openPinner } from '../support/pinner.js'
import { startServer } from '../support/server.js'
import { blocksBelow, dirOf, fileOf, inlined, wholeCarOf } from '../support/unixfs.js'

const [cases, fixtures] = [sharedPath('cases'), sharedPath('fixtures')]
const caseOf = (name) => join(cases, `${name}.car`)
const hex = (digits) => Buffer.from(digits, 'hex')
const output = () => join(temporaryFolder(), 'out')
const [a, b, c] = ['a', 'b', 'c'].map((letter) => blockOf(letter))
const root = dirOf({ whole: a, sub: dirOf({ half: fileOf([a, b]), 'gone\u001b': c, kept: a }) })
const blocks = blocksBelow(root)
const gappy = carOf(
  [root.cid],
  blocks.filter((block) => block !== b && block !== c),
)

function saved(car) {
  const path = join(temporaryFolder(), 'some.car')
  writeFileSync(path, car)
  return path
}

test('a partial DAG is listed and saved, with exit 1 and the missing paths named', async () => {
  const [car, out] = [saved(gappy), output()]
  const [listed, unpacked] = await Promise.all([
    runCli(['inspect', car]),
    runCli(['unpack', car, '-o', out, '--partial']),
  ])
  expect([listed.code, unpacked.code]).toEqual([1, 1])
  expect(listed.stdout).toMatch(/missing +sub\/half/)
  expect(listed.stdout + unpacked.stderr).not.toContain('\u001b')
  expect(unpacked.stderr).toContain(`missing: ${root.cid}/sub/half`)
  expect(readdirSync(out, { recursive: true }).sort()).toEqual(['sub', join('sub', 'kept'), 'whole'])
  await expect(unpack(gappy, { output: output() })).rejects.toMatchObject({ code: 'incomplete_dag' })
})

test('inspect reports damage, a cut end and blocks that no root reaches', async () => {
  const stray = blockOf('stray')
  const car = carOf([root.cid], [stray, ...blocks.map((block) => (block === b ? { ...b, bytes: c.bytes } : block)), a])
  expect(await inspect(car.subarray(0, -1), { limit: 1 })).toMatchObject({
    ok: false,
    cars: [{ fault: expect.stringContaining('cut short') }],
    roots: [{ files: 3, entries: { count: 6, items: [{ path: '' }] }, missingPaths: { items: ['sub/half'] } }],
    damaged: { items: [{ cid: `${b.cid}` }] },
    unreachedBlocks: 1,
  })
})

test('a DAG in several CARs is one, and blocks that are left out are told of', async () => {
  const rest = carOf([], [c, b])
  expect(await inspect([saved(rest), saved(gappy)])).toMatchObject({ ok: true, unreachedBlocks: 0 })
  expect(await unpack([saved(gappy), rest], { output: output() })).toMatchObject([{ files: 4, bytes: 5 }])
  const notices = []
  const pinner = await openPinner({ onNotice: ({ message }) => notices.push(message) })
  const pins = await pinner.pinCar([chunksOf(rest), saved(gappy), chunksOf(carOf([], [blockOf('stray')]))])
  expect(pins).toMatchObject([{ cid: `${root.cid}`, name: 'some', unreachedBlocks: 1 }])
  expect(notices.join()).toContain('No root reaches 1 block')
  expect(await text(pinner.get(`${root.cid}/sub/half`))).toBe('ab')
})

async function warningsOf(car, options) {
  const warnings = []
  await unpack(car, { output: output(), onNotice: ({ message }) => warnings.push(message), ...options })
  return warnings
}

test('unpack tells of all that the CARs hold and it does not write', async () => {
  const [whole, stray] = [wholeCarOf(root), blockOf('stray')]
  const [unpacked, pinned] = await Promise.all([
    runCli(['unpack', saved(whole), saved(carOf([], [stray])), '-o', output()]),
    runCli(['pin', '--car', saved(gappy)]),
  ])
  expect(unpacked).toMatchObject({ code: 0, stderr: expect.stringContaining('1 block that no root reaches') })
  expect(pinned).toMatchObject({ code: 1, stderr: expect.stringContaining('--partial') })

  // A chunk of no bytes and half of a file are not written either, but a root reaches them.
  expect(await warningsOf(wholeCarOf(fileOf([a, blockOf(''), inlined(b)])))).toEqual([])
  const half = fileOf([a, b])
  expect(await warningsOf(carOf([half.cid], [half, a]), { partial: true })).toEqual([])

  const linking = dirOf({ document: lax[0] })
  expect(await warningsOf(carOf([linking.cid], [linking, lax[0], a]))).toEqual([
    expect.stringContaining(`${linking.cid}/document, was written as one block`),
  ])
  expect(await warningsOf(Buffer.concat([whole, wholeCarOf(stray)]), { partial: true })).toEqual([
    expect.stringContaining(`another CAR starts at byte ${whole.length}`),
  ])
  expect(await warningsOf([carOf([], [{ ...b, bytes: c.bytes }]), whole], { partial: true })).toEqual([
    expect.stringContaining('1 block that failed the hash check'),
  ])
})

test.each([
  ['gzip', gzipSync(gappy), /gunzip/],
  ['zstd', hex('28b52ffd0458'), /unzstd/],
  ['zip', hex('504b03041400'), /out of it/],
  ['text', Buffer.from('no link named "x"'), /format=car/],
  ['empty', Buffer.concat([gappy, Buffer.alloc(99)]), new RegExp(`first ${gappy.length} bytes`)],
])('a file that is no CAR as it stands is known for what it is: %s', async (kind, bytes, hint) => {
  await expect(unpack(bytes, { output: output() })).rejects.toMatchObject({
    code: 'invalid_car',
    message: expect.stringContaining(kind),
    hint: expect.stringMatching(hint),
  })
})

test('a folder that lacks a shard is named as missing, and the files of its other shards are saved', async () => {
  const names = Array.from({ length: 1001 }, (_, n) => `${n}.txt`)
  const path = output()
  const files = names.map((name) => ({ path: `many/${name}`, content: name }))
  const { root: cid } = await pack([...files, { path: 'other', content: 'x' }], { output: path, profile: 'storacha' })
  const reader = await CarReader.fromBytes(readFileSync(path))
  const linksOf = async (of) => dagPb.decode((await reader.get(of)).bytes).Links
  const [many] = await linksOf(cid)
  const shard = (await linksOf(many.Hash)).find(({ Name }) => Name.length === 2).Hash
  const namesIn = async (of) =>
    (await Promise.all((await linksOf(of)).map(({ Name, Hash }) => Name.slice(2) || namesIn(Hash)))).flat()
  const lost = await namesIn(shard)
  const kept = (await listOf(reader.blocks())).filter((block) => !block.cid.equals(shard))
  const [car, out] = [carOf([cid], kept), output()]

  expect((await inspect(car)).roots).toMatchObject([{ files: 1002 - lost.length, missingPaths: { items: ['many'] } }])
  await expect(unpack(car, { output: out })).rejects.toMatchObject({ code: 'incomplete_dag' })
  expect(await unpack(car, { output: out, partial: true })).toMatchObject([{ missing: ['many'] }])
  const written = readdirSync(join(out, 'many'))
  expect([...written, ...lost].sort()).toEqual(names.toSorted())
  expect(written.map((name) => readFileSync(join(out, 'many', name), 'utf8'))).toEqual(written)
})

const link = `d82a582500${Buffer.from(a.cid.bytes).toString('hex')}`
const lax = [`bf616c9f${link}ffff`, `a2616c81${link}616e1801`, `a2616c81${link}616efb7ff8000000000000`].map((digits) =>
  blockOf(hex(digits), 0x71),
)

test('lax dag-cbor is pinned, and paths lead through it', async () => {
  const pinner = await openPinner()
  for (const block of lax) {
    await pinner.pinCar(chunksOf(carOf([block.cid], [block, a])))
    expect(await text(pinner.get(`${block.cid}/l/0`))).toBe('a')
  }
})

test.skipIf(!kuboBin)('Kubo exports the same CARs of lax dag-cbor and of the cases', async () => {
  const [kubo, pinner] = [await initKubo(), await openPinner()]
  const reported = cases ? ['dag-jose', 'metadata-wrapper'].map(caseOf) : []
  const cars = [...lax.map((block) => saved(carOf([block.cid], [a, block]))), ...reported]
  for (const car of cars) await kubo.run('dag', 'import', '--pin-roots=false', car)
  for (const { cid } of await pinner.pinCar(cars)) {
    expect(Buffer.concat(await listOf(pinner.getCar(cid))), cid).toEqual(await kubo.runForBytes('dag', 'export', cid))
  }
})

test.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
])('a gateway may redirect to a name under localhost, and send %s unasked', async (encoding, compress) => {
  const server = createServer(({ headers: { host } }, response) => {
    if (host.startsWith('localhost')) response.writeHead(301, { location: `http://${a.cid}.ipfs.${host}/` }).end()
    else response.writeHead(200, { 'content-encoding': encoding }).end(compress(wholeCarOf(a)))
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => void server.close())
  const pinner = await openPinner({ gateways: [`http://localhost:${server.address().port}`] })
  expect(await text(pinner.get(a.cid.toString(base64url)))).toBe('a')
})

describe.skipIf(!kuboBin)("Kubo's gateway", () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())
  const load = (car) => kubo.run('dag', 'import', '--pin-roots=false', car)

  test('is read as localhost, where it redirects to a name for each CID', async () => {
    await load(saved(wholeCarOf(root)))
    const gateway = kubo.gateway.replace('127.0.0.1', 'localhost')
    const { headers } = await fetch(`${gateway}/ipfs/${root.cid}?format=car`, { redirect: 'manual' })
    expect(headers.get('location')).toContain(`${root.cid}.ipfs.localhost`)
    const pinner = await openPinner({ gateways: [gateway] })
    expect(await text(pinner.get(`${root.cid}/sub/half`))).toBe('ab')
  })

  test.skipIf(!fixtures)("gives the ranges around the missing block of the UnixFS spec's file", async () => {
    const car = join(fixtures, 'file-3k-and-3-blocks-missing-block.car')
    await load(car)
    const [cid] = (await inspect(car)).cars[0].roots
    const pinner = await openPinner({ gateways: [kubo.gateway] })
    const read = async (start, end) => Buffer.concat(await listOf(pinner.get(cid, { range: { start, end } })))
    for (const start of [0, 2048]) {
      const expected = await kubo.runForBytes('cat', `--offset=${start}`, '--length=1024', cid)
      expect([expected.length, await read(start, start + 1024)]).toEqual([1024, expected])
    }
    await expect(read(1000, 1025)).rejects.toMatchObject({ code: 'unretrievable' })
    await expect(read(2047, 3072)).rejects.toMatchObject({ code: 'unretrievable' })
  })
})

test('match says where names differ only in Unicode form', async () => {
  const folder = output()
  mkdirSync(folder)
  writeFileSync(join(folder, 'Cafe\u0301.txt'), 'a')
  const theirs = dirOf({ 'Caf\u00e9.txt': a })
  const load = loaderOf([theirs, a])
  expect(await match(folder, theirs.cid, { source: { getBlock: async (cid) => load(cid) } })).toMatchObject({
    differences: [{ path: 'Caf\u00e9.txt', kind: 'different' }],
    notes: expect.arrayContaining([expect.stringContaining('NFD here, and NFC in the DAG')]),
  })
})

describe("the UnixFS spec's vectors", () => {
  const hash = '0a09015500050001020304'
  const named = `120e${hash}120161`
  const other = '0a2212208ab7a6c5e74737878ac73863cb76739d15d4666de44e5756bf55a2f9e9ab5f4'
  // Each with the end of the CID that the spec gives.
  test.each([
    ['enxquvyku', ''],
    ['hz7as5obe', '12240a2212207521fe19c374a97759226dc5c0c8e674e73950e81b211f7dd3b6b30883a08a51'],
    [
      'l4yek7g7y4',
      `1234${other}31209736f6d65206c696e6b1880c2d72f1237${other}4120f736f6d65206f74686572206c696e6b18080a09736f6d652064617461`,
    ],
    ['srz3qjbom', '0a050001020304'],
    ['pvxwfkwaq', '0a00'],
    ['kmk7ys5mm', `120b${hash}`],
    ['lij76niyu', `1216${hash}1209736f6d65206e616d65`],
    ['55q7qzk44', `120d${hash}1200`],
    ['6l7qfwo64', `1214${hash}18ffffffffffffff0f`],
    ['4znahod2i', `120d${hash}1800`],
    ['42gltkk3u', '0a03010203'],
    ['upfphqcku', `120b${hash}1210${hash}12036261721210${hash}1203666f6f`],
    ['dca4z5twm', `120b${hash}${named}${named}`],
    ['n36a6v6j4', named + named],
  ])('invalid dag-pb ...%s is no file', async (end, digits) => {
    const block = blockOf(hex(digits), 0x70)
    expect(`${block.cid}`.slice(-end.length)).toBe(end)
    const refusal = { code: 'invalid_block', message: expect.stringContaining('UnixFS') }
    await expect(unpack(carOf([block.cid], [block]), { output: output() })).rejects.toMatchObject(refusal)
  })

  test('the server refuses invalid dag-pb to HEAD as to GET, and gives its block', async () => {
    const { fetch, pinner } = await startServer()
    const block = blockOf(hex('0a03010203'), 0x70)
    await pinner.pinCar(chunksOf(carOf([block.cid], [block])))
    for (const init of [{}, { method: 'HEAD' }, { headers: { range: 'bytes=0-0,2-2' } }]) {
      for (const path of [`/ipfs/${block.cid}`, `/get?cid=${block.cid}`]) {
        expect([path, init, (await fetch(path, init)).status]).toEqual([path, init, 400])
      }
    }
    expect((await fetch(`/ipfs/${block.cid}?format=raw`, { method: 'HEAD' })).status).toBe(200)
  })

  test('identity CIDs, and the empty files and folders', async () => {
    const pinner = await openPinner()
    expect(await text(pinner.get(inlined(blockOf('B'.repeat(128))).cid))).toBe('B'.repeat(128))
    const { cid } = inlined(blockOf('A'.repeat(129)))
    await expect(text(pinner.get(cid))).rejects.toThrow(/identity CID of 129 bytes/)
    expect(await pinner.getBlock(cid)).toHaveLength(129)
    expect(await text(pinner.get('bafkqaaa'))).toBe('')
    expect(await listOf(pinner.entries('bafyaabakaieac'))).toEqual([])
    const checker = Buffer.from('Hello from IPFS Gateway Checker\n').toString('hex')
    for (const [known, digits, type, size] of [
      ['QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn', '0a020801', 'folder', 4],
      ['bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354', '0a020801', 'folder', 4],
      ['QmbFMke1KXqnYyBBWxB74N4c5SBnJMVAiMNRcGu6x1AwQH', '0a0408021800', 'file', 0],
      ['bafybeif7ztnhq65lumvvtr4ekcwd2ifwgm3awq4zfr3srh462rwyinlb4y', '0a0408021800', 'file', 0],
      ['bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku', '', 'file', 0],
      ['bafybeifx7yeb55armcsxwwitkymga5xf53dxiarykms3ygqic223w5sk3m', `0a2608021220${checker}1820`, 'file', 32],
    ]) {
      await pinner.pinCar(chunksOf(carOf([parseCid(known)], [{ cid: parseCid(known), bytes: hex(digits) }])))
      expect(await pinner.stat(known)).toMatchObject({ type, size })
    }
  })

  const fixture = (name) => join(fixtures, 'gateway-conformance', `${name}.car`)
  test.skipIf(!fixtures).each([
    ['path_gateway_unixfs/dir-with-files', 4, 'multiblock.txt', /^Lorem[\s\S]{1021}$/],
    ['trustless_gateway_car/subdir-with-two-single-block-files', 2, 'subdir/hello.txt', /^hello world\n$/],
    ['path_gateway_dag/dag-pb', 2, 'foo/bar.txt', /^Hello, world!\n$/],
    ['path_gateway_tar/fixtures', 4, 'ą/ę/file-źł.txt', /^I am a txt file on path with utf8\n$/],
    [
      'path_gateway_unixfs/dir-with-percent-encoded-filename',
      1,
      'Portugal%2C+España=Peninsula Ibérica.txt',
      /^hello from a percent/,
    ],
    ['trustless_gateway_car/single-layer-hamt-with-multi-block-files', 1000, '1000.txt', /^Lorem/],
    ['path_gateway_unixfs/symlink', 1, 'bar', /^content\n$/],
    ['trustless_gateway_car/subdir-with-mixed-block-files', 3, 'subdir/multiblock.txt', /^Lorem/],
    ['trustless_gateway_car/dir-with-duplicate-files', 4, 'ascii-copy.txt', /^hello application/],
  ])('%s', async (name, files, path, content) => {
    const out = output()
    expect(await inspect(fixture(name))).toMatchObject({ ok: true, roots: [{ files }] })
    await unpack(fixture(name), { output: out })
    expect(readFileSync(join(out, path), 'utf8')).toMatch(content)
  })

  test.skipIf(!fixtures)('a file with a missing block has its size, and is never written', async () => {
    const [car, out] = [fixture('trustless_gateway_car/file-3k-and-3-blocks-missing-block'), output()]
    expect((await inspect(car)).roots).toMatchObject([{ entries: { items: [{ size: 3072, isMissing: true }] } }])
    expect(await unpack(car, { output: out, partial: true })).toMatchObject([{ files: 0, missing: [''] }])
    expect(existsSync(out)).toBe(false)
  })
})

test.skipIf(!cases)('the CARs from bug reports give their right results', async () => {
  const pinner = await openPinner()
  const read = async (cars) => text(pinner.get((await pinner.pinCar(cars.map(caseOf)))[0].cid))
  expect(await read(['metadata-wrapper'])).toBe('foo')
  await expect(read(['part-1'])).rejects.toThrow(/placeholder/)
  expect(await read(['part-1', 'part-2'])).toBe('first half second half')
  await expect(read(['one-of-two-files'])).rejects.toMatchObject({ code: 'incomplete_dag' })
  const out = output()
  expect(await unpack(caseOf('one-of-two-files'), { output: out, partial: true })).toMatchObject([
    { missing: ['2.png'] },
  ])
  expect(readFileSync(join(out, '1.png'), 'utf8')).toBe('my picture')
  const [{ cid }] = await pinner.pinCar(caseOf('dag-jose'))
  expect(await text(pinner.get(`${cid}/link/data`))).toContain('hello')
})
