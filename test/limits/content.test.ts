// The limits on pins, packing, blocks, CARs and reads: at each, and just past it.
import { join } from 'node:path'
import { computeCid, parseCid } from '@carpin/core'
import * as dagCbor from '@ipld/dag-cbor'
import { blake3 } from '@noble/hashes/blake3.js'
import { base16 } from 'multiformats/bases/base16'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { describe, expect, test } from 'vitest'
import { readCar } from '../../packages/core/src/format/car/read.ts'
import { resolveLimits } from '../../packages/core/src/format/unixfs/read/limits.ts'
import { loadNode } from '../../packages/core/src/format/unixfs/read/node.ts'
import { wantRoot, wholeDag } from '../../packages/core/src/format/unixfs/read/wanted.ts'
import { measure } from '../../packages/core/src/read/extract/measure.ts'
import { serveHttp } from '../sets/support.js'
import { blockOf, carOf, chunksOf, loaderOf } from '../support/dags.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'
import { blocksBelow, dirOf, fileOf, inlined, nodeOf, wholeCarOf } from '../support/unixfs.js'
import { atLimit, MiB, nested, times } from './support.js'

const leaf = blockOf('leaf')

async function openStore(options) {
  const pinner = await openPinner(options)
  const pinCar = (car) => pinner.pinCar(chunksOf(car))
  const store = async (root) => (await pinCar(wholeCarOf(root)))[0].cid
  return { pinner, pinCar, store }
}

test.each([
  ['a name', 255, 'at most 255 characters', (n) => ({ name: '🙂'.repeat(n) })],
  ['entries of meta', 1000, '1000 entries', (n) => ({ meta: Object.fromEntries(times(n, (key) => [key, ''])) })],
  ['bytes of meta', 65_536, 'meta has at most', (n) => ({ meta: { a: 'x'.repeat(n - '{"a":""}'.length) } })],
  ['origins', 20, 'at most 20 origins', (n) => ({ origins: times(n, (port) => `/ip4/127.0.0.1/tcp/${port + 1}`) })],
  ['an origin', 1000, 'at most 1000 characters', (n) => ({ origins: ['/unix/'.padEnd(n, 'x')] })],
])('a pin keeps %s up to %i', async (_, limit, refusal, optionsOf) => {
  const pinner = await openPinner()
  await atLimit(limit, refusal, (amount) => pinner.pin(leaf.bytes, optionsOf(amount)))
  expect(await listOf(pinner.list())).toMatchObject([optionsOf(limit)])
})

describe('packing', () => {
  test.each([
    ['chunkSize', 1, 0, 100, {}, 101],
    ['chunkSize', 2 * MiB, 2 * MiB + 1, 2 * MiB + 1, {}, 3],
    ['width', 2, 1, 4, { chunkSize: 1 }, 7],
    ['width', 16_384, 16_385, 16_384, { chunkSize: 1 }, 257],
  ])('takes a %s of %i, and not %i', async (setting, limit, past, size, more, blocks) => {
    const pinner = await openPinner()
    const bytes = Buffer.from(times(size, (n) => n % 256))
    const { cid } = await atLimit(limit, /must be/, (n) => pinner.pin(bytes, { ...more, [setting]: n }), past)
    expect((await collect(pinner.get(cid))).equals(bytes)).toBe(true)
    expect(await listOf(readCar(pinner.getCar(cid)))).toHaveLength(blocks)
  })

  test('takes 64 threads', async () => {
    const folder = writeTree({ a: 'a' })
    const cid = await atLimit(64, 'number of threads', (threads) => computeCid(folder, { threads }))
    expect(cid).toEqual(await computeCid(folder, { threads: 0 }))
  })

  test('takes a path of 4,096 characters', async () => {
    const pinner = await openPinner()
    const pathOf = (length) => 'abcdefg/'.repeat(511).padEnd(length, 'x')
    const { cid } = await atLimit(4096, 'over 4096 characters', (n) => pinner.pin([{ path: pathOf(n), content: 'x' }]))
    expect(String(await collect(pinner.get(`${cid}/${pathOf(4096)}`)))).toBe('x')
  })
})

