import { setImmediate as nextTurn } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DiskBudget } from './disk.ts'

const budgetOf = (max, signal = new AbortController().signal) => new DiskBudget(max, signal)

test('roots that all outgrow their claims all finish, and never hold more than the limit', async () => {
  const job = fc.record({ claims: fc.nat(100), size: fc.integer({ min: 1, max: 100 }), lingers: fc.boolean() })
  const property = fc.asyncProperty(fc.array(job, { maxLength: 12 }), async (jobs) => {
    const disk = budgetOf(100)
    const written = jobs.map(() => 0)
    const work = async ({ claims, size, lingers }, index) => {
      const key = String(index)
      const reclaim = async () => {
        await nextTurn()
        written[index] = 0
        return true
      }
      await disk.claim(key, claims)
      while (written[index] < size) {
        const next = Math.min(size, written[index] + 10)
        if (disk.tryGrow(key, next)) written[index] = next
        else {
          disk.rest(key, written[index], 'paused', reclaim)
          await disk.claim(key, 4 * next)
        }
        expect(written.reduce((a, b) => a + b)).toBeLessThanOrEqual(100)
        await nextTurn()
      }
      if (!lingers) written[index] = 0
      disk.rest(key, written[index], 'spent', reclaim)
    }
    await Promise.all(jobs.map(work))
  })
  await fc.assert(property, { seed: 5, numRuns: 200 })
})

test('spent content goes first, and paused work only when waiting would not help', async () => {
  const disk = budgetOf(100)
  const removed = []
  const rest = (key, bytes, use) => disk.rest(key, bytes, use, async () => removed.push(key) > 0)
  rest('paused', 30, 'paused')
  rest('spent', 30, 'spent')
  await disk.claim('first', 60)
  const second = disk.claim('second', 60)
  await nextTurn()
  disk.release('first')
  await second
  expect(removed).toEqual(['spent'])
  disk.release('second')
  await disk.claim('third', 80)
  expect(removed).toEqual(['spent', 'paused'])
})

test('a claim that only an only copy is in the way of is refused, and smaller ones go on', async () => {
  const disk = budgetOf(100)
  disk.rest('only', 70, 'spent', async () => false)
  await expect(disk.claim('large', 50)).rejects.toMatchObject({ code: 'no_space' })
  await disk.claim('small', 30)
  expect(disk.used).toBe(100)
})

test('an abort ends the wait', async () => {
  const stop = new AbortController()
  const disk = budgetOf(10, stop.signal)
  await disk.claim('first', 10)
  const waiting = Promise.allSettled([disk.claim('second', 10), disk.claim('third', 10)])
  await nextTurn()
  stop.abort()
  expect((await waiting).map(({ status }) => status)).toEqual(['rejected', 'rejected'])
})
