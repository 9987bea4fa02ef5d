import { PinataSDK } from 'pinata'
import { expect, onTestFinished, test } from 'vitest'
import { importCar } from '../doubles/backend.js'
import { carOf, makeCar, manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { describeProvider } from './conformance.ts'
import { eventually, exported, failureOf, gather, newCall, providerFor, untilPinned } from './harness.ts'

describeProvider('pinata', {
  start: (kubo) => startDouble('pinata', kubo),
  more(context) {
    async function another(options) {
      const double = await startDouble('pinata', context.kubo, options)
      onTestFinished(() => double.stop())
      return { double, provider: await providerFor(double, { partSize: '100kB' }) }
    }
    const bytesReceived = (double) => double.requests.reduce((sum, { size }) => sum + size, 0)

    test('a CAR is accepted, not pinned, until it has been validated, and can be removed meanwhile', async () => {
      const { double, provider } = await another()
      const [kept, removed] = [makeCar('kept'), makeCar('removed early')]
      const release = double.holdValidation()
      for (const car of [kept, removed]) expect((await provider.put(car, newCall())).state).toBe('accepted')
      expect(await provider.status(kept.cid, newCall())).toMatchObject({ cid: kept.cid, state: 'accepted' })
      await provider.remove(removed.cid, newCall())
      release()
      await untilPinned(provider, kept.cid)
      expect(await gather(provider.list(newCall()))).toMatchObject([{ cid: kept.cid }])
    })

    test('a CAR that fails validation disappears', async () => {
      const { blockList } = makeCar('two roots')
      const car = carOf(blockList, [blockList[0].cid, blockList[1].cid])
      await context.provider.put(car, newCall())
      await eventually(() => context.provider.status(car.cid, newCall())).toBeUndefined()
    })

    test('a free plan is told why, and not retried', async () => {
      const { provider } = await another({ paid: false })
      const error = await failureOf(provider.put(makeCar('free'), newCall()))
      expect(error).toMatchObject({ retryable: false, message: expect.stringContaining('paid plan') })
    })

    test('a resumable upload goes on from the byte where it was cut, in a new process too', async () => {
      const { double, provider } = await another()
      const [car, call] = [makeCar('tus', { leaves: 45 }), newCall({ name: 'été' })]
      double.inject('drop', { skip: 2, afterBytes: 30_000 })
      expect((await failureOf(provider.put(car, call))).retryable).toBe(true)
      expect(call.checkpoint).not.toContain(double.config.token)
      await eventually(() => double.requests.at(-1).status).toBeDefined()

      const restarted = await providerFor(double, { partSize: '100kB' })
      expect((await restarted.put(car, call)).cid).toBe(car.cid)
      await untilPinned(provider, car.cid)
      expect(bytesReceived(double)).toBe(car.size)
      expect(double.pins).toMatchObject([{ name: 'été' }])
      expect((await exported(context.kubo, car.cid)).equals(car.bytes)).toBe(true)
    })

    test('a checkpoint that has expired, is finished or is nonsense starts a new upload', async () => {
      const { double, provider } = await another()
      const [car, call] = [makeCar('stale', { leaves: 25 }), newCall()]
      double.inject('error', { skip: 1 })
      await failureOf(provider.put(car, call))
      double.expireUploads()
      for (const next of [call, call, newCall({ checkpoint: '{' })]) {
        await provider.put(car, next)
        await untilPinned(provider, car.cid)
        await provider.remove(car.cid, newCall())
      }
      expect(double.uploads).toHaveLength(3)
    })

    test('a pin by CID that failed on quota can be retried', async () => {
      const { provider, double, kubo } = context
      const car = makeCar('by cid')
      await importCar(kubo, [car.bytes], { pin: false })
      double.quota = 0
      await provider.pinByCid(car.cid, newCall())
      expect(await provider.status(car.cid, newCall())).toMatchObject({ state: 'failed', reason: 'over_free_limit' })
      double.quota = Number.POSITIVE_INFINITY
      await provider.pinByCid(car.cid, newCall())
      await untilPinned(provider, car.cid)
    })

    test('pins of the very same time are all listed through short pages', async () => {
      const { double, provider } = await another({ maxPage: 10 })
      double.seed(manyCids(30).map((cid) => ({ cid, created: new Date(0) })))
      expect((await gather(provider.list(newCall()))).map(({ cid }) => cid).sort()).toEqual(manyCids(30).sort())
    })

    test('pages that go round in a circle fail the listing', async () => {
      const data = { files: [{ id: 'a', cid: manyCids(1)[0] }], next_page_token: 'again' }
      context.double.inject('reply', { on: /public\?/, times: 9, reply: { json: { data } } })
      expect((await failureOf(gather(context.provider.list(newCall())))).message).toContain('leads back')
    })

    test("the gateway wants its token, and serves the account's roots but no child by its CID", async () => {
      const { provider } = await another({ gatewayToken: 'gateway-secret' })
      const car = makeCar('gateway')
      await provider.put(car, newCall())
      await untilPinned(provider, car.cid)
      const { url, headers } = provider.gateway
      const read = (cid, init) => fetch(`${url}/ipfs/${cid}`, init)
      expect((await read(car.cid)).status).toBe(401)
      expect((await read(car.blockList[1].cid, { headers })).status).toBe(403)
      expect(Buffer.from(await (await read(car.cid, { headers })).arrayBuffer()).equals(car.content)).toBe(true)
    })

    test("Pinata's own client works against the double: form, TUS, list, queue and delete", async () => {
      const { double, provider } = await another({ maxPage: 1 })
      const { url, token: pinataJwt } = double.config
      const client = (endpointUrl) =>
        new PinataSDK({ pinataJwt, endpointUrl, uploadUrl: `${url}/v3`, pinataGateway: url })
      await client(url).testAuthentication()
      const pinata = client(`${url}/v3`)

      const [small, large] = [makeCar('sdk'), makeCar('sdk large', { leaves: 91, leafSize: 2 ** 20 })]
      const upload = (car, name) => pinata.upload.public.file(new File([car.bytes], name)).car()
      const { id, cid } = await upload(small, 'small')
      expect(cid).toBe(small.cid)
      await upload(large, 'large')
      expect(double.requests.filter(({ method }) => method === 'PATCH')).toHaveLength(2)
      for (const car of [small, large]) await untilPinned(provider, car.cid)
      expect(await pinata.files.public.list().limit(1).all()).toMatchObject([
        { cid: large.cid, name: 'large' },
        { cid: small.cid, name: 'small' },
      ])

      const [missing] = manyCids(1)
      await pinata.upload.public.cid(missing)
      expect((await pinata.files.public.queue()).jobs).toMatchObject([{ cid: missing, status: 'expired' }])
      await pinata.files.public.delete([id])
      expect(await double.roots()).toEqual([large.cid])
    })
  },
})