describe('a block', () => {
  test('may have 8 MiB, and no more than the room for a long CID besides', async () => {
    const { pinner, store } = await openStore()
    const cid = await atLimit(8 * MiB, 'declares a block', (n) => store(blockOf(Buffer.alloc(n))), 8 * MiB + 93)
    expect((await collect(pinner.get(cid))).length).toBe(8 * MiB)
  })

  test('may have 100,000 links in dag-cbor', async () => {
    const { store } = await openStore()
    const { cid } = inlined(blockOf(''))
    await atLimit(100_000, 'more than 100000 links', (n) => store(blockOf(dagCbor.encode(Array(n).fill(cid)), 0x71)))
  })

  test.each([
    [20, 19],
    [64, 65],
  ])('may have a digest of %i bytes, and not %i', async (limit, past) => {
    const { pinner, store } = await openStore()
    const cidOf = (dkLen) => CID.createV1(0x55, Digest.create(0x1e, blake3(leaf.bytes, { dkLen })))
    const cid = await atLimit(limit, `digest of ${past} bytes`, (n) => store({ ...leaf, cid: cidOf(n) }), past)
    expect(await collect(pinner.get(cid))).toEqual(leaf.bytes)
  })
})

/** An identity CID of this many bytes, from 133 to 16,388. */
const cidOfSize = (size, fill = 'x') => inlined(blockOf(fill.padEnd(size - 5))).cid

describe('a CID', () => {
  test('may have 4,096 characters', async () => {
    const cid = cidOfSize(2559)
    expect(String(cid)).toHaveLength(4096)
    expect(parseCid(String(cid))).toEqual(cid)
    const longer = cidOfSize(2048).toString(base16)
    expect(longer).toHaveLength(4097)
    expect(() => parseCid(longer)).toThrow('is not a CID')
  })

  test('of a root may have 1,024 bytes', async () => {
    const { pinCar } = await openStore()
    const pins = await atLimit(1024, 'has 1025 bytes', (size) => pinCar(carOf([cidOfSize(size)], [])))
    expect(pins).toMatchObject([{ cid: String(cidOfSize(1024)) }])
  })
})

test("a CAR's header may have 1 MiB", async () => {
  const headerOf = (size) => dagCbor.encode({ version: 1, roots: times(1024, (n) => cidOfSize(n ? 1018 : size)) })
  const carWith = (size) => {
    const header = headerOf(1018 + size - headerOf(1018).length)
    return Buffer.concat([Uint8Array.of(0x80 | (size & 0x7f), 0x80, 0x40), header])
  }
  const read = async (size) => {
    let roots
    await listOf(readCar([carWith(size)], { onRoots: (named) => (roots = named) }))
    return roots
  }
  expect(await atLimit(MiB, 'declares a header of 1048577 bytes', read)).toHaveLength(1024)
})

describe('a DAG', () => {
  test('may have 32 MiB of unfinished blocks above the current one', async () => {
    const { pinCar } = await openStore()
    const unfinished = (below, size) => {
      const encode = (padding) => dagCbor.encode([below.cid, leaf.cid, Buffer.alloc(padding)])
      return { ...blockOf(encode(2 * size - encode(size).length), dagCbor.code), children: [below, leaf] }
    }
    const above = (size) => nested(31, (below) => unfinished(below, MiB), unfinished(dirOf({ leaf }), size - 31 * MiB))
    await atLimit(32 * MiB, 'over 32 MiB of unfinished', (size) => pinCar(wholeCarOf(above(size))))
  })

  test('may have a shard fan-out of 1,024', async () => {
    const { pinner, store } = await openStore()
    const shardOf = (fanout) =>
      nodeOf({ type: 'hamt-sharded-directory', fanout: BigInt(fanout), hashType: 0x22n }, [['3FFa', leaf]])
    const list = async (fanout) => listOf(pinner.entries(await store(shardOf(fanout))))
    expect(await atLimit(1024, 'up to 1024', list, 2048)).toMatchObject([{ name: 'a' }])
  })
})

