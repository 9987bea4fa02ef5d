import { expect, onTestFinished, test } from 'vitest'
import { createPinion, pinionEndpoints } from '../../packages/core/src/providers/adapters/pinion.ts'
import { importCar } from '../doubles/backend.js'
import { makeCar, manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall, providerFor, untilPinned } from './harness.ts'

test('by default the token goes to the host that takes access tokens, and to no gateway', async () => {
  expect((await providerFor({ config: { type: 'pinion', token: 't' } })).gateway).toBeUndefined()
  expect(pinionEndpoints(undefined)).toEqual({
    upload: 'https://helium.pinion.build/upload/pat/v1',
    pinning: 'https://helium.pinion.build/pinning/pat/v1',
  })
})

describeProvider('pinion', {
  start: (kubo) => startDouble('pinion', kubo),
  lacks: ['parts'],
  more(context) {
    async function listInPagesOfTen(createdAt, count) {
      const double = await startDouble('pinion', context.kubo, { maxPage: 10 })
      onTestFinished(() => double.stop())
      double.seed(manyCids(count).map((cid, index) => ({ cid, created: new Date(1.7e12 + createdAt(index)) })))
      return (await gather((await providerFor(double)).list(newCall()))).map(({ cid }) => cid).sort()
    }

    test("pins, finds and removes at the hosted service's paths", async () => {
      const double = await startDouble('pinion', context.kubo, { hosted: true })
      onTestFinished(() => double.stop())
      const { upload, pinning } = pinionEndpoints(undefined)
      const atDouble = (address) => double.url + new URL(address).pathname
      const provider = createPinion('remote', double.config, { upload: atDouble(upload), pinning: atDouble(pinning) })
      const car = makeCar('hosted')
      await provider.put(car, newCall())
      await untilPinned(provider, car.cid)
      await provider.remove(car.cid, newCall())
      expect(double.pins).toEqual([])
    })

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
