import { createHash } from 'node:crypto'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagJson from '@ipld/dag-json'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { describe, expect, test } from 'vitest'
import { blockOf, carOf, carV2Of, chunksOf, folderOf, loaderOf } from '../../../../../test/support/dags.js'
import { collect, seededBytes } from '../../../../../test/support/files.js'
import { CarpinError } from '../../util/errors.ts'
import { encodeHeader } from './encode.ts'
import { blockMatches } from './hash.ts'
import { codecs, scanLinks } from './links.ts'
import { PackedSet } from './packed-set.ts'
import { readJoined } from './ranges.ts'
import { readCar } from './read.ts'
import { splitCar } from './split.ts'
import { walkDag } from './walk.ts'

const seeded = { seed: 7, numRuns: 300 }
const leaves = [0, 1, 200, 300, 90].map((size) => blockOf(seededBytes(size, size)))
const blocks = [folderOf({ ...leaves }), ...leaves]
const root = blocks[0].cid
const car = carOf([root], blocks)

async function read(bytes, chunkSize?) {
  const found = []
  for await (const block of readCar(chunksOf(bytes, chunkSize))) found.push(block)
  return found
}
const cidsOf = (list) => list.map(({ cid }) => `${cid}`)

function linksOf(cid, bytes) {
  const links = []
  scanLinks(cid, bytes, (link) => links.push({ cid: link }))
  return links
}

describe('readCar', () => {
  test.each([1, 2, 3, 7, 50, 4096])('reads a CARv1 and a CARv2 in chunks of %i', async (size) => {
    for (const bytes of [car, carV2Of(car), carV2Of(car, 0)]) {
      const found = await read(bytes, size)
      expect(cidsOf(found)).toEqual(cidsOf(blocks))
      expect(found.map((block) => bytes.subarray(block.offset, block.offset + block.bytes.length))).toEqual(
        blocks.map((block) => block.bytes),
      )
    }
  })

  const header = encodeHeader(root)
  const framed = (value) => Buffer.concat([Buffer.of(dagCbor.encode(value).length), dagCbor.encode(value)])
  test.each([
    ['nothing', Buffer.alloc(0), 'Not a valid CAR: it is empty'],
    ['a web page', Buffer.from('<html>'.repeat(20)), 'Not a valid CAR: it does not start with a CAR header'],
    ['half a header', car.subarray(0, 20), 'it ends at byte 20, inside its header'],
    ['a huge header', Buffer.from('ffffffff0f', 'hex'), 'it declares a header of 4294967295 bytes'],
    ['version 3', framed({ version: 3 }), 'version 3 is unknown'],
    ['roots that are text', framed({ version: 1, roots: ['x'] }), 'are not a list of CIDs'],
    ['a huge block', Buffer.concat([header, Buffer.from('ffffffff0f', 'hex')]), 'declares a block of 4294967295 bytes'],
    ['an endless length', Buffer.concat([header, Buffer.alloc(99, 0xff)]), 'a length is impossibly large'],
    ['zeros at the end', Buffer.concat([car, Buffer.alloc(9)]), `the section at byte ${car.length} is empty`],
    ['a cut block', car.subarray(0, -1), `The CAR is cut short: it ends at byte ${car.length - 1}`],
    ['a CARv2 cut between blocks', carV2Of(car).subarray(0, 64 + header.length), 'The CAR is cut short'],
    ['a CARv2 in a CARv2', carV2Of(carV2Of(car)), 'one CARv2 is wrapped in another'],
    ['a changed block', Buffer.from(car).fill(0, car.length - 4), `Block ${leaves[4].cid} does not match its hash`],
  ])('refuses %s', (_name, bytes, message) => expect(read(bytes)).rejects.toThrow(message))

  test('gives true blocks or a clear error, whatever is changed', () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 })
    const property = fc.asyncProperty(
      fc.boolean(),
      edits,
      fc.integer({ min: 9, max: 500 }),
      async (v2, changes, size) => {
        const bytes = Buffer.from(v2 ? carV2Of(car) : car)
        for (const [at, value] of changes) bytes[at % (at % 2 ? 160 : bytes.length)] = value
        const found = await read(bytes, size).catch((error) => {
          expect(error).toBeInstanceOf(CarpinError)
          return []
        })
        for (const block of found) expect(blocks.some((known) => known.bytes.equals(block.bytes))).toBe(true)
      },
    )
    return fc.assert(property, seeded)
  })
})

describe('blockMatches', () => {
  const cidOf = (code, hex) => CID.createV1(codecs.raw, Digest.create(code, Buffer.from(hex, 'hex')))
  const native = (name) => createHash(name).update('abc').digest('hex')
  test.each([
    ['identity', 0x00, '616263'],
    ['sha2-512', 0x13, native('sha512')],
    ['sha2-256 cut to 20 bytes', 0x12, native('sha256').slice(0, 40)],
    ['sha3-256', 0x16, '3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532'],
    ['keccak-256', 0x1b, '4e03657aea45a94fc7d47ba826c8d667c0d1e6e33a64a036ec44f58fa12d6c45'],
    ['blake2b-256', 0xb220, 'bddd813c634239723171ef3fee98579b94964e3bb1cb3e427262c8c068d52319'],
    ['blake3', 0x1e, '6437b3ac38465133ffb63b75273a8db548c558465d79db03fd359c6cd5bd9d85'],
  ])('checks %s', (_name, code, hex) => {
    expect(['abc', 'abd'].map((text) => blockMatches(cidOf(code, hex), Buffer.from(text)))).toEqual([true, false])
  })

  test('refuses a hash that proves nothing', () => {
    expect(() => blockMatches(cidOf(0x12, native('sha256').slice(0, 8)), Buffer.from('abc'))).toThrow(
      'digest of 4 bytes',
    )
    expect(() => blockMatches(cidOf(0x11, native('sha1')), Buffer.from('abc'))).toThrow('uses hash 0x11')
  })
})

