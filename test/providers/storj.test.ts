import { expect, onTestFinished, test } from 'vitest'
import { makeCar, manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { describeProvider } from './conformance.ts'
import { failureOf, newCall, providerFor } from './harness.ts'

describeProvider('storj', {
  start: (kubo) => startDouble('storj', kubo),
  lacks: ['names', 'parts'],
  more(context) {
    async function largeAccount() {
      const double = await startDouble('storj', context.kubo)
      onTestFinished(() => double.stop())
      const held = manyCids(500, 'held')
      double.seed(held.map((cid) => ({ cid })))
      const listings = () => double.requests.filter(({ path }) => path.endsWith('pin/ls')).length
      return { double, held, listings, provider: await providerFor(double) }
    }

    test.each([
      'dag/import?pin-roots=true',
      'dag/import?stats=false',
      'pin/ls?type=recursive',
      'pin/rm?recursive=true',
    ])('the double refuses %s', async (route) => {
      const { url, username, password } = context.double.config
      const headers = { authorization: `Basic ${btoa(`${username}:${password}`)}` }
      expect((await fetch(`${url}/api/v0/${route}`, { method: 'POST', headers })).status).toBe(400)
    })

    test('asking about many new roots costs one listing', async () => {
      const { provider, listings } = await largeAccount()
      for (const cid of manyCids(1000, 'new')) expect(await provider.status(cid, newCall())).toBeUndefined()
      expect(listings()).toBe(1)
    })

    test('calls that wait together share a listing', async () => {
      const { provider, listings, held } = await largeAccount()
      const pins = await Promise.all(held.map((cid) => provider.status(cid, newCall())))
      expect(pins.filter(Boolean)).toHaveLength(500)
      expect(listings()).toBe(2)
    })

    test('neither "pinned" nor the fate of an unanswered upload comes from memory', async () => {
      const { provider, double, held } = await largeAccount()
      expect((await provider.status(held[0], newCall())).state).toBe('pinned')
      const car = makeCar('cut off')
      double.inject('drop-answer')
      await failureOf(provider.put(car, newCall()))
      expect((await provider.status(car.cid, newCall())).state).toBe('pinned')
      await double.forget(held[0])
      expect(await provider.status(held[0], newCall())).toBeUndefined()
    })
  },
})
