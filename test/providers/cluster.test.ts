import { expect, onTestFinished, test } from 'vitest'
import { importCar } from '../doubles/backend.js'
import { makeCar } from '../doubles/cars.js'
import { startCluster } from '../doubles/cluster.js'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall, providerFor, untilPinned } from './harness.ts'

describeProvider('cluster', {
  start: startCluster,
  lacks: ['quota', 'parts'],
  more(context) {
    const { cid } = makeCar('tracked')

    test.each([
      [['pinned', 'pin_error', 'remote'], 'pinned'],
      [['pin_queued', 'pin_error'], 'accepted'],
      [['cluster_error', 'remote'], 'accepted'],
      [['pin_error', 'unexpectedly_unpinned', 'remote'], 'failed'],
      [['unpinning', 'pinned'], undefined],
      [['unpinned', 'unpinned'], undefined],
      [['unpinned', 'remote'], 'accepted'],
      [['unpinned', 'pin_error'], 'accepted'],
    ])('reads the peers %j as %s', async (statuses, state) => {
      const json = { cid: { '/': cid }, peer_map: { ...statuses.map((status) => ({ status })) } }
      context.double.inject('reply', { on: 'any', reply: { json } })
      expect((await context.provider.status(cid, newCall()))?.state).toBe(state)
    })

    test.each([
      [{ id: 'peer-a', cluster_peers: ['peer-b', 'peer-a'] }, 'cluster:peer-a'],
      [{ id: 'peer-b', cluster_peers: ['peer-b', 'peer-a'] }, 'cluster:peer-a'],
      [{ id: 'peer-c', cluster_peers: null }, 'cluster:peer-c'],
      [{ id: '', cluster_peers: [7] }, undefined],
    ])('a peer that says %j is at the place %s', async (json, place) => {
      context.double.inject('reply', { on: /GET \/id$/, reply: { json } })
      expect(await context.provider.place(newCall())).toBe(place)
    })

    test('a peer that is catching up does not hide a pin that another holds', async () => {
      const { provider, double } = context
      const car = makeCar('lagging')
      await provider.put(car, newCall())
      double.pins.at(-1).isLagging = true
      expect((await provider.status(car.cid, newCall()))?.state).toBe('pinned')
      expect(await gather(provider.list(newCall()))).toContainEqual(expect.objectContaining({ cid: car.cid }))
    })

    test('an empty list is an outage while the cluster has pins, and otherwise an empty account', async () => {
      const double = await startCluster(context.kubo)
      onTestFinished(() => double.stop())
      const provider = await providerFor(double)
      expect(await gather(provider.list(newCall()))).toEqual([])
      double.seed([{ cid }])
      double.inject('nodes-down', { on: /GET \/pins$/, times: 100 })
      expect(await failureOf(gather(provider.list(newCall())))).toMatchObject({ code: 'unreachable', retryable: true })
    })

    test('fails a list whose trailer holds an error', async () => {
      context.double.inject('trailer', { on: 'any' })
      expect((await failureOf(gather(context.provider.list(newCall())))).message).toContain('a peer left')
    })

    test('does not take a stray 404 for a removal', async () => {
      context.double.inject('error', { on: 'any', status: 404, message: 'not found' })
      expect((await failureOf(context.provider.remove(cid, newCall()))).message).toContain('404')
    })

    test('pins by CID with its replication factors, and reads a block back', async () => {
      const { double, kubo } = context
      const provider = await providerFor(double, { replicationMin: 2, replicationMax: 3 })
      const car = makeCar('by cid')
      await importCar(kubo, [car.bytes], { pin: false })
      await provider.pinByCid(car.cid, newCall({ origins: ['/ip4/127.0.0.1/tcp/9'] }))
      expect(String(double.requests.at(-1).query)).toBe('replication-min=2&replication-max=3')
      await untilPinned(provider, car.cid)
      const block = car.blockList[1]
      expect(Buffer.compare(await provider.readBlock(block.cid, newCall({ root: car.cid })), block.bytes)).toBe(0)
    })

    test('gives the addresses of the peers that answer', async () => {
      const text = '{"ipfs":{"addresses":["/a","/b"]}}\n{"ipfs":{"addresses":null}}\n'
      context.double.inject('reply', { on: /peers/, reply: { text } })
      expect(await context.provider.origins(newCall())).toEqual(['/a', '/b'])
    })
  },
})
