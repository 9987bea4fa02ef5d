import { expect, test, vi } from 'vitest'
import { makeCar, manyCids } from '../doubles/cars.js'
import { isListParts, partsIn, refuseInXml, startS3 } from '../doubles/s3.js'
import { collect, seededBytes } from '../support/files.js'
import { garageBin, startGarage } from '../support/garage.js'
import { minioBin, startMinio } from '../support/minio.js'
import { openPinner } from '../support/pinner.js'
import { locationOf, testColdCopy } from './cold-copy.ts'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall, providerFor } from './harness.ts'

const lacks = ['kubo', 'wrong-root', 'quota', 'seed']

describeProvider('s3 at MinIO', {
  start: () => startS3(startMinio),
  skip: !minioBin,
  lacks,
  more(context) {
    testBucket(context)

    test('in a versioned bucket a removed root is gone, its old version is left, and it can be sent again', async () => {
      const { backend } = context.double
      const { bucket } = await backend.makeBucket()
      const body = '<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>'
      await backend.request('PUT', `/${bucket}?versioning=`, { body })
      const [provider, car] = [await providerFor(context.double, { bucket }), makeCar('versioned')]
      await provider.put(car, newCall())
      await provider.remove(car.cid, newCall())
      expect([await provider.status(car.cid, newCall()), await gather(provider.list(newCall()))]).toEqual([
        undefined,
        [],
      ])
      expect(await (await backend.request('GET', `/${bucket}?versions=`)).text()).toContain(`<Size>${car.size}</Size>`)
      expect((await provider.put(car, newCall())).state).toBe('pinned')
    })
  },
})
describeProvider('s3 at Garage', { start: () => startS3(startGarage), skip: !garageBin, lacks, more: testBucket })

function testBucket(context) {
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
    expect(partsIn(double.requests.slice(before))).toEqual(['2'])
    expect((await collect(provider.readCar(car.cid, newCall()))).equals(car.bytes)).toBe(true)

    const block = car.blockList[7]
    const asked = double.requests.length
    await provider.readBlock(block.cid, newCall({ root: car.cid, location: locationOf(car, block) }))
    expect(double.requests.slice(asked)).toMatchObject([{ status: 206 }])
  })

  const refuseListParts = (reply) => context.double.inject('reply', { on: isListParts, times: 100, reply })

  test.each([
    refuseInXml({ status: 403, message: 'Access Denied', reason: 'AccessDenied' }),
    { status: 405, text: '<html><title>Not Allowed</title></html>' },
    { status: 404, text: '' },
  ])('resumes as well when listing its parts gives $status', async (reply) => {
    const { provider, double } = context
    const [car, call] = [large(`refused ${reply.status}`), newCall()]
    await interrupt(car, call)
    refuseListParts(reply)
    const before = double.requests.length
    await provider.put(car, call)
    expect(partsIn(double.requests.slice(before))).toEqual(['2'])
    expect((await collect(provider.readCar(car.cid, newCall()))).equals(car.bytes)).toBe(true)
  })

  test.each([
    ['an upload that was dropped', (car) => context.provider.remove(car.cid, newCall())],
    [
      'a part that the server lacks',
      (_, call) => call.saveCheckpoint(call.checkpoint.replace(/\b[\da-f]{32}\b/, '0'.repeat(32))),
    ],
  ])('starts anew when it cannot list parts, and its checkpoint names %s', async (title, spoil) => {
    const [car, call] = [large(title), newCall()]
    await interrupt(car, call)
    await spoil(car, call)
    refuseListParts({ status: 403, text: '' })
    const put = vi.fn(() => context.provider.put(car, call))
    expect(await call.retry(put)).toMatchObject({ state: 'pinned', size: car.size })
    expect(put.mock.calls.length).toBeLessThanOrEqual(2)
  })

  test('serves as the store, with a key that may list neither parts nor uploads', async () => {
    const { url: endpoint, bucket, accessKeyId, secretAccessKey } = context.double.config
    const store = { url: `s3://${bucket}/store`, endpoint, accessKeyId, secretAccessKey }
    const pinner = await openPinner({ store })
    const on = (request) => isListParts(request) || (request.method === 'GET' && request.query.has('uploads'))
    context.double.inject('reply', { on, times: 100, reply: { status: 403, text: '' } })
    const fault = context.double.inject('drop', { on: /partNumber=2/ })
    const bytes = seededBytes(9_000_000)
    const pin = await pinner.pin(bytes)
    await fault.reached
    expect((await collect(pinner.get(pin.cid))).equals(bytes)).toBe(true)
  })

  test.each(['SegmentsLimitExceeded', 'BandwidthLimitExceeded'])("takes Storj's %s for a quota", async (reason) => {
    const reply = refuseInXml({ status: 403, message: 'You have reached a limit of your project.', reason })
    context.double.inject('reply', { reply })
    const error = await failureOf(context.provider.put(makeCar(reason), newCall()))
    expect(error).toMatchObject({ code: 'quota_exceeded', retryable: false })
  })

  test('drops the parts of an unfinished upload when its root is removed', async () => {
    const { provider, double } = context
    const car = large('abandoned')
    const listing = `/${double.config.bucket}?uploads=&prefix=cold/cars/${car.cid}.car`
    const unfinished = async () => (await double.backend.request('GET', listing)).text()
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
}
