import { expect, onTestFinished, test } from 'vitest'
import { importCar } from '../doubles/backend.js'
import { makeCar, manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall, providerFor, untilPinned } from './harness.ts'

describeProvider('pinion', {
  start: (kubo) => startDouble('pinion', kubo),
  more(context) {
    async function listInPagesOfTen(createdAt, count) {
      const double = await startDouble('pinion', context.kubo, { maxPage: 10 })
      onTestFinished(() => double.stop())
      double.seed(manyCids(count).map((cid, index) => ({ cid, created: new Date(1.7e12 + createdAt(index)) })))
      return (await gather((await providerFor(double)).list(newCall()))).map(({ cid }) => cid).sort()
    }

    test('11 pins in one second are each listed once, in pages of 10', async () => {
      expect(await listInPagesOfTen((index) => index * 50, 11)).toEqual(manyCids(11).sort())
    })

    test('11 pins at the very same time cannot be reached in pages of 10, and the listing fails', async () => {
      expect((await failureOf(listInPagesOfTen(() => 0, 11))).message).toBe(
        'remote has 11 pins, but its pages reach only 10',
      )
    })

    test('a pin by CID that failed on quota can be retried, though the service would call it a duplicate', async () => {
      const { provider, double, kubo } = context
      const car = makeCar('by cid')
      await importCar(kubo, [car.bytes], { pin: false })
      double.quota = 0
      await provider.pinByCid(car.cid, newCall())
      expect(await provider.status(car.cid, newCall())).toMatchObject({
        state: 'failed',
        reason: 'the storage quota is used up',
      })
      double.quota = Number.POSITIVE_INFINITY
      await provider.pinByCid(car.cid, newCall())
      await untilPinned(provider, car.cid)
      expect((await provider.pinByCid(car.cid, newCall())).state).toBe('pinned')
      expect(double.pins.filter(({ cid }) => cid === car.cid)).toHaveLength(1)
    })

    test('removes nothing else when the service ignores the CID filter', async () => {
      const [wanted, other] = manyCids(2)
      const results = [{ requestid: 'other', status: 'pinned', pin: { cid: other } }]
      const before = context.double.requests.length
      context.double.inject('reply', { on: 'any', reply: { json: { count: 1, results } } })
      await context.provider.remove(wanted, newCall())
      expect(context.double.requests.slice(before).map(({ method }) => method)).toEqual(['GET'])
    })
  },
})
