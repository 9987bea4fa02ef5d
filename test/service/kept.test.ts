// What a token makes the server keep, besides whole content.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { holdStaged } from '../../packages/core/src/features/service/quota.ts'
import { addRecordCharges } from '../../packages/core/src/ledger/tables/service.ts'
import { startRouter } from '../doubles/router.js'
import { ipnsName, ipnsRecord } from '../home/full.js'
import { blockOf } from '../support/dags.js'
import { temporaryFolder } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { openPinner } from '../support/pinner.js'
import { dirOf } from '../support/unixfs.js'
import { clientOf, fileOf, startGateway, startService, until } from './support.js'

/** Three bytes to a character. */
const meta = { key: '€'.repeat(65_000) }

describeOnEachLedger("a token's records", (newHome) => {
  test('count against its quota beyond an allowance, and leave `used` alone', async () => {
    const { caller } = await startService(await newHome())
    const ci = await caller('ci', { quota: 2000 })
    const { cid } = (await ci.post('/upload', fileOf('a').bytes)).body
    const replies = []
    for (let n = 0; n < 52; n++) replies.push(await ci.post('/pins', { cid, meta }))
    expect(replies.map(({ status }) => status)).toEqual([...Array(51).fill(202), 409])
    expect((await ci.post('/jobs', { sources: [cid], meta })).body.code).toBe('quota_exceeded')
    expect((await ci.read('/whoami')).token.used).toBe(1097)

    const { count, results } = await ci.read('/pins?limit=5')
    expect([count, results.map(({ pin }) => pin.meta.key === meta.key)]).toEqual([52, Array(5).fill(true)])
    await ci.delete(`/pins/${results[0].requestid}`)
    expect((await ci.post('/pins', { cid, meta })).status).toBe(202)
  })

  test('include waiting events and unused upload tokens, and neither is lost or keeps a pin from going', async () => {
    const { url, caller, pinner } = await startService(await newHome(), { work: false })
    const ci = await caller('ci', { quota: 4000 })
    // As if its other records took all that is free.
    await contextOf(pinner).ledger.db.updateTable('tokens').set({ records: 10_000_000 }).execute()
    const mint = (size) => ci.post('/upload-tokens', { maxSize: 1, meta: { key: 'x'.repeat(size) } })
    expect((await mint(3600)).body.code).toBe('quota_exceeded')
    expect([(await mint(3000)).status, (await mint(0)).status]).toEqual([201, 403])
    const rotated = clientOf(url, (await pinner.tokens.rotate('ci')).secret)

    const hooks = []
    for (let n = 0; n < 4; n++) hooks.push((await rotated.post('/webhooks', { url: 'http://127.0.0.1:1' })).body.id)
    const upload = (seed) => rotated.post('/upload', fileOf(seed).bytes)
    const { id } = (await upload('a')).body
    expect([(await upload('b')).status, (await rotated.delete(`/pins/${id}`)).status]).toEqual([403, 202])
    expect((await rotated.read('/webhooks')).webhooks).toMatchObject(Array(4).fill({ waiting: 2, dropped: 0 }))
    expect((await upload('b')).status).toBe(403)
    for (const hook of hooks) await rotated.delete(`/webhooks/${hook}`)
    expect((await upload('b')).status).toBe(200)
  })

  test('of a failed pin include its error, and keep no CAR that was not paid for', async () => {
    const [file, paid] = [fileOf('a', 10_000), fileOf('b', 10)]
    const { caller, pinner } = await startService({
      ...(await newHome()),
      gateways: [(await startGateway([file])).url],
    })
    const [ci, other] = [await caller('ci', { quota: 10_050 }), await caller('other')]
    const { requestid } = (await ci.post('/pins', { cid: file.cid })).body
    await ci.reaches(`/pins/${requestid}`, { status: 'failed' })
    const { size } = await contextOf(pinner)
      .ledger.db.selectFrom('record_charges')
      .select('size')
      .executeTakeFirstOrThrow()
    expect(size).toBe(512 + '{}[]'.length + (await contextOf(pinner).pins.get(requestid)).error.length)

    await other.reaches(`/pins/${(await other.post('/pins', { cid: paid.cid })).body.requestid}`, { status: 'failed' })
    await other.delete(`/pins/${(await other.post('/upload', paid.bytes)).body.id}`)
    await until(async () => {
      await pinner.gc()
      expect(await pinner.storeUsage()).toMatchObject({ cars: 1, bytes: (await other.read('/whoami')).token.used })
    })
  })

  test('weigh the same after a migration, and nothing once they are gone', async () => {
    const { caller, pinner } = await startService(await newHome())
    const ci = await caller('ci')
    const { db, dialect } = contextOf(pinner).ledger
    const weights = async () => ({
      each: await db.selectFrom('record_charges').selectAll().orderBy('id').execute(),
      sum: (await db.selectFrom('tokens').select('records').executeTakeFirstOrThrow()).records,
    })
    const { cid, id } = await pinner.pin(Buffer.from('a'), { owner: ci.owner, name: 'é', meta })
    const job = await pinner.jobs.create(ci.owner, [{ source: cid, name: 'é' }])
    await ci.reaches(`/jobs/${job.id}`, { state: 'done' })
    const collection = await pinner.collections.create(ci.owner, 'c', [{ pin: id }])
    const before = await weights()
    expect(before.each).toHaveLength(3)
    await db.transaction().execute(async (old) => {
      await old.schema.dropTable('record_charges').execute()
      await old.schema.alterTable('tokens').dropColumn('records').execute()
      await addRecordCharges(old, dialect)
    })
    expect(await weights()).toEqual(before)

    await ci.delete(`/pins/${id}`)
    await pinner.jobs.remove(ci.owner, job.id)
    expect((await weights()).sum).toBe(512)
    await pinner.collections.remove(ci.owner, collection.id)
    expect(await weights()).toEqual({ each: [], sum: 0 })
  })
})

