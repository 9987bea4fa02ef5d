import { expect, test } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { describeProvider } from './conformance.ts'
import { exported, failureOf, newCall, providerFor } from './harness.ts'

describeProvider('web3storage', {
  start: (kubo) => startDouble('web3storage', kubo, { maxRequest: 600_000 }),
  partSize: 250_000,
  more(context) {
    /** Four parts of two leaves each. */
    async function splitUpload(seed) {
      const { double, kubo } = context
      const car = makeCar(seed, { leaves: 8, leafSize: 100_000 })
      const provider = await providerFor(double, { partSize: '250kB' })
      const call = newCall()
      return {
        car,
        put: () => provider.put(car, call),
        parts: () => double.uploads.filter(({ cid }) => cid === car.cid).length,
        state: async () => (await provider.status(car.cid, newCall()))?.state,
        isWhole: async () => (await exported(kubo, car.cid)).equals(car.bytes),
      }
    }

    test('a DAG over the size of a request goes as several CARs', async () => {
      const { car, put, parts, state, isWhole } = await splitUpload('split')
      expect((await failureOf(context.provider.put(car, newCall()))).code).toBe('limit_exceeded')
      await put()
      expect([parts(), await state(), await isWhole()]).toEqual([4, 'pinned', true])
    })

    test('a split upload resumes at the part where it stopped', async () => {
      const { put, parts, state, isWhole } = await splitUpload('resumed')
      context.double.inject('drop', { skip: 2 })
      await failureOf(put())
      expect([parts(), await state()]).toEqual([2, 'accepted'])
      await put()
      expect([parts(), await state(), await isWhole()]).toEqual([4, 'pinned', true])
    })

    test('it starts again if the earlier parts have been removed', async () => {
      const { car, put, parts, state } = await splitUpload('removed')
      context.double.inject('error', { skip: 2 })
      await failureOf(put())
      await context.double.forget(car.cid)
      await put()
      expect([parts(), await state()]).toEqual([6, 'pinned'])
    })

    test('a DAG whose second part was lost is not pinned, and the next upload finishes it', async () => {
      const { put, state, isWhole } = await splitUpload('lost')
      context.double.inject('lose', { skip: 1 })
      expect([(await put()).state, await state()]).toEqual(['accepted', 'accepted'])
      await put()
      expect([await state(), await isWhole()]).toEqual(['pinned', true])
    })

    test('a 404 for one upload is checked before it means "absent"', async () => {
      const car = makeCar('flaky lookup')
      await context.provider.put(car, newCall())
      context.double.inject('error', { on: /uploads\/\w/, status: 404 })
      expect((await context.provider.status(car.cid, newCall())).state).toBe('pinned')
    })

    test('an API token cannot remove an upload, and the error says what can', async () => {
      const car = makeCar('kept')
      const provider = await providerFor(context.double, { token: context.double.apiToken })
      await provider.remove(car.cid, newCall())
      await provider.put(car, newCall())
      const error = await failureOf(provider.remove(car.cid, newCall()))
      expect(error).toMatchObject({
        code: 'forbidden',
        retryable: false,
        hint: expect.stringContaining('login session'),
      })
    })
  },
})
