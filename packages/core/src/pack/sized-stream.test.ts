import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { chunksOf } from '../../../../test/support/dags.js'
import { seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { packToPath } from './pack.ts'
import { packSizedStream } from './sized-stream.ts'

it.each([
  [0, {}],
  [2 ** 20, {}],
  [9_000_001, { profile: 'unixfs-v0-2015', threads: 2 }],
  [70_000, { chunkSize: 100, width: 3, trickle: true, rawLeaves: false }],
])('writes the same CAR of %i bytes as from memory, with %o', async (size, options) => {
  const [bytes, folder] = [seededBytes(size), temporaryFolder()]
  const expected = await packToPath(bytes, join(folder, 'a'), options)
  expect(await packSizedStream({ size, chunks: chunksOf(bytes, 9999) }, join(folder, 'b'), options)).toEqual(expected)
  expect(readFileSync(join(folder, 'b')).equals(readFileSync(join(folder, 'a')))).toBe(true)
})

it.each([999, 1001])('refuses 1000 bytes that were said to be %i', async (size) => {
  const packing = packSizedStream({ size, chunks: chunksOf(seededBytes(1000)) }, join(temporaryFolder(), 'a'), {})
  await expect(packing).rejects.toMatchObject({ code: 'input_changed' })
})
