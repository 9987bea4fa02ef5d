import { expect, onTestFinished, test, vi } from 'vitest'
import { Breaker } from './breaker.ts'

const outage = { code: 'unreachable', message: 'it is down' }
const refusal = { code: 'unauthorized', message: 'the token is wrong' }

function fail(breaker, times, cause = outage) {
  for (let count = 0; count < times; count++) breaker.failed('a', cause)
}

test('only failures in a row take a provider down, and only that one, until it has rested', () => {
  vi.useFakeTimers({ toFake: ['performance'] })
  onTestFinished(() => vi.useRealTimers())
  const breaker = new Breaker({ failures: 3, restMs: 1000 })
  fail(breaker, 2)
  breaker.succeeded('a')
  fail(breaker, 2)
  expect(breaker.whyDown('a')).toBeUndefined()
  fail(breaker, 1)
  expect([breaker.whyDown('a'), breaker.whyDown('b')]).toEqual([outage, undefined])
  vi.advanceTimersByTime(1000)
  expect(breaker.whyDown('a')).toBeUndefined()
  fail(breaker, 1)
  expect(breaker.whyDown('a')).toBe(outage)
})

test('patient work waits out two outages, and gives up at the third', async () => {
  const [recover, onDown] = [vi.fn(async () => {}), vi.fn()]
  const breaker = new Breaker({ failures: 2, recover, onDown })
  for (let round = 0; round < 2; round++) {
    fail(breaker, 7)
    await breaker.ready('a')
    expect(breaker.whyDown('a')).toBeUndefined()
  }
  fail(breaker, 7)
  breaker.succeeded('a')
  expect([recover.mock.calls.length, onDown.mock.calls, breaker.whyDown('a')]).toEqual([2, [['a', outage]], outage])
})

test('patient work gives up on a provider that does not recover, or that refuses it three times', async () => {
  const lasting = { code: 'timeout', message: 'it never answered' }
  const rule = { failures: 5, recover: () => Promise.reject(lasting) }
  const [down, refusing] = [new Breaker(rule), new Breaker(rule)]
  fail(down, 5)
  await down.ready('a')
  fail(refusing, 3, refusal)
  expect([down.whyDown('a'), refusing.whyDown('a')]).toEqual([lasting, refusal])
})
