import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect } from '../../util/collect.ts'
import { pageByTime } from './page-by-time.ts'

const services = fc.record({
  times: fc.array(fc.nat(12), { maxLength: 60, size: 'max' }),
  unit: fc.constantFrom(1, 250, 1000),
  perPage: fc.integer({ min: 1, max: 12 }),
  before: fc.constantFrom('exclusive', 'inclusive', 'ignored'),
})

test('every pin is listed once, or the listing fails, and it fails only when it must', async () => {
  const property = fc.asyncProperty(services, async ({ times, unit, perPage, before }) => {
    const pins = times
      .map((time, id) => ({ id: `${id}`, cid: `${id}`, state: 'pinned', created: new Date(1.7e12 + time * unit) }))
      .sort((a, b) => b.created - a.created)
    const readPage = async (cursor) => {
      const limit = cursor && before !== 'ignored' ? Date.parse(cursor) + Number(before === 'inclusive') : Infinity
      const found = pins.filter(({ created }) => created < limit)
      return { count: found.length, pins: found.slice(0, perPage) }
    }
    const largestTie = Math.max(0, ...times.map((time) => times.filter((other) => other === time).length))
    const listing = collect(pageByTime('service', readPage))
    if ((before === 'ignored' ? pins.length : largestTie) > perPage) await expect(listing).rejects.toThrow('reach only')
    else expect(await listing).toEqual(pins)
  })
  await fc.assert(property, { seed: 1, numRuns: 800 })
})
