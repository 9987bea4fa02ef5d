// A little of something large must cost little.
import { expect, test, vi } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'

test('the last page of a sharded folder reads no more than the first', async () => {
  const pinner = await openPinner()
  const entries = Array.from({ length: 10_000 }, (_, n) => ({ path: `file ${n}`, content: 'x' }))
  const { cid } = await pinner.pin({ entries })
  const reads = vi.spyOn(contextOf(pinner).store, 'getBlock')
  const [names, costs] = [[], []]
  for (let offset = 0; offset < 10_000; offset += 1000) {
    reads.mockClear()
    names.push(...(await listOf(pinner.entries(cid, { offset, limit: 1000 }))).map(({ name }) => name))
    costs.push(reads.mock.calls.length)
  }
  expect(names.sort()).toEqual(entries.map(({ path }) => path).sort())
  expect(costs.at(-1)).toBeLessThan(2 * costs[0])
})

test('a few bytes of an evicted root need no list of its blocks', async () => {
  const pinner = await openPinner({ providers: { cold: { type: 'directory', path: temporaryFolder() } } })
  const bytes = seededBytes(100_000)
  const { cid } = await pinner.pin(bytes, { chunkSize: 100 })
  expect((await pinner.gc({ all: true })).evicted.cars).toBe(1)
  const lists = vi.spyOn(contextOf(pinner).store, 'blockList')
  const read = (range) => collect(pinner.get(cid, { range }))
  expect(await read({ start: 50_000, end: 50_010 })).toEqual(bytes.subarray(50_000, 50_010))
  expect(lists).not.toHaveBeenCalled()
  expect(await read({ start: 1, end: 10_000 })).toEqual(bytes.subarray(1, 10_000))
})