describe.each([dagCbor, dagJson])('linksOf $name', (codec) => {
  const links = (bytes) => cidsOf(linksOf(blockOf(bytes, codec.code).cid, bytes))

  test('finds every link among any other values', () => {
    const scalar = fc.oneof(
      fc.string(),
      fc.maxSafeInteger(),
      fc.uint8Array(),
      fc.constantFrom(null, true, 1.5, '{"/":"x"}'),
    )
    const property = fc.property(fc.array(fc.tuple(scalar, fc.constantFrom(...leaves))), (pairs) => {
      const value = pairs.map(([other, { cid }]) => ({ a: [other, {}], b: { c: cid } }))
      expect(links(codec.encode(value))).toEqual(pairs.map(([, { cid }]) => `${cid}`))
    })
    fc.assert(property, seeded)
  })

  test('gives links or a clear error for any bytes', () => {
    const good = codec.encode({ a: [root, 'text', 5], b: { c: leaves[1].cid } })
    const property = fc.property(fc.nat(good.length), fc.uint8Array({ maxLength: 4 }), fc.nat(3), (at, added, cut) => {
      try {
        links(Buffer.concat([good.subarray(0, at), added, good.subarray(at + cut)]))
      } catch (error) {
        expect(error).toMatchObject({ name: 'CarpinError', code: 'invalid_block' })
      }
    })
    fc.assert(property, seeded)
  })
})

test('linksOf takes nesting deeper than the call stack, and refuses a codec that it cannot follow', () => {
  const nested = Buffer.concat([Buffer.alloc(200_000, 0x81), dagCbor.encode(root)])
  expect(cidsOf(linksOf(blockOf(nested, codecs.dagCbor).cid, nested))).toEqual([`${root}`])
  expect(() => linksOf(blockOf('x', 0x78).cid, Buffer.from('x'))).toThrow('has codec 0x78')
})

test('a block may have 100,000 links and no more', () => {
  const link = Buffer.from('12060a0401550000', 'hex')
  const linksIn = (count) => linksOf(blockOf('', codecs.dagPb).cid, Buffer.alloc(8 * count, link))
  expect(linksIn(100_000)).toHaveLength(100_000)
  expect(() => linksIn(100_001)).toThrow(/^Block \w+ has more than 100000 links$/)
})

test('a walk keeps the order, names and parents of more links than it holds as objects', async () => {
  const many = Array.from({ length: 12_000 }, (_, n) => blockOf(`${n}`))
  const names = many.map((_, n) => `${n}`.padStart(5, '0'))
  const wide = folderOf(Object.fromEntries(names.map((name, n) => [name, many[n]])))
  const seen = []
  for await (const { cid, visit } of walkDag(wide.cid, loaderOf([wide]))) {
    if (visit.parent) seen.push(`${visit.parent.cid}/${visit.name}=${cid}`)
  }
  expect(seen).toEqual(names.map((name, n) => `${wide.cid}/${name}=${many[n].cid}`))
})

test('PackedSet agrees with Set', () => {
  const property = fc.property(fc.array(fc.uint8Array({ max: 2, maxLength: 6 }), { size: 'large' }), (keys) => {
    const [packed, known] = [new PackedSet(), new Set()]
    for (const key of keys) {
      expect(packed.add(key)).toBe(!known.has(key.join()))
      expect(packed.indexOf(key)).toBe([...known.add(key.join())].indexOf(key.join()))
    }
  })
  fc.assert(property, { ...seeded, numRuns: 30 })
})

describe('splitCar', () => {
  const none = new Uint8Array(0)
  const slices = ({ start, end }) => chunksOf(car.subarray(start, end), 100)
  const whole = {
    root,
    size: car.length,
    blocks: 6,
    read: (range?) => readJoined(none, { start: 0, end: car.length }, slices, range),
  }
  const smallest = carOf([root], [blocks[0], leaves[3]]).length

  test.each([smallest, smallest + 150, car.length - 1])(
    'makes parts of at most %i bytes, each with the root',
    async (maxSize) => {
      const rest = []
      for (const part of await splitCar(whole, { maxSize })) {
        const bytes = await collect(part.read())
        const [first, ...others] = await read(bytes)
        expect([bytes.length, `${first.cid}`, others.length + 1]).toEqual([part.size, `${root}`, part.blocks])
        expect(others.length).toBeGreaterThan(0)
        expect(part.size).toBeLessThanOrEqual(maxSize)
        expect(await collect(part.read({ start: 70, end: part.size - 3 }))).toEqual(bytes.subarray(70, -3))
        rest.push(...others)
      }
      expect(cidsOf(rest)).toEqual(cidsOf(leaves))
    },
  )

  test('leaves a CAR that fits as it is, and names a block that cannot fit', async () => {
    expect(await splitCar(whole, { maxSize: car.length })).toEqual([whole])
    await expect(splitCar(whole, { maxSize: smallest - 1 })).rejects.toThrow(
      `Block ${leaves[3].cid} (300 B) does not fit`,
    )
  })
})
