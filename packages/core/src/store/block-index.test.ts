import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { expect, test } from 'vitest'
import { blockOf, carOf } from '../../../../test/support/dags.js'
import { seededBytes } from '../../../../test/support/files.js'
import { BlockIndex } from './block-index.ts'
import { memoryFile } from './files.ts'
import { buildIndex } from './index-format.ts'
import { readHead, scanSections } from './scan.ts'

const seeded = { seed: 11, numRuns: 300 }
const few = ['root', 'a', 'bb'].map((text) => blockOf(text))

async function indexOf(car) {
  const file = memoryFile(car)
  const head = await readHead(file)
  return buildIndex(head, (onSection) => scanSections(file, head, onSection))
}
const open = (bytes) => BlockIndex.open(memoryFile(bytes), 'test.idx')

/** Checks that the index lists exactly these blocks, and finds each where it lies. */
async function expectBlocks(index, blocks, car) {
  const body = car.subarray(car.length - index.header.bodyLength)
  const [listed, found] = [[], []]
  for (let number = 0; number < index.header.entries; number++) listed.push(`${(await index.at(number)).cid}`)
  for (const { cid } of blocks) {
    const { offset, length } = await index.find(cid)
    found.push(body.toString('hex', offset, offset + length))
  }
  expect(listed.sort()).toEqual(blocks.map(({ cid }) => `${cid}`).sort())
  expect(found).toEqual(blocks.map(({ bytes }) => bytes.toString('hex')))
  expect(await index.find(blockOf('absent').cid)).toBeUndefined()
}

const withDigest = (digest, n) => ({ cid: CID.createV1(0x55, Digest.create(0x12, digest)), bytes: Buffer.from(`${n}`) })
const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n))
test.each([
  ['several pages', numbered(3000, (n) => blockOf(`${n}`))],
  ['pages of digests that start alike', numbered(1100, (n) => withDigest(seededBytes(32, n).fill(9, 0, 4), n))],
  ['digests that are bunched at one end', numbered(3100, (n) => withDigest(seededBytes(32, n).fill(0, 0, 2), n))],
  ['blocks that span read windows', numbered(12, (n) => blockOf(seededBytes(n % 3 ? 60_000 + n : 300_000, n)))],
  [
    'mixed hashes',
    [...few, { cid: CID.createV1(0x71, Digest.create(0x13, createHash('sha512').digest())), bytes: Buffer.of() }],
  ],
])('finds every block among %s', async (_name, blocks) => {
  const car = carOf([blocks[0].cid], blocks)
  await expectBlocks(await open(await indexOf(car)), blocks, car)
})

test('writes the documented layout', async () => {
  const index = await indexOf(carOf([few[0].cid], few))
  expect(index.toString('hex', 0, 36)).toBe(
    `${Buffer.from('carpinix').toString('hex')}0001 20 01 00000003 000000000003 000000000051 000000000004 0024`.replaceAll(
      ' ',
      '',
    ),
  )
  expect(index.length).toBe(36 + 36 + 8 + 3 * 52 + 8)
})

test('refuses a newer format', async () => {
  const index = await indexOf(carOf([few[0].cid], few))
  index[9] = 2
  await expect(open(index)).rejects.toMatchObject({ code: 'newer_format' })
})

const changed = (bytes) =>
  fc
    .tuple(fc.nat(bytes.length), fc.uint8Array({ maxLength: 6 }), fc.oneof(fc.constant(undefined), fc.nat(400)))
    .map(([at, added, cut = added.length]) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]))

test('a changed index gives the right blocks or a clear error', async () => {
  const car = carOf([few[0].cid], few)
  const property = fc.asyncProperty(changed(await indexOf(car)), async (bytes) => {
    try {
      await expectBlocks(await open(bytes), few, car)
    } catch (error) {
      expect(error).toMatchObject({ code: expect.stringMatching(/^(invalid_input|newer_format)$/) })
    }
  })
  await fc.assert(property, seeded)
})

test('a changed CAR gives an index that can be read or a clear error', () => {
  const property = fc.asyncProperty(changed(carOf([few[0].cid], few)), async (car) => {
    try {
      const index = await open(await indexOf(car))
      for (let number = 0; number < index.header.entries; number++) {
        const { offset, length } = await index.at(number)
        expect(offset + length).toBeLessThanOrEqual(index.header.bodyLength)
      }
    } catch (error) {
      expect(error).toMatchObject({ code: 'invalid_car' })
    }
  })
  return fc.assert(property, { ...seeded, numRuns: 1000 })
})
