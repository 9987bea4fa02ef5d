import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { base32upper } from 'multiformats/bases/base32'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { collect } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeProvider } from './conformance.ts'
import { exported, failureOf, newCall, providerFor } from './harness.ts'

function blockFile(kubo, { cid }) {
  const name = `${base32upper.baseEncode(cid.multihash.bytes)}.data`
  const folder = join(kubo.repo, 'blocks')
  return join(
    folder,
    readdirSync(folder, { recursive: true }).find((path) => path.endsWith(name)),
  )
}

describeProvider('kubo', {
  start: (kubo) => startDouble('kubo', kubo),
  lacks: ['seed', 'parts'],
  more(context) {
    const isWhole = async (car) => (await exported(context.kubo, car.cid)).equals(car.bytes)

    test('put heals a pin that is listed but has lost and corrupt blocks, and keeps its name', async () => {
      const { kubo, provider } = context
      const car = makeCar('damaged', { leaves: 40, leafSize: 500 })
      await provider.put(car, newCall({ name: 'first' }))
      for (const index of [3, 17, 18, 40]) rmSync(blockFile(kubo, car.blockList[index]))
      writeFileSync(blockFile(kubo, car.blockList[9]), 'rot')

      expect((await provider.status(car.cid, newCall())).state).toBe('pinned')
      expect(await provider.readBlock(car.blockList[3].cid, newCall())).toBeUndefined()
      expect(await provider.readBlock(car.blockList[4].cid, newCall())).toEqual(car.blockList[4].bytes)
      expect((await failureOf(collect(provider.readCar(car.cid, newCall())))).code).toBe('not_found')

      await provider.put(car, newCall({ name: 'second' }))
      expect(await isWhole(car)).toBe(true)
      expect(await provider.status(car.cid, newCall())).toMatchObject({ state: 'pinned', name: 'first' })
    })

    test('a new pin restores blocks that were lost from under another', async () => {
      const [old, newer] = [4, 6].map((leaves) => makeCar('lost under', { leaves }))
      await context.provider.put(old, newCall())
      for (const block of old.blockList.slice(1)) rmSync(blockFile(context.kubo, block))
      await context.provider.put(newer, newCall())
      expect([await isWhole(old), await isWhole(newer)]).toEqual([true, true])
    })

    test('a corrupt block that another pin shares is named, and both stay pinned', async () => {
      const { kubo, provider } = context
      const cars = [2, 3].map((leaves) => makeCar('rot shared', { leaves }))
      for (const car of cars) await provider.put(car, newCall())
      const file = blockFile(kubo, cars[0].blockList[1])
      const original = readFileSync(file)
      writeFileSync(file, 'rot')
      const error = await failureOf(provider.put(cars[0], newCall()))
      expect(error).toMatchObject({
        code: 'invalid_block',
        message: expect.stringContaining(`${cars[0].blockList[1].cid}`),
      })
      for (const car of cars) expect((await provider.status(car.cid, newCall())).state).toBe('pinned')
      writeFileSync(file, original)
    })

    test('a large named upload survives a garbage collection just after its import', async () => {
      const { provider, double, kubo } = context
      const car = makeCar('large', { leaves: 17, leafSize: 2 ** 20 })
      const [naming, before] = [double.inject('pause', { on: /pin\/add/ }), double.uploads.length]
      const sending = provider.put(car, newCall({ name: 'large' }))
      await naming.reached
      await (await kubo.rpc('repo/gc')).text()
      naming.release()
      await sending
      expect(double.uploads.length - before).toBe(1)
      expect(await provider.status(car.cid, newCall())).toMatchObject({ state: 'pinned', name: 'large' })
      expect(await isWhole(car)).toBe(true)
    })

    test.each([
      [
        'a trailer',
        { stream: ['\n'], trailers: () => ({ 'x-stream-error': 'no space left on device' }) },
        'quota_exceeded',
      ],
      ['PinErrorMsg', { json: { Root: { Cid: { '/': 'x' }, PinErrorMsg: 'it went wrong' } } }, 'remote_error'],
      ['no root', { json: { Stats: {} } }, 'remote_error'],
    ])('a 200 with %s is a failure', async (title, reply, code) => {
      context.double.inject('reply', { reply })
      expect((await failureOf(context.provider.put(makeCar(title), newCall()))).code).toBe(code)
    })

    test('a 404 from something that is not the RPC API does not mean "absent"', async () => {
      context.double.inject('reply', { on: 'any', reply: { status: 404, text: '404 page not found' } })
      expect((await failureOf(context.provider.status(makeCar('x').cid, newCall()))).code).toBe('remote_error')
    })

    test('an offline node fails a pin by CID of content that it lacks', async () => {
      expect((await context.provider.pinByCid(makeCar('nowhere').cid, newCall())).state).toBe('failed')
    })
  },
})

describe.skipIf(!kuboBin)('kubo, in a swarm of two on loopback', () => {
  let nodes, holder, fetcher, origins
  beforeAll(async () => {
    nodes = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
    ;[holder, fetcher] = await Promise.all(nodes.map(({ url }) => providerFor({ config: { type: 'kubo', url } })))
    origins = await holder.origins(newCall())
  })
  afterAll(() => Promise.all(nodes.map((node) => node.stop())))

  test('fetchCar and pinByCid dial the origins, while readCar and readBlock stay off the network', async () => {
    const [fetched, pinned] = [makeCar('fetched'), makeCar('pinned')]
    for (const car of [fetched, pinned]) await holder.put(car, newCall())
    const call = newCall({ origins: ['not an address', ...origins], name: 'by cid' })
    expect((await collect(fetcher.fetchCar(fetched.cid, call))).equals(fetched.bytes)).toBe(true)
    expect(await fetcher.status(fetched.cid, newCall())).toBeUndefined()

    expect(await fetcher.readBlock(pinned.root, newCall())).toBeUndefined()
    expect((await failureOf(collect(fetcher.readCar(pinned.cid, newCall())))).code).toBe('not_found')
    expect(await fetcher.pinByCid(pinned.cid, call)).toMatchObject({ cid: pinned.cid, state: 'pinned' })
    expect(await fetcher.status(pinned.cid, newCall())).toMatchObject({ name: 'by cid' })
    expect((await exported(nodes[1], pinned.cid)).equals(pinned.bytes)).toBe(true)
  })

  test('a search that finds nothing times out', async () => {
    const impatient = await providerFor({ config: { type: 'kubo', url: nodes[1].url, stallTimeout: 800 } })
    const error = await failureOf(impatient.pinByCid(makeCar('nobody has this').cid, newCall()))
    expect(error).toMatchObject({ code: 'timeout', retryable: true })
  })

  test('setBootstrap replaces the list, and a bad address changes nothing', async () => {
    const listed = async () => (await (await nodes[1].rpc('bootstrap/list')).json()).Peers ?? []
    const other = origins[0].replace('/tcp/', '/udp/').replace('/p2p/', '/quic-v1/p2p/')
    await fetcher.setBootstrap([other], newCall())
    await fetcher.setBootstrap([origins[0]], newCall())
    await expect(fetcher.setBootstrap([other, 'nonsense'], newCall())).rejects.toThrow('bootstrap/add')
    expect(await listed()).toEqual([origins[0]])
    await fetcher.setBootstrap([], newCall())
    expect(await listed()).toEqual([])
  })
})
