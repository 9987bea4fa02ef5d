import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createApi } from '../../packages/core/src/providers/adapters/api.ts'
import { createPinningService } from '../../packages/core/src/providers/adapters/pinning-service.ts'
import { importCar, readJson } from '../doubles/backend.js'
import { makeCar, manyCids } from '../doubles/cars.js'
import { startPsa } from '../doubles/psa.js'
import { startServer } from '../doubles/server.js'
import { seededBytes, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { describeProvider } from './conformance.ts'
import { exported, failureOf, gather, newCall } from './harness.ts'

describeProvider('psa', {
  start: startPsa,
  lacks: ['put', 'parts'],
  more(context) {
    test('a pin is polled by its request id, so a list that lags does not matter', async () => {
      const { double } = context
      const [{ cid, bytes }, pinner] = [
        makeCar('polled'),
        await openPinner({ providers: { service: double.config }, retry: { confirmTimeout: '3s' } }),
      ]
      await importCar(context.kubo, [bytes], { pin: false })
      const answer = double.inject('no-answer')
      const pinning = pinner.migrate({ list: join(writeTree({ list: cid }), 'list'), to: ['service'] })
      await Promise.race([answer.reached, pinning])
      const record = Object.assign(double.pins.at(-1), { isUnindexed: true })
      const before = double.requests.length
      answer.release()
      await pinning
      expect(await gather(pinner.list())).toMatchObject([{ cid, state: 'pinned' }])
      expect(double.requests.slice(before).map(({ path }) => path)).toEqual([`/pins/${record.id}`])
    })

    test('a token may come with its "Bearer", and a round trip that sent nothing claims no unpin', async () => {
      const { config } = context.double
      const pinner = await openPinner({ providers: { service: { ...config, token: `Bearer ${config.token}` } } })
      const { steps } = await pinner.checkProvider('service', { roundTrip: true })
      expect(steps.map(({ step, outcome }) => `${step} ${outcome}`)).toEqual([
        'credentials ok',
        'pin skipped',
        'unpin skipped',
      ])
    })

    test('a request id that is gone, failed or of another root gives way to the list', async () => {
      const [cid, other] = manyCids(2, 'by id')
      const [held, failed, stray] = context.double.seed([{ cid }, { cid, state: 'failed' }, { cid: other }])
      for (const id of ['gone', failed.id, stray.id]) {
        expect(await context.provider.status(cid, newCall({ id }))).toMatchObject({ id: held.id, state: 'pinned' })
      }
    })

    test('local addresses neither go to a hosted service, nor come from one', async () => {
      const [local, open] = ['/ip4/127.0.0.1/tcp/9/p2p/QmPeer', '/p2p/QmPeer']
      const [cid] = manyCids(1, 'hosted')
      let sent
      async function handle(request) {
        if (request.method === 'GET') return { json: { count: 0, results: [] } }
        sent = await readJson(request)
        return { json: { requestid: 'a', status: 'queued', pin: { cid }, delegates: [local, open] } }
      }
      const server = await startServer({ handle, isUpload: () => false })
      onTestFinished(() => server.stop())
      const hosted = createPinningService('remote', createApi({ name: 'remote', config: {}, base: server.url }))
      const dial = vi.fn()
      await hosted.pinByCid(cid, newCall({ origins: [local, open], dial }))
      expect([sent.origins, dial.mock.calls]).toEqual([[open], [[[open]]]])
    })

    const date = 'Tue, 01 Jan 2030 00:00:00 GMT'
    test.each([
      [{ date, 'x-ratelimit-reset': String(Date.parse(date) / 1000 + 40) }, 40_000],
      [{ date, 'x-ratelimit-reset': String(Date.parse(date) + 40_000) }, 40_000],
      [{ 'x-ratelimit-reset': '40' }, 40_000],
      [{ 'x-ratelimit-reset': '40', 'retry-after': '7' }, 7000],
      [{ date, 'x-ratelimit-reset': String(Date.parse(date) / 1000 - 5) }, 15_000],
      [{}, 15_000],
    ])('a 429 with the headers %j is waited out for %i ms', async (headers, retryAfterMs) => {
      context.double.inject('reply', { on: 'any', reply: { status: 429, headers, text: '' } })
      expect(await failureOf(context.provider.check(newCall()))).toMatchObject({ code: 'rate_limited', retryAfterMs })
    })
  },
})

test.skipIf(!kuboBin)("a service that cannot reach the user's node is dialled by it", async () => {
  const [near, far] = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
  const service = await startPsa(far, { delegates: (await (await far.rpc('id')).json()).Addresses })
  onTestFinished(() => Promise.all([near.stop(), far.stop(), service.stop()]))
  const pinner = await openPinner({ providers: { service: service.config, near: { type: 'kubo', url: near.url } } })

  const pin = await pinner.pin(seededBytes(100_000))
  expect((await exported(far, pin.cid)).equals(await exported(near, pin.cid))).toBe(true)
})

test.skipIf(!kuboBin)('psa fetches from the provider that took the upload, over a swarm on loopback', async () => {
  const [near, far] = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
  const service = await startPsa(far)
  onTestFinished(() => Promise.all([near.stop(), far.stop(), service.stop()]))
  const pinner = await openPinner({
    providers: { service: { ...service.config, url: `${service.url}/pins` }, near: { type: 'kubo', url: near.url } },
  })

  const pin = await pinner.pin(seededBytes(3_000_000), { name: 'relayed' })
  expect(pin.copies.map(({ state }) => state)).toEqual(['pinned', 'pinned'])
  const { Addresses: origins } = await (await near.rpc('id')).json()
  expect(service.pins).toMatchObject([{ cid: String(pin.cid), name: 'relayed', origins }])
  expect((await exported(far, String(pin.cid))).equals(await exported(near, String(pin.cid)))).toBe(true)
})
