import { PinataSDK } from 'pinata'
import { expect, onTestFinished, test, vi } from 'vitest'
import { processingMs } from '../../packages/core/src/providers/adapters/tus.ts'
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
      const release = context.double.holdValidation()
      await context.provider.put(car, newCall())
      expect((await context.provider.status(car.cid, newCall())).state).toBe('accepted')
      release()
      await eventually(() => context.provider.status(car.cid, newCall())).toBeUndefined()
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

    test('a checkpoint that has expired or is nonsense starts a new upload', async () => {
      const { double, provider } = await another()
      const [car, call] = [makeCar('stale', { leaves: 25 }), newCall()]
      double.inject('error', { skip: 1 })
      await failureOf(provider.put(car, call))
      double.expireUploads()
      for (const next of [call, newCall({ checkpoint: '{' })]) {
        await provider.put(car, next)
        await untilPinned(provider, car.cid)
        await provider.remove(car.cid, newCall())
      }
      expect(double.uploads).toHaveLength(2)
    })

    test.each(['file', 'root'])(
      'a resumable upload is of our root, where upload-cid names the %s',
      async (uploadCid) => {
        const { provider } = await another({ uploadCid })
        const car = makeCar(`upload-cid ${uploadCid}`, { leaves: 15 })
        expect(await provider.put(car, newCall())).toMatchObject({ cid: car.cid, state: 'accepted' })
        await untilPinned(provider, car.cid)
      },
    )

    test('a whole upload whose last answer was lost is not sent again, though it is in no list yet', async () => {
      const { double, provider } = await another({ listsPending: false })
      const [car, call, release] = [makeCar('unlisted', { leaves: 15 }), newCall(), double.holdValidation()]
      double.inject('drop-answer', { skip: 1 })
      await failureOf(provider.put(car, call))
      expect((await provider.put(car, call)).state).toBe('accepted')
      release()
      await untilPinned(provider, car.cid)
      expect(bytesReceived(double)).toBe(car.size)
    })

    test('an upload is waited for 10 minutes and 5 for each GiB while it is processed, and then still not sent again', async () => {
      const { double, provider } = await another({ registersLater: true })
      const [car, call, release] = [makeCar('processing', { leaves: 15 }), newCall(), double.holdRegistration()]
      const looks = () => double.requests.filter(({ method }) => method === 'HEAD').length
      let outcome
      const waiting = failureOf(provider.put(car, call)).then((error) => (outcome = error))
      await expect.poll(looks, { timeout: 20_000 }).toBe(1)
      const now = Date.now
      onTestFinished(() => vi.restoreAllMocks())
      const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + 8 * 60_000)
      await eventually(looks).toBe(2)
      expect(outcome).toBeUndefined()
      clock.mockImplementation(() => now() + 11 * 60_000)
      expect(await waiting).toMatchObject({ code: 'timeout', retryable: true })
      expect((await failureOf(provider.put(car, call))).message).toContain('still processing')
      expect(processingMs(10 * 2 ** 30)).toBe(60 * 60_000)

      release()
      await eventually(() => double.uploads).toHaveLength(1)
      expect((await provider.put(car, call)).state).toBe('accepted')
      expect(bytesReceived(double)).toBe(car.size)
    })

    test('an upload that fails in processing says why, and is then sent anew', async () => {
      const { double, provider } = await another({ registersLater: true })
      const [car, call, release] = [makeCar('fails', { leaves: 15 }), newCall(), double.holdRegistration()]
      const failure = failureOf(provider.put(car, call))
      await eventually(() => double.requests.filter(({ method, status }) => method === 'PATCH' && status)).toHaveLength(
        2,
      )
      release(Promise.reject(new Error('the scanner broke')))
      expect((await failure).message).toContain('the scanner broke')
      await provider.put(car, call)
      await untilPinned(provider, car.cid)
    })

    test("a CAR over the server's own limit is refused with that limit, before any byte", async () => {
      const { double, provider } = await another({ maxUpload: 120_000 })
      const error = await failureOf(provider.put(makeCar('too large', { leaves: 15 }), newCall()))
      expect(error).toMatchObject({ code: 'limit_exceeded', message: expect.stringContaining('120000 bytes') })
      expect(bytesReceived(double)).toBe(0)
    })

    test.each([
      ['a#b?c 100%/d\\e', 'a_b_c 100__d_e'],
      ['..', '__'],
    ])('the name %j does not break the address of a resumable upload', async (name, kept) => {
      const { double, provider } = await another()
      const car = makeCar(name, { leaves: 15 })
      await provider.put(car, newCall({ name }))
      await untilPinned(provider, car.cid)
      expect(double.pins).toMatchObject([{ name: kept }])
    })

    test('a key with only legacy scopes fails the check, which says what key to make', async () => {
      const { provider } = await another({ legacyKey: true })
      for (const attempt of [provider.check(newCall()), provider.status(manyCids(1)[0], newCall())].map(failureOf)) {
        expect(await attempt).toMatchObject({ code: 'forbidden', hint: expect.stringContaining('Admin') })
      }
    })

    test('pins that only the legacy list has are found, listed and removed', async () => {
      const { double, provider } = await another()
      const cids = manyCids(1002)
      double.seed(cids.map((cid, index) => ({ cid, isLegacy: index > 0 })))
      expect((await provider.status(cids[1], newCall()))?.state).toBe('pinned')
      expect((await gather(provider.list(newCall()))).map(({ cid }) => cid).sort()).toEqual(cids.toSorted())
      await provider.remove(cids[1], newCall())
      expect(await double.roots()).toEqual(cids.toSpliced(1, 1))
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

    test("Pinata's own client works against the double: form, TUS, folder, list, queue and delete", async () => {
      const { double, provider } = await another({ maxPage: 1, uploadCid: 'root' })
      const { url, token: pinataJwt } = double.config
      const legacyUploadUrl = `${url}/pinning/pinFileToIPFS`
      const client = (endpointUrl) =>
        new PinataSDK({ pinataJwt, endpointUrl, uploadUrl: `${url}/v3`, legacyUploadUrl, pinataGateway: url })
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

      const folder = await pinata.upload.public.fileArray([new File(['one'], 'a.txt'), new File(['two'], 'b.txt')])
      expect(await context.kubo.run('cat', `${folder.cid}/b.txt`)).toBe('two')
      const plain = await pinata.upload.public.file(new File(['hello world'], 'hello.txt'), { cid_version: 'v0' })
      expect(plain.cid).toBe('Qmf412jQZiuVUtdgnB36FXFX7xg5V6KEbSJ4dpQuhkLyfD')
    })
  },
})
