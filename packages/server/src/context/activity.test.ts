import { expect, onTestFinished, test, vi } from 'vitest'
import { Transfer } from './activity.ts'

test('a transfer does not stall while it waits its turn', async () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const transfer = new Transfer(60_000)
  const turn = transfer.queued(Promise.resolve())
  vi.advanceTimersByTime(600_000)
  await turn
  expect(transfer.signal.aborted).toBe(false)
  vi.advanceTimersByTime(60_000)
  expect(transfer.signal.aborted).toBe(true)
})

test('a transfer may run for any time, and is stopped only when it stalls', () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const transfer = new Transfer(60_000)
  for (let minute = 0; minute < 600; minute++) {
    vi.advanceTimersByTime(59_000)
    transfer.progressed()
  }
  expect(transfer.signal.aborted).toBe(false)
  vi.advanceTimersByTime(60_000)
  expect(transfer.signal.reason).toMatchObject({ code: 'timeout' })
})
