import { expect, test } from 'vitest'
import { makeCar, manyCids } from '../doubles/cars.js'
import { startS3 } from '../doubles/s3.js'
import { collect } from '../support/files.js'
import { minioBin } from '../support/minio.js'
import { locationOf, testColdCopy } from './cold-copy.ts'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall, providerFor } from './harness.ts'

describeProvider('s3', {
  start: startS3,
  skip: !minioBin,
  lacks: ['kubo', 'wrong-root', 'quota', 'seed'],
  more(context) {
    testColdCopy(context, (name, bytes) => context.double.write(`cold/cars/${name}`, bytes))

    const large = (seed) => makeCar(seed, { leaves: 11, leafSize: 2 ** 20 })
    async function interrupt(car, call) {
      const provider = await providerFor(context.double, { partSize: '5MiB' })
      context.double.inject('drop', { on: /partNumber=2/ })
      expect((await failureOf(provider.put(car, call))).retryable).toBe(true)
    }

    test('resumes from its checkpoint with only the part that was lost', async () => {
      const { provider, double } = context
      const [car, call] = [large('resumed'), newCall({ name: 'large' })]
      await interrupt(car, call)
      expect(await provider.status(car.cid, newCall())).toBeUndefined()
      const before = double.requests.length
      expect(await provider.put(car, call)).toMatchObject({ state: 'pinned', name: 'large', size: car.size })
      expect(double.requests.slice(before).flatMap(({ query }) => query.get('partNumber') ?? [])).toEqual(['2'])
      expect((await collect(provider.readCar(car.cid, newCall()))).equals(car.bytes)).toBe(true)

      const block = car.blockList[7]
      const asked = double.requests.length
      await provider.readBlock(block.cid, newCall({ root: car.cid, location: locationOf(car, block) }))
      expect(double.requests.slice(asked)).toMatchObject([{ status: 206 }])
    })

    test('drops the parts of an unfinished upload when its root is removed', async () => {
      const { provider, double } = context
      const car = large('abandoned')
      const listing = `/${double.config.bucket}?uploads=&prefix=cold/cars/${car.cid}.car`
      const unfinished = async () => (await double.minio.request('GET', listing)).text()
      await interrupt(car, newCall())
      expect(await unfinished()).toContain('<UploadId>')
      await provider.remove(car.cid, newCall())
      expect(await unfinished()).not.toContain('<UploadId>')
    })

    test('lists every CAR through failing requests', async () => {
      const cids = manyCids(40)
      await Promise.all(cids.map((cid) => context.double.write(`cold/cars/${cid}.car`, 'seeded')))
      context.double.inject('error', { on: 'any' })
      context.double.inject('drop', { on: 'any', skip: 20, times: 3 })
      const listed = (await gather(context.provider.list(newCall()))).map(({ cid }) => cid)
      expect(listed.filter((cid) => cids.includes(cid))).toEqual(cids.sort())
    })

    test('does not take a missing bucket for an empty one', async () => {
      const provider = await providerFor(context.double, { bucket: 'no-such-bucket' })
      expect((await failureOf(provider.status(makeCar('any').cid, newCall()))).code).toBe('invalid_config')
      expect((await failureOf(gather(provider.list(newCall())))).message).toContain('no-such-bucket')
    })
  },
})
