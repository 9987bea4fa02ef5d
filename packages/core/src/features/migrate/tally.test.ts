import { expect, onTestFinished, test, vi } from 'vitest'
import { Tally } from './tally.ts'

test('the rate and the time left count pins under way, and not those that were there already', () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const tally = new Tally({ id: 'x', source: { kind: 'provider', name: 'old' }, to: ['new'] })
  for (const size of [1000, 1000, 1000, null]) tally.listed(size)
  tally.state = 'moving'
  tally.snapshot()
  vi.advanceTimersByTime(10_000)
  tally.ended({ state: 'arrived', size: 1000 }, true)
  tally.meter().fetched(1000)
  expect(tally.snapshot()).toMatchObject({ bytes: { total: 4000 }, bytesPerSecond: 50, secondsLeft: 50 })
})
