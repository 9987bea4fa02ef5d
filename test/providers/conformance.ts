// What every provider must do. A provider's test is one call of `describeProvider`.
import { inspect } from 'node:util'
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { providerTypes } from '../../packages/core/src/providers/adapters/registry.ts'
import { toCarpinError } from '../../packages/core/src/util/errors.ts'
import { importCar, wrongRoot } from '../doubles/backend.js'
import { carOf, makeBlock, makeCar, manyCids } from '../doubles/cars.js'
import { collect, seededBytes } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { eventually, exported, failureOf, gather, newCall, providerFor, untilPinned } from './harness.ts'

/**
 * `start(kubo)` gives `{ config, stop() }`, or a whole double. `lacks` names the groups of tests that do not apply:
 * 'kubo' (it does not store into that Kubo), 'names', 'credentials', 'faults' (no `inject`), 'wrong-root', 'quota',
 * 'seed', 'remove', 'put', 'parts' (it takes no `partSize`, which is otherwise the one to test with).
 * `more(context)` adds the provider's own tests; `context` has `kubo`, `double` and `provider`.
 */
export function describeProvider(
  title,
  { start, lacks = [], partSize = 5 * 2 ** 20, skip = !kuboBin, more = (_context) => {} },
) {
  describe.skipIf(skip)(title, () => {
    const context = { kubo: undefined, double: undefined, provider: undefined }
    const has = (...groups) => groups.every((group) => !lacks.includes(group))
    const testWith = (...groups) => test.skipIf(!has(...groups))
    let kubo, double, provider

    beforeAll(async () => {
      kubo = has('kubo') ? await startKubo() : undefined
      double = await start(kubo)
      provider = await providerFor(double)
      Object.assign(context, { kubo, double, provider })
    })
    afterEach(() => {
      double.clearFaults?.()
      if ('quota' in double) double.quota = Number.POSITIVE_INFINITY
    })
    afterAll(async () => {
      await double?.stop()
      await kubo?.stop()
    })

    /** Uploads, or where the provider only pins by CID, first puts the content within its reach. */
    async function send(car, call = newCall(), to = provider) {
      if (to.put) return to.put(car, call).finally(() => checkCheckpoints(call))
      await importCar(kubo, [car.bytes], { pin: false })
      return to.pinByCid(car.cid, call)
    }
    /** A save that ends after `put` would overwrite what the reconciler records next. */
    function checkCheckpoints({ saving, saved }) {
      expect(saving).toBe(0)
      for (const key of secretKeys()) expect(saved.join()).not.toContain(double.config[key])
    }
    const secretKeys = () => providerTypes[double.config.type].secrets.filter((key) => key in double.config)
    async function pin(car, call = newCall()) {
      const reply = await send(car, call)
      await untilPinned(provider, car.cid)
      return reply
    }
    const listed = async (cid) => (await gather(provider.list(newCall()))).filter((one) => one.cid === cid)

    test('holds the whole DAG under our root, and lists it once', async () => {
      const car = makeCar('whole', { leaves: 5, leafSize: 100_000 })
      await provider.check?.(newCall())
      expect(await provider.status(car.cid, newCall())).toBeUndefined()
      expect(await pin(car)).toMatchObject({ cid: car.cid, state: expect.stringMatching(/^(accepted|pinned)$/) })
      expect(await listed(car.cid)).toMatchObject([{ state: 'pinned' }])
      if (has('kubo')) expect((await exported(kubo, car.cid)).equals(car.bytes)).toBe(true)
      if (provider.readCar) expect((await collect(provider.readCar(car.cid, newCall()))).equals(car.bytes)).toBe(true)
    })

    test('does not call a block of a pin a pin', async () => {
      const car = makeCar('child')
      await pin(car)
      expect(await provider.status(car.blockList[1].cid.toString(), newCall())).toBeUndefined()
    })

    testWith('names')('keeps a name as text', async () => {
      const car = makeCar('named')
      const name = 'été 100% "a&b=c" +/?#, 写真'
      await pin(car, newCall({ name }))
      expect(await listed(car.cid)).toMatchObject([{ name }])
    })

    test('takes a name that is too long or breaks a line', async () => {
      await pin(makeCar('long name'), newCall({ name: `a\r\nb: \ud800${'é'.repeat(300)}` }))
    })

    testWith('remove').each([
      ['a Qm root', makeCar('v0', { version: 0 })],
      ['an empty file', carOf([makeBlock(Buffer.alloc(0))])],
      ['an empty folder', carOf([makeBlock(Buffer.from([10, 2, 8, 1]), 0x70, 0)])],
    ])('pins, finds and removes %s in the spelling that was sent', async (_, car) => {
      expect((await pin(car)).cid).toBe(car.cid)
      expect(await listed(car.cid)).toHaveLength(1)
      await provider.remove(car.cid, newCall())
      expect(await provider.status(car.cid, newCall())).toBeUndefined()
      expect(await listed(car.cid)).toEqual([])
      await provider.remove(car.cid, newCall())
    })

    testWith('remove')('removes every pin of a root, and spares one that shares its blocks', async () => {
      const [small, large] = [makeCar('shared', { leaves: 2 }), makeCar('shared', { leaves: 4 })]
      for (const car of [small, small, large]) await pin(car)
      if (provider.limits.idempotent) expect(await listed(small.cid)).toHaveLength(1)
      await provider.remove(small.cid, newCall())
      expect(await listed(small.cid)).toEqual([])
      expect((await provider.status(large.cid, newCall())).state).toBe('pinned')
      if (has('kubo')) expect((await exported(kubo, large.cid)).equals(large.bytes)).toBe(true)
      await pin(small)
    })

    testWith('kubo')('never calls a DAG with a missing block pinned', async () => {
      const partial = carOf(makeCar('partial').blockList.slice(0, -1))
      const reply = await send(partial).catch((error) => ({ state: error.name }))
      expect(['accepted', 'failed', 'CarpinError']).toContain(reply.state)
      expect((await provider.status(partial.cid, newCall()))?.state).not.toBe('pinned')
    })

    test('sends nothing once it is aborted', async () => {
      const call = newCall({ signal: AbortSignal.abort() })
      await expect(send(makeCar('aborted'), call)).rejects.toThrow()
      expect(await provider.status(makeCar('aborted').cid, newCall())).toBeUndefined()
    })

    testWith('put')('stops when asked while it reads the CAR', async () => {
      const [car, controller] = [makeCar('stopped reading', { leaves: 5, leafSize: 100_000 }), new AbortController()]
      async function* read(range) {
        const bytes = await collect(car.read(range))
        yield bytes.subarray(0, bytes.length >> 1)
        controller.abort()
        yield bytes.subarray(bytes.length >> 1)
      }
      const error = await failureOf(send({ ...car, read }, newCall({ signal: controller.signal })))
      expect(toCarpinError(error).code).toBe('aborted')
      expect((await provider.status(car.cid, newCall()))?.state).not.toBe('pinned')
      await pin(car)
    })

    testWith('faults')('stops when asked while the provider holds the upload', async () => {
      const [car, controller] = [makeCar('stopped sending', { leaves: 5, leafSize: 100_000 }), new AbortController()]
      const fault = double.inject('pause')
      const failure = failureOf(send(car, newCall({ signal: controller.signal })))
      await fault.reached
      controller.abort()
      expect((await failure).code).toBe('aborted')
      double.clearFaults()
      expect((await provider.status(car.cid, newCall()))?.state).not.toBe('pinned')
      await pin(car)
    })

    testWith('parts')('is sent a CAR of several parts once, with its checkpoints in a real ledger', async () => {
      const inParts = await providerFor(double, { partSize })
      const put = vi.fn(inParts.put)
      const pinner = await openPinner({ providers: { remote: { ...inParts, type: undefined, put } } })
      const { copies } = await pinner.pin(seededBytes(2 * partSize + 1000), { chunkSize: 16_384 })
      expect(copies.map(({ state, error }) => error ?? state)).toEqual(['pinned'])
      expect(put).toHaveBeenCalledOnce()
    })

    testWith('credentials')('does not retry bad credentials, and never shows them', async () => {
      const secret = 'wrong-secret-0123456789'
      const stranger = await providerFor(double, Object.fromEntries(secretKeys().map((key) => [key, secret])))
      const car = makeCar('stranger')
      const attempts = [
        () => stranger.check(newCall()),
        () => send(car, newCall(), stranger),
        () => stranger.status(car.cid, newCall()),
        () => gather(stranger.list(newCall())),
      ]
      for (const attempt of attempts) {
        const error = await failureOf(attempt())
        expect(error).toMatchObject({ code: expect.stringMatching(/^(unauthorized|forbidden)$/), retryable: false })
        expect(error.message).toContain('remote')
        expect(inspect(error, { depth: 9 })).not.toContain(secret)
      }
    })

    testWith('faults')('asks for a turn before each request', async () => {
      const [call, before] = [newCall(), double.requests.length]
      await send(makeCar('paced'), call)
      await gather(provider.list(call))
      expect(call.paced).toBe(double.requests.length - before)
    })

    testWith('faults').each([
      ['rate-limit', { retryAfter: 7 }, { code: 'rate_limited', retryAfterMs: 7000 }],
      ['error', { status: 500 }, { code: 'remote_error' }],
      ['reply', { reply: { status: 502, text: '<html><title>Bad Gateway</title>' } }, { code: 'remote_error' }],
      ['drop', {}, { code: 'unreachable' }],
      ['stall', {}, { code: 'timeout' }],
    ])('reports the fault "%s" as passing, and succeeds on the next try', async (kind, options, expected) => {
      const car = makeCar(kind)
      const target = kind === 'stall' ? await providerFor(double, { stallTimeout: 300 }) : provider
      double.inject(kind, options)
      expect(await failureOf(send(car, newCall(), target))).toMatchObject({ ...expected, retryable: true })
      double.clearFaults()
      await pin(car)
    })

    testWith('faults')('finds an upload that was stored but never answered', async () => {
      const [car, controller] = [makeCar('unanswered'), new AbortController()]
      const fault = double.inject('no-answer')
      const failure = failureOf(send(car, newCall({ signal: controller.signal })))
      await fault.reached
      controller.abort()
      expect((await failure).code).toBe('aborted')
      expect((await provider.status(car.cid, newCall())).state).toMatch(/^(accepted|pinned)$/)
    })

    testWith('faults').each([
      { status: 500, text: '' },
      { status: 200, text: '<html><title>Sign in to the network</title></html>' },
    ])('does not take the answer %j for an empty account', async (reply) => {
      double.inject('reply', { on: 'any', times: 100, reply })
      expect((await failureOf(gather(provider.list(newCall())))).name).toBe('CarpinError')
      if (reply.status === 500)
        expect((await failureOf(provider.status(manyCids(1)[0], newCall()))).retryable).toBe(true)
    })

    testWith('faults', 'wrong-root')('gives the root that the provider saw', async () => {
      double.inject('wrong-root')
      expect((await send(makeCar('wrong'))).cid).toBe(wrongRoot)
    })

    testWith('quota')('does not retry a full quota, and pins once it is raised', async () => {
      const car = makeCar('quota')
      double.quota = 0
      const outcome = await send(car).catch((error) => error)
      if (outcome instanceof Error) expect(outcome).toMatchObject({ code: 'quota_exceeded', retryable: false })
      else await eventually(async () => (await provider.status(car.cid, newCall()))?.state).toBe('failed')
      double.quota = Number.POSITIVE_INFINITY
      await pin(car)
    })

    more(context)

    testWith('seed', 'faults')(
      'lists each of 2,500 pins that share timestamps once, through failing pages',
      async () => {
        const cids = manyCids(2500)
        await double.seed(
          cids.map((cid, index) => ({ cid, created: new Date(1.7e12 + Math.floor(index / 700) * 1000) })),
        )
        double.inject('error', { on: 'any' })
        double.inject('drop', { on: 'any', skip: 2 })
        const wanted = new Set(cids)
        const found = (await gather(provider.list(newCall()))).map(({ cid }) => cid).filter((cid) => wanted.has(cid))
        expect(found.sort()).toEqual(cids.sort())
      },
    )
  })
}
