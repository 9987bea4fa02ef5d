import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { listOf } from '../support/pinner.js'
import { canCap, capped, tryLimits } from './limits.js'

test.skipIf(!canCap)('the memory cap is real', () => {
  const allocate = (bytes) =>
    spawnSync(capped[0], [...capped.slice(1), process.execPath, '-e', `Buffer.alloc(${bytes}, 1)`]).status
  expect(allocate(100e6)).toBe(0)
  expect(allocate(512e6)).not.toBe(0)
})

test.skipIf(!canCap)(
  'within 512 MB, each limit takes what is under it, and says why it refuses the rest',
  { timeout: 1_200_000 },
  async () => {
    const results = await listOf(tryLimits({ quick: true }))
    expect(results.filter(({ passed }) => !passed)).toEqual([])
    expect(results.length).toBeGreaterThan(20)
  },
)
