import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { profileNames } from '../format/unixfs/write/profiles.ts'
import * as node from '../pack/pack.ts'
import { computeCid, pack } from './pack.ts'

const large = seededBytes(2_300_000, 'large')

async function* inPieces(bytes) {
  const reused = new Uint8Array(70_000)
  for (let at = 0; at < bytes.length; at += reused.length) {
    const piece = bytes.subarray(at, at + reused.length)
    reused.set(piece)
    yield reused.subarray(0, piece.length)
  }
}

const inputs = {
  bytes: () => large,
  'no bytes': () => new Uint8Array(0),
  'a Blob': () => new Blob([large]),
  'a stream': () => inPieces(large),
  'no entries': () => [],
  entries: () => [
    { path: 'a/blob', content: new Blob([large]), mode: 0o600 },
    { path: 'a/same', content: inPieces(large) },
    { path: 'zeros', content: new Uint8Array(3_000_000) },
    { path: 'é.txt', content: 'text', mtime: new Date(1500) },
    { path: '.hidden', content: 'left out' },
    { path: 'link', symlink: 'a/blob' },
    { path: 'empty' },
  ],
}
const settings = [
  ...profileNames.map((profile) => ({ profile })),
  { wrap: 'in', hidden: true, ignore: ['zeros'], trickle: true, chunkSize: '10KiB', width: 3 },
  { preserveMode: true, preserveMtime: true },
]

test.each(Object.keys(inputs))("the CAR of %s is Node's, byte for byte", async (name) => {
  const output = join(temporaryFolder(), 'out.car')
  for (const options of settings) {
    const expected = await node.pack(inputs[name](), { ...options, output })
    const car = await pack(inputs[name](), options)
    expect(car).toMatchObject(expected)
    expect(await computeCid(inputs[name](), options)).toEqual(expected.root)
    const bytes = readFileSync(output)
    expect((await buffer(car.stream())).equals(bytes)).toBe(true)
    const [start, end] = [car.size >> 2, car.size - 3]
    expect((await buffer(car.stream({ start, end }))).equals(bytes.subarray(start, end))).toBe(true)
  }
})