async function incompleteDag() {
  const part = blockOf(fileOf('part', 10_000).bytes)
  const root = dirOf({ a: part, b: blockOf('nobody has this') })
  const { url } = await startGateway([root, part].map(({ cid, bytes }) => ({ cid: String(cid), bytes })))
  const home = temporaryFolder()
  return { cid: String(root.cid), home, gateways: [url], staged: () => readdirSync(join(home, 'store', 'staging')) }
}

test('a token with a quota keeps no blocks of a fetch that gave up', async () => {
  const { cid, staged, ...options } = await incompleteDag()
  const patient = await startService({ ...options, retry: { attempts: 2, minDelay: 1, maxDelay: 2 } })
  const ci = await patient.caller('ci', { quota: 15_000 })
  const { requestid } = (await ci.post('/pins', { cid })).body
  await ci.reaches(`/pins/${requestid}`, { status: 'failed' })
  await until(() => expect(staged()).toEqual([]))
  expect((await ci.post('/upload', fileOf('b', 10_000).bytes)).status).toBe(200)
})

test('nor when it has replaced that pin, or has only read with ?pin=true', async () => {
  const { cid, staged, ...options } = await incompleteDag()
  const ci = await (await startService(options)).caller('ci', { quota: 15_000 })
  expect((await ci.get(`/ipfs/${cid}?pin=true`)).body.code).toBe('unretrievable')
  expect(staged()).toEqual([])
  const first = (await ci.post('/pins', { cid })).body.requestid
  await ci.reaches(`/pins/${first}`, { status: 'failed' })
  await ci.reaches(`/pins/${(await ci.post(`/pins/${first}`, { cid })).body.requestid}`, { status: 'failed' })
  expect(staged()).toEqual([])
})

test('staged blocks take room in the quota until their pin goes', async () => {
  const { cid, staged: _, ...options } = await incompleteDag()
  const { caller, pinner } = await startService(options)
  const ci = await caller('ci', { quota: 15_000 })
  const { requestid } = (await ci.post('/pins', { cid })).body
  await ci.reaches(`/pins/${requestid}`, { status: 'failed' })
  const hold = (size) => holdStaged(contextOf(pinner).ledger, ci.owner, cid, size)
  const upload = async () => (await ci.post('/upload', fileOf('b', 10_000).bytes)).status
  expect([await hold(16_000), await hold(10_000), await upload()]).toEqual([false, true, 403])
  await ci.delete(`/pins/${requestid}`)
  expect([await hold(10_000), await upload()]).toEqual([false, 200])
})

test('gc frees the blocks of a fetch that gave up, once the store is over its limit', async () => {
  const { cid, staged, ...options } = await incompleteDag()
  const { pinner: roomy, caller } = await startService(options)
  const ci = await caller('ci')
  await ci.reaches(`/pins/${(await ci.post('/pins', { cid })).body.requestid}`, { status: 'failed' })
  expect([(await roomy.gc()).staging.cars, staged().length]).toEqual([0, 1])
  const full = await openPinner({ ...options, store: { limit: 5000 } })
  expect([(await full.gc()).staging.cars, staged().length]).toEqual([1, 0])
})

test("a caller's reads leave the records of only so many names, and the operator's own are still kept", async () => {
  const { bytes, cid } = fileOf('named')
  const router = await startRouter({}, { names: { [ipnsName]: await ipnsRecord(cid, 1n) } })
  onTestFinished(() => router.stop())
  const { caller, pinner } = await startService({ routers: [router.url] })
  await pinner.pin(bytes)
  const { db } = contextOf(pinner).ledger
  const others = Array.from({ length: 10_000 }, (_, at) => ({ name: `other ${at}`, record: '' }))
  await db.insertInto('ipns_records').values(others).execute()
  const kept = () => db.selectFrom('ipns_records').select('name').where('name', 'not like', 'other %').execute()
  expect([(await (await caller('ci')).get(`/ipns/${ipnsName}`)).status, await kept()]).toEqual([200, []])
  await pinner.resolveName(ipnsName, { fresh: true })
  expect(await kept()).toHaveLength(1)
})
