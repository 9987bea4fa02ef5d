import { expect, test } from 'vitest'
import { importCar } from '../doubles/backend.js'
import { makeCar } from '../doubles/cars.js'
import { startFilebase } from '../doubles/filebase.js'
import { partsIn } from '../doubles/s3.js'
import { kuboBin } from '../support/kubo.js'
import { minioBin } from '../support/minio.js'
import { describeProvider } from './conformance.ts'
import { exported, failureOf, gather, newCall, providerFor } from './harness.ts'

describeProvider('filebase', {
  start: startFilebase,
  skip: !kuboBin || !minioBin,
  more(context) {
    test('imports a CAR that was sent in parts', async () => {
      const car = makeCar('parts', { leaves: 9, leafSize: 1_000_000 })
      expect(await context.provider.put(car, newCall())).toMatchObject({ cid: car.cid, state: 'pinned' })
      expect((await exported(context.kubo, car.cid)).equals(car.bytes)).toBe(true)
    })

    async function interrupted(seed) {
      const [car, call] = [makeCar(seed, { leaves: 6, leafSize: 1_000_000 }), newCall({ name: seed })]
      const provider = await providerFor(context.double, { partSize: '5MiB' })
      context.double.inject('drop', { on: /partNumber=2/ })
      await failureOf(provider.put(car, call))
      return { car, call, provider }
    }

    test('resumes with the part that was lost, though it cannot list parts', async () => {
      const { car, call, provider } = await interrupted('resumed')
      const before = context.double.requests.length
      expect(await provider.put(car, call)).toMatchObject({ cid: car.cid, state: 'pinned' })
      expect(partsIn(context.double.requests.slice(before))).toEqual(['2'])
    })

    test('drops the parts of an unfinished upload when its root is removed', async () => {
      const { car, provider } = await interrupted('abandoned')
      const { minio, config } = context.double
      const listing = `/${config.bucket}?uploads=&prefix=${car.cid}/abandoned`
      const unfinished = async () => (await minio.request('GET', listing)).text()
      expect(await unfinished()).toContain('<UploadId>')
      await provider.remove(car.cid, newCall())
      expect(await unfinished()).not.toContain('<UploadId>')
    })

    test.each(['site', '..', 'a/../b'])('keeps both roots that are named %s', async (name) => {
      const cars = [makeCar(`old ${name}`), makeCar(`new ${name}`)]
      for (const car of cars) await context.provider.put(car, newCall({ name }))
      const named = (await gather(context.provider.list(newCall()))).filter((pin) => pin.name === name)
      expect(named.map(({ cid }) => cid).sort()).toEqual(cars.map(({ cid }) => cid).sort())
    })

    test('does not call an import that is under way pinned', async () => {
      const car = makeCar('importing')
      await context.provider.put(car, newCall())
      context.double.pins.at(-1).state = 'pinning'
      expect((await context.provider.status(car.cid, newCall())).state).toBe('accepted')
    })

    test('finds, lists and removes an upload that the Pinning Service API does not show', async () => {
      const { provider, double } = context
      const car = makeCar('unlisted')
      await provider.put(car, newCall({ name: 'unlisted' }))
      double.pins.at(-1).isUnlisted = true
      expect((await provider.status(car.cid, newCall())).state).toBe('pinned')
      expect((await gather(provider.list(newCall()))).filter(({ cid }) => cid === car.cid)).toMatchObject([
        { name: 'unlisted' },
      ])
      await provider.remove(car.cid, newCall())
      expect(await double.roots()).not.toContain(car.cid)
    })

    test('pins by CID, and finds and removes a pin that another tool made', async () => {
      const { provider, double, kubo } = context
      const [car, { cid }] = [makeCar('by cid'), makeCar('foreign')]
      await importCar(kubo, [car.bytes], { pin: false })
      await provider.pinByCid(car.cid, newCall({ name: 'fetched' }))
      expect(await provider.status(car.cid, newCall())).toMatchObject({ state: 'pinned', name: 'fetched' })
      double.seed([{ cid, name: 'photos/100%.jpg' }])
      expect(await provider.status(cid, newCall())).toMatchObject({ state: 'pinned', name: 'photos/100%.jpg' })
      await provider.remove(cid, newCall())
      expect(await double.roots()).not.toContain(cid)
    })
  },
})