test('an address may have 1,024 names in its path', async () => {
  const { pinner, store } = await openStore()
  const read = async (names) => {
    const cid = await store(nested(names, (a) => dirOf({ a }), leaf))
    return collect(pinner.get(cid + '/a'.repeat(names)))
  }
  expect(await atLimit(1024, 'is not a CID or an IPFS path', read)).toEqual(leaf.bytes)
})

describe('a read', () => {
  const readers = {
    extracting: (pinner, cid) => pinner.extract(cid, join(temporaryFolder(), 'out')),
    listing: (pinner, cid) => listOf(pinner.entries(cid, { recursive: true })),
    getting: (pinner, cid) => collect(pinner.get(cid)),
  }
  const folders = (depth) => nested(depth, (a) => dirOf({ a }), leaf)
  const levels = (depth) => nested(depth, (part) => fileOf([part]), leaf)
  const files = (count) => dirOf(times(count, (n) => [`${n}`, leaf]))
  const bytes = (size) => fileOf([leaf, blockOf(Buffer.alloc(size - 4))])

  test.each([
    ['extracting', 256, 'levels deep', folders, {}],
    ['extracting', 256, 'levels deep', levels, {}],
    ['listing', 256, 'levels deep', folders, {}],
    ['getting', 256, 'levels deep', levels, {}],
    ['extracting', 10, '10 entries', (count) => files(count - 1), { maxEntries: 10 }],
    ['listing', 10, '10 entries', files, { maxEntries: 10 }],
    ['extracting', 40, '40 B', bytes, { maxSize: 40 }],
    ['getting', 40, '40 B', bytes, { maxSize: 40 }],
  ])('by %s reaches %i, and then says "%s" (%#)', async (way, limit, refusal, rootOf, limits) => {
    const { pinner, store } = await openStore({ retrieval: { limits } })
    await atLimit(limit, refusal, async (amount) => readers[way](pinner, await store(rootOf(amount))))
  })

  const terabyte = nested(6, (part) => fileOf(Array(100).fill(part)), blockOf('x'))

  test('of 1 TB begins', async () => {
    const { pinner, store } = await openStore()
    const cid = await store(fileOf([terabyte, leaf]))
    const firstChunk = async (end) => {
      for await (const chunk of pinner.get(cid, { range: { start: 0, end } })) return chunk
    }
    expect(String(Buffer.from(await atLimit(1e12, 'more than 1.0 TB', firstChunk)))).toMatch(/^x+$/)
  })

  test('of 10,000,000 entries passes the check that comes before writing', async () => {
    const tenOf = (below) => dirOf(times(10, (n) => [`${n}`, below]))
    const [ninth, rest] = [nested(6, tenOf, leaf), 1 + 9 * 1_111_111]
    const totalsOf = async (entries) => {
      const root = dirOf(times(9 + entries - rest, (n) => [`${n}`, n < 9 ? ninth : leaf]))
      const load = loaderOf(blocksBelow(root))
      const blocks = { load: async ({ cid }) => load(cid) }
      return measure(blocks, await loadNode(blocks, wantRoot(root.cid, wholeDag)), resolveLimits())
    }
    expect(await atLimit(1e7, '10000000 entries', totalsOf)).toMatchObject({ entries: 1e7 })
  })

  test('takes plain bytes up to retrieval.maxUnproven', async () => {
    const read = async (size) => {
      const content = seededBytes(size)
      const gateway = await serveHttp((_, response) => response.setHeader('content-type', 'image/png').end(content))
      const pinner = await openPinner({ gateways: [gateway], retrieval: { maxUnproven: 3 * MiB } })
      return collect(pinner.get(await computeCid(content)))
    }
    expect((await atLimit(3 * MiB, 'of plain bytes', read)).length).toBe(3 * MiB)
  })
})
