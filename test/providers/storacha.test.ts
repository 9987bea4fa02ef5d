import { join } from 'node:path'
import { CarBlockIterator } from '@ipld/car'
import { base64 } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { carOf, makeCar } from '../doubles/cars.js'
import { startStoracha } from '../doubles/storacha.js'
import { carOf as carOfBlocks } from '../support/dags.js'
import { writeTree } from '../support/files.js'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall, providerFor } from './harness.ts'

const uploadsOnly = ['space/blob/add', 'space/index/add', 'filecoin/offer', 'upload/add']

describeProvider('storacha', {
  start: startStoracha,
  skip: false,
  lacks: ['kubo', 'names', 'credentials', 'wrong-root', 'quota'],
  more(context) {
    // The client warns on the console of each failure that it is allowed to see.
    beforeEach(() => void vi.spyOn(console, 'warn').mockClear())
    afterEach(() => expect(console.warn).not.toHaveBeenCalled())

    test('its place is the space, for any agent', async () => {
      const other = await providerFor({ config: await context.double.configFor(uploadsOnly) })
      const places = await Promise.all([context.provider, other].map((provider) => provider.place(newCall())))
      expect(places).toEqual(Array(2).fill(`storacha:${context.double.space.did}`))
    })

    const sharded = () => providerFor(context.double, { partSize: 25_000 })
    const shardsOf = ({ cid }) =>
      context.double.service.context.uploadTable.items.find(({ root }) => String(root) === cid).shards
    const read = (shard) => context.double.service.shard(context.double.space.did, shard)
    async function expectWhole(car) {
      const blocks = []
      for (const shard of shardsOf(car))
        blocks.push(...(await gather(await CarBlockIterator.fromBytes(await read(shard)))))
      expect(carOf(blocks).bytes.equals(car.bytes)).toBe(true)
    }

    test('resumes without sending a stored shard again', async () => {
      const { double } = context
      const [provider, car, call] = [await sharded(), makeCar('resumed', { leaves: 8 }), newCall()]
      const before = double.blobs.length
      double.inject('error', { on: () => double.blobs.length === before + 3 })
      expect((await failureOf(provider.put(car, call))).retryable).toBe(true)
      expect(call.checkpoint).toBe('2')
      expect(await provider.status(car.cid, newCall())).toBeUndefined()
      await provider.put(car, call)
      // Four shards and their index.
      expect(double.blobs.slice(before)).toHaveLength(5)
      await expectWhole(car)
    })

    test('frees the shards of a removed root, but not one that another root shares', async () => {
      const provider = await sharded()
      const [removed, kept] = [makeCar('twins', { leaves: 6 }), makeCar('twins', { leaves: 8 })]
      for (const car of [removed, kept]) await provider.put(car, newCall())
      const shards = shardsOf(removed)
      await provider.remove(removed.cid, newCall())
      expect((await Promise.all(shards.map(read))).map(Boolean)).toEqual([false, true, false])
      await expectWhole(kept)
    })

    test('uploads, with a Filecoin offer, under a delegation for uploads alone', async () => {
      const provider = await providerFor(
        { config: await context.double.configFor(uploadsOnly) },
        { filecoin: undefined },
      )
      const car = makeCar('uploads only')
      await provider.check(newCall())
      expect((await provider.put(car, newCall())).state).toBe('pinned')
      await expectWhole(car)
      const refusal = await failureOf(provider.status(car.cid, newCall()))
      expect(refusal).toMatchObject({ code: 'unsupported', message: expect.stringContaining('upload/get') })
    })

    test('reads a delegation in each form that the tools write', async () => {
      const { agentKey, archive, granted } = await context.double.space.grant()
      const text = CID.createV1(0x0202, identity.digest(archive)).toString(base64)
      const rootless = carOfBlocks([], [...granted.export()])
      const files = {
        rootless,
        text: `${text}\n`,
        powershell: Buffer.from(`\ufeff${text}\r\n`, 'utf16le'),
        wrapped: rootless.toString('base64').replace(/.{76}/g, '$&\n'),
      }
      const folder = writeTree(files)
      const forms = [
        { delegation: text },
        ...Object.keys(files).map((file) => ({ delegationFile: join(folder, file) })),
      ]
      for (const form of forms) {
        const provider = await providerFor(context.double, { agentKey, ...form })
        expect(await provider.status(makeCar('none').cid, newCall())).toBeUndefined()
      }
    })

    test('says what is wrong with a key or a delegation, and never shows the key', async () => {
      const { double } = context
      const cases = [
        [{ agentKey: 'Mg-not-a-key-0123456789' }, 'is not an ed25519 private key'],
        [{ agentKey: (await double.space.grant()).agentKey }, 'was made for did:key:'],
        [{ delegation: 'mAAAA' }, 'is not a UCAN delegation'],
        [{ delegationFile: join(writeTree({ empty: '' }), 'empty') }, 'is not a UCAN delegation'],
        [{ delegationFile: join(writeTree({}), 'absent') }, 'no such file'],
        [{ delegationFile: undefined }, 'has no delegation'],
        [await double.configFor(['store/add', 'upload/add']), 'does not allow space/blob/add'],
        [await double.configFor(undefined, { expiration: 1_000_000_000 }), 'has expired'],
        [{ serviceDid: 'did:web:other.invalid' }, 'did:web:other.invalid'],
      ]
      for (const [changes, reason] of cases) {
        const error = await failureOf((await providerFor(double, changes)).check(newCall()))
        expect(error).toMatchObject({ message: expect.stringContaining(reason), retryable: false })
        expect(`${error.message} ${error.hint}`).not.toContain(changes.agentKey ?? double.config.agentKey)
      }
    })

    test('does not retry a space that may store no more', async () => {
      const { service, space } = context.double
      const { rateLimitsStorage } = service.context
      const { ok: block } = await rateLimitsStorage.add(space.did, 0)
      const refusal = await failureOf(context.provider.put(makeCar('blocked'), newCall()))
      await rateLimitsStorage.remove(block.id)
      expect(refusal).toMatchObject({ code: 'quota_exceeded', retryable: false })
    })
  },
})
