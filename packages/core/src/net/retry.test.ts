import { expect, test } from 'vitest'
import { nextTry } from './retry.ts'

const policy = { attempts: 6, minDelayMs: 100, maxDelayMs: 500 }
const outage = { retryable: true }

test('the wait doubles up to its ceiling, and its upper half is left to chance', () => {
  const waits = (chance) => [1, 2, 3, 4, 5].map((failures) => nextTry(policy, failures, outage, 0, chance))
  expect(waits(0)).toEqual([50, 100, 200, 250, 250])
  expect(waits(1)).toEqual([100, 200, 400, 500, 500])
  expect(nextTry({ attempts: Infinity, minDelayMs: 0, maxDelayMs: 0 }, 5000, outage, 7)).toBe(7)
})

test('there is no next try after the last attempt, or for a failure that cannot pass', () => {
  expect(nextTry(policy, 6, outage)).toBeUndefined()
  expect(nextTry(policy, 1, { retryable: false })).toBeUndefined()
})

test('Retry-After lengthens a wait as far as the policy allows, and never shortens it', () => {
  const after = (retryAfterMs, maxRetryAfterMs) =>
    nextTry({ ...policy, maxRetryAfterMs }, 1, { ...outage, retryAfterMs }, 1000, 1)
  expect([after(1), after(9000.5), after(9000, 2000)]).toEqual([1100, 10_001, 3000])
})
