import { expect, test } from 'vitest'
import { disposable, dispose } from './dispose.ts'

const size = 2 ** 16

test('frees only bytes that were marked, and only when given all of them', () => {
  const [unmarked, marked] = [Buffer.alloc(size), disposable(Buffer.alloc(size))]
  dispose(unmarked)
  dispose(marked.subarray(1))
  expect([unmarked.length, marked.length]).toEqual([size, size])
  dispose(marked.subarray(0))
  expect(marked.length).toBe(0)
  expect(() => dispose(marked)).not.toThrow()
})

test('a part of some memory cannot be marked', () => {
  const whole = Buffer.alloc(2 * size)
  disposable(whole.subarray(size))
  dispose(whole)
  expect(whole.length).toBe(2 * size)
})
