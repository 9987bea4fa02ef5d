import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseFilter, parseTime } from './pin-filter.ts'

test.each([
  ['after', '2030-01-31T12:00:00Z', '2030-01-31T12:00:00.000Z'],
  ['after', '2030-01-31t12:00:00.1239z', '2030-01-31T12:00:00.123Z'],
  ['before', '2030-01-31T12:00:00.123000001Z', '2030-01-31T12:00:00.124Z'],
  ['before', '2030-01-31T12:00:00.123000000Z', '2030-01-31T12:00:00.123Z'],
  ['before', '2030-01-31T12:00:00.5 02:00', '2030-01-31T10:00:00.500Z'],
])('%s=%s is %s', (parameter, given, expected) => {
  expect(parseTime(parameter, given).toISOString()).toBe(expected)
})

test('any query gives a filter or a clear refusal', () => {
  const time = fc.oneof(fc.string(), fc.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/))
  const list = fc.array(fc.oneof(fc.string(), fc.constant('pinned')))
  const query = fc.record(
    { cid: list, status: list, before: time, meta: fc.oneof(fc.json(), fc.string()) },
    { requiredKeys: [] },
  )
  const property = fc.property(query, (given) => {
    let outcome: unknown
    try {
      const { before = 0, meta = {} } = parseFilter(given)
      outcome = !Number.isNaN(Number(before)) && Object.values(meta).every((value) => typeof value === 'string')
    } catch (error) {
      outcome = error.code
    }
    expect([true, 'invalid_argument']).toContain(outcome)
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})
