import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { blockOf } from '../../../../test/support/dags.js'
import { seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { BlockSpool } from './block-spool.ts'

const sizes = [0, 1, 700, 70_000, 300_000, 2_000_000]
const blocks = Array.from({ length: 48 }, (_, index) => blockOf(seededBytes(sizes[index % sizes.length], index)))

test('gives back each block, in memory, on its way to the file or in it, though the caller reuses its buffer', async () => {
  const folder = temporaryFolder()
  const spool = new BlockSpool(() => folder)
  const buffer = Buffer.alloc(Math.max(...sizes))
  const holds = async ({ cid, bytes }) => Buffer.compare(await spool.getBlock(cid), bytes) === 0
  for (const [index, block] of blocks.entries()) {
    buffer.set(block.bytes)
    await spool.put(block.cid, buffer.subarray(0, block.bytes.length))
    buffer.fill(0)
    expect([await holds(block), await holds(blocks[index >> 1])]).toEqual([true, true])
  }
  expect(spool.bytes.written).toBeGreaterThan(8 * 2 ** 20)
  for (const block of blocks) expect(await holds(block)).toBe(true)
  await spool.discard()
  expect(readdirSync(folder)).toEqual([])
})

test('needs a file only past a few megabytes, and says which it could not write', async () => {
  const spool = new BlockSpool(() => join(temporaryFolder(), 'absent'))
  const put = ({ cid, bytes }) => spool.put(cid, bytes)
  await Promise.all(blocks.slice(0, 12).map(put))
  await expect(Promise.all(blocks.map(put))).rejects.toThrow(/^Cannot write .*absent.*: no such file or folder$/)
  await spool.discard()
})
