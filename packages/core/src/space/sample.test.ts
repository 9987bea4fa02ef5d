import { expect, test } from 'vitest'
import { defaultSample } from '../features/audit/settings.ts'
import { drawBlocks, shareDraws } from './sample.ts'

test('the default sample is the smallest that catches a loss of 1% 99 times in 100', () => {
  expect(0.99 ** defaultSample).toBeLessThan(0.01)
  expect(0.99 ** (defaultSample - 1)).toBeGreaterThan(0.01)
})

test('a draw is the root and that many others, and no block is favoured', () => {
  const hits = Array(10).fill(0)
  for (let round = 0; round < 9000; round++) {
    const drawn = [...drawBlocks(10, 3)]
    expect(new Set(drawn).size).toBe(4)
    for (const number of drawn) hits[number]++
  }
  expect(hits).toHaveLength(10)
  expect(hits[0]).toBe(9000)
  // Nine standard deviations either side of 3,000.
  for (const count of hits.slice(1)) expect(Math.abs(count - 3000)).toBeLessThan(400)
})

test('a sample as large as the DAG is all of it', () => {
  expect([...drawBlocks(4, 3)]).toEqual([0, 1, 2, 3])
  expect([...drawBlocks(1, Infinity)]).toEqual([0])
})

test('draws follow the weights, and reach every link when there are enough', () => {
  const [tiny, small, large] = shareDraws([1, 1e9, 3e9], 8000)
  expect(tiny).toBeGreaterThanOrEqual(1)
  expect(Math.abs(small - 2000) + Math.abs(large - 6000)).toBeLessThan(800)
  expect(shareDraws(Array(50).fill(7), 5).reduce((sum, share) => sum + share)).toBe(5)
})
