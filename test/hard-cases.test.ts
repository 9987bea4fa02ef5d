// What has broken other tools at a provider, each through the whole of a pin and against a double with a real Kubo.
import * as dagPb from '@ipld/dag-pb'
import { UnixFS } from 'ipfs-unixfs'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { carOf, makeBlock, makeCar, manyCids } from './doubles/cars.js'
import { startDouble } from './doubles/index.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { listOf, openPinner } from './support/pinner.js'

describe.skipIf(!kuboBin)('hard cases at providers', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())

  async function start(type, { options, config, retry, others } = {}) {
    const double = await startDouble(type, kubo, options)
    onTestFinished(() => double.stop())
    const providers = { remote: { ...double.config, ...config }, ...others }
    const pinner = await openPinner({ providers, retry })
    const pin = async (car) => (await pinner.pinCar(car.read()))[0]
    return { double, pinner, pin }
  }
  const exported = async (cid) => Buffer.from(await (await kubo.rpc('dag/export', { arg: cid })).arrayBuffer())

  test.each(['storj', 'web3storage'])('an unsharded folder over the block limit of %s is not sent', async (type) => {
    const file = makeBlock(Buffer.from('the same in every file'))
    const Links = Array.from({ length: 5000 }, (_, index) => ({
      Name: String(index).padStart(200, '0'),
      Hash: file.cid,
      Tsize: file.bytes.length,
    }))
    const folder = makeBlock(dagPb.encode({ Data: new UnixFS({ type: 'directory' }).marshal(), Links }), dagPb.code, 0)
    const { double, pin } = await start(type)
    const { cid, copies } = await pin(carOf([folder, file]))
    expect(cid).toBe(folder.cid.toString())
    expect(copies).toMatchObject([{ state: 'failed', errorCode: 'limit_exceeded' }])
    expect(copies[0].error).toMatch(new RegExp(`block ${cid} is .*${folder.bytes.length} bytes.*1048576 bytes`))
    expect(double.requests.filter(({ isUpload }) => isUpload)).toEqual([])
  })

  test.each(['pinata', 'storj', 'web3storage', 'pinion'])(
    'a CAR that %s stored without its answer arriving is not sent again',
    async (type) => {
      const car = makeCar(`late at ${type}`)
      const { double, pin } = await start(type)
      double.inject('drop-answer')
      expect((await pin(car)).copies).toMatchObject([{ state: 'pinned', preexisting: false }])
      expect([double.uploads.length, await double.roots()]).toEqual([1, [car.cid]])
    },
  )

  test('a DAG whose second CAR was lost is not pinned, and a rerun finishes it', async () => {
    const car = makeCar('two parts', { leaves: 4, leafSize: 100_000 })
    const config = { partSize: '250kB' }
    const { double, pin } = await start('web3storage', { config, retry: { confirmTimeout: 100 } })
    double.inject('lose', { skip: 1 })
    expect(await pin(car)).toMatchObject({ state: 'failed', copies: [{ state: 'failed', errorCode: 'timeout' }] })
    expect((await pin(car)).state).toBe('pinned')
    expect((await exported(car.cid)).equals(car.bytes)).toBe(true)
  })

  test.each([
    ['in one second', 50, 11],
    ['at the very same time', 0, undefined],
  ])('11 pins made %s, in pages of 10, are all listed or the migration fails', async (_, gapMs, listed) => {
    const others = { target: { type: 'kubo', url: kubo.url } }
    const { double, pinner } = await start('pinion', { options: { maxPage: 10 }, others })
    double.seed(manyCids(11).map((cid, index) => ({ cid, created: new Date(1.7e12 + index * gapMs) })))
    if (listed) {
      expect((await listOf(pinner.listProvider('remote'))).map(({ cid }) => cid).sort()).toEqual(manyCids(11).sort())
    } else {
      await expect(pinner.migrate({ from: 'remote', to: ['target'] })).rejects.toThrow('its pages reach only 10')
    }
  })

  test.each(['pinata', 'storj', 'web3storage', 'pinion'])(
    'a Qm root at %s is found and removed as it was sent, whichever way the user spells it',
    async (type) => {
      const car = makeCar(`Qm at ${type}`, { version: 0 })
      const { double, pinner, pin } = await start(type)
      expect((await pin(car)).state).toBe('pinned')
      const other = car.root.toV1()
      expect(await pinner.status(other, { refresh: true })).toMatchObject([{ providers: [{ state: 'pinned' }] }])
      expect((await pinner.pinCid(other, { name: 'other spelling' })).state).toBe('pinned')
      expect(double.uploads).toHaveLength(1)
      expect((await pinner.unpin(other)).copies).toMatchObject([{ outcome: 'removed' }])
      expect(await double.roots()).toEqual([])
    },
  )

  test.each(['psa', 'pinata', 'pinion'])(
    'a pin that failed on quota at %s goes through once that is raised',
    async (type) => {
      const car = makeCar(`quota at ${type}`)
      // A service that pins by CID needs a node to fetch from, and calls a second request a duplicate.
      const others = type === 'psa' ? { node: { type: 'kubo', url: kubo.url } } : {}
      const { double, pin } = await start(type, { others })
      double.quota = 0
      expect((await pin(car)).copies[0]).toMatchObject({
        state: 'failed',
        error: expect.stringMatching(/quota|limit/i),
      })
      double.quota = Number.POSITIVE_INFINITY
      expect((await pin(car)).state).toBe('pinned')
      expect(double.pins.map(({ cid, state }) => [cid, state])).toEqual([[car.cid, 'pinned']])
    },
  )
})
