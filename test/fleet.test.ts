import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { CarpinError, restore } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { runCli } from './support/cli.js'
import { collect, seededBytes, temporaryFolder } from './support/files.js'
import { describeOnEachLedger } from './support/ledgers.js'
import { memoryProvider } from './support/memory-provider.js'
import { minioBin, startMinio } from './support/minio.js'
import { gate, listOf, openPinner } from './support/pinner.js'
import { initdbBin, startPostgres } from './support/postgres.js'

const eventually = (check) => vi.waitFor(check, { timeout: 200_000, interval: 50 })
const backupPath = () => join(temporaryFolder(), 'ledger.backup')

describeOnEachLedger('backup and rebuild', (newHome) => {
  test('a restore brings every pin back, and keeps what was stored after the backup', async () => {
    const options = { ...(await newHome()), providers: { a: memoryProvider() }, gateways: [] }
    const pinner = await openPinner(options)
    await pinner.pin(seededBytes(3_000_000), { name: 'naïve "one"', meta: { a: 'b' } })
    await pinner.pin(seededBytes(5), { name: 'local', to: [] })
    const before = await listOf(pinner.list())
    const file = backupPath()
    expect(await pinner.backup(file)).toMatchObject({ pins: 2 })
    const later = await pinner.pin(seededBytes(6), { name: 'later' })

    await expect(restore(file, { ...options, force: true })).rejects.toMatchObject({ code: 'busy' })
    await pinner.close()
    await expect(restore(file, options)).rejects.toMatchObject({ code: 'already_exists' })
    expect(await restore(file, { ...options, force: true })).toMatchObject({ pins: 2, recovered: 1, problems: [] })

    const restored = await openPinner(options)
    await restored.gc()
    const [recovered, ...rest] = await listOf(restored.list())
    expect(rest).toEqual(before)
    expect(recovered).toMatchObject({ cid: later.cid, name: 'later', state: 'pinned', stored: true })
  })

  test('a restore does not finish removing what was pinned again after the backup', async () => {
    const a = memoryProvider()
    const options = { ...(await newHome()), providers: { a }, gateways: [] }
    const pinner = await openPinner(options)
    const content = seededBytes(3_000_000)
    const { cid } = await pinner.pin(content)
    await pinner.unpin(cid, { wait: false })
    const file = backupPath()
    await pinner.backup(file)
    await pinner.pin(content)
    await pinner.close()

    expect(await restore(file, { ...options, force: true })).toMatchObject({ pins: 0, recovered: 1 })
    const restored = await openPinner(options)
    await restored.gc()
    expect(await listOf(restored.list())).toMatchObject([{ cid, stored: true, copies: [{ state: 'pinned' }] }])
    expect((await collect(restored.get(cid, { offline: true }))).equals(content)).toBe(true)
  })

  test('a backup that is cut, changed or newer changes nothing', async () => {
    const options = await newHome()
    const pinner = await openPinner(options)
    await pinner.pin(seededBytes(1), { name: 'in the backup' })
    const file = backupPath()
    await pinner.backup(file)
    await pinner.pin(seededBytes(2), { name: 'since' })
    await pinner.close()

    const whole = readFileSync(file)
    const text = gunzipSync(whole).toString()
    const flipped = Buffer.from(whole)
    flipped[whole.length - 6] ^= 1
    for (const [bytes, code] of [
      [whole.subarray(0, whole.length - 20), 'invalid_input'],
      [flipped, 'invalid_input'],
      [gzipSync(text.replace(/\{"table":"pins".*\n/, '')), 'invalid_input'],
      [Buffer.from('hello'), 'invalid_input'],
      [gzipSync(text.replace(/"format":\d+/, '"format":99')), 'newer_format'],
    ]) {
      writeFileSync(file, bytes)
      await expect(restore(file, { ...options, force: true })).rejects.toMatchObject({ code })
    }
    expect((await listOf((await openPinner(options)).list())).map((pin) => pin.name)).toEqual([
      'since',
      'in the backup',
    ])
  })

  test('a lost ledger is rebuilt from the store and the providers, also when one is down at first', async () => {
    const [a, b] = [memoryProvider(), memoryProvider()]
    const store = { url: temporaryFolder() }
    const lost = await openPinner({ ...(await newHome()), store, providers: { a, b } })
    const both = await lost.pin(seededBytes(1), { name: 'both', profile: 'unixfs-v0-2015' })
    const local = await lost.pin(seededBytes(2), { to: [] })
    const evicted = await lost.pin(seededBytes(3), { name: 'evicted', to: ['a'] })
    await lost.evict(evicted.cid)
    await lost.close()

    const { list } = b
    b.list = () => {
      throw new CarpinError('unreachable', 'down')
    }
    const pinner = await openPinner({ ...(await newHome()), store, providers: { a, b } })
    expect(await pinner.rebuild()).toEqual({ roots: 3, recovered: 3, problems: ['Cannot list b: down'] })
    b.list = list
    expect(await pinner.rebuild()).toMatchObject({ recovered: 0, problems: [] })
    await pinner.gc()

    const pins = new Map((await listOf(pinner.list())).map((pin) => [pin.cid, pin]))
    const held = { state: 'pinned', cid: both.cid, preexisting: true }
    expect(pins.get(both.cid)).toMatchObject({ name: 'both', state: 'pinned', stored: true, copies: [held, held] })
    expect(pins.get(local.cid)).toMatchObject({ state: 'pinned', stored: true, copies: [] })
    expect(pins.get(evicted.cid)).toMatchObject({ name: 'evicted', stored: false, blocks: 1 })
    expect(await collect(pinner.get(evicted.cid))).toEqual(seededBytes(3))
    expect(a.count('put') + b.count('put')).toBe(3)
  })
})

describe.skipIf(!initdbBin || !minioBin)('a fleet on PostgreSQL and S3', () => {
  let postgres
  let minio
  beforeAll(async () => {
    ;[postgres, minio] = await Promise.all([startPostgres(), startMinio()])
  })
  afterAll(() => Promise.all([postgres?.stop(), minio?.stop()]))
  async function newFleet() {
    const { url: endpoint, bucket, accessKeyId, secretAccessKey } = await minio.makeBucket()
    return {
      databaseUrl: await postgres.newDatabase(),
      store: { url: `s3://${bucket}/cars`, endpoint, accessKeyId, secretAccessKey },
    }
  }

  test('workers share the uploads that another process asked for, each done once', async () => {
    const fleet = await newFleet()
    const shared = memoryProvider({ limits: { concurrency: 2 } })
    const allBusy = gate()
    const senders = new Set()
    const providerOf = (worker) => ({
      ...shared,
      async put(...args) {
        if (senders.add(worker).size === 3) allBusy.open()
        await allBusy
        return shared.put(...args)
      },
    })
    const server = await openPinner({ ...fleet, providers: { a: shared } })
    for (let n = 0; n < 20; n++) await server.pin(seededBytes(200_000, n), { wait: false })
    for (const worker of [1, 2, 3]) (await openPinner({ ...fleet, providers: { a: providerOf(worker) } })).work()
    await eventually(async () => expect(await server.count({ states: ['pinned'] })).toBe(20))
    expect([shared.count('put'), shared.pins.size, (await server.fleetMembers()).length]).toEqual([20, 20, 3])
  })

  test("a stalled worker's job is taken over, and it cannot undo that when it wakes", async () => {
    const fleet = await newFleet()
    const a = memoryProvider()
    const [reached, wake, failed] = [gate(), gate(), gate()]
    a.before.put.push(async () => {
      reached.open()
      await wake
      setImmediate(failed.open)
      throw new CarpinError('quota_exceeded', 'old news')
    })
    const stalled = await openPinner({ ...fleet, providers: { a } })
    await stalled.pin(seededBytes(10), { wait: false })
    stalled.work()
    await reached
    // What the others see of a process that has been silent for its whole lease.
    await postgres.query(fleet.databaseUrl, 'delete from carpin.holders')

    const next = await openPinner({ ...fleet, providers: { a } })
    next.work()
    await eventually(async () => expect(await next.count({ states: ['pinned'] })).toBe(1))
    wake.open()
    await failed
    await stalled.close()
    expect(await listOf(next.list())).toMatchObject([{ state: 'pinned', copies: [{ state: 'pinned' }] }])
  })

  test('work goes on after PostgreSQL crashes', async () => {
    const a = memoryProvider()
    const pinner = await openPinner({ ...(await newFleet()), providers: { a } })
    const reached = gate()
    a.after.put.push(() => postgres.crash().then(reached.open))
    await pinner.pin(seededBytes(10), { wait: false })
    pinner.work()
    await reached
    await expect(pinner.count()).rejects.toMatchObject({ code: 'unreachable', retryable: true })
    await postgres.start()
    await eventually(async () => expect(await pinner.count({ states: ['pinned'] })).toBe(1))
    expect(a.count('put')).toBe(1)
  })

  test('one command moves a home into a fleet', async () => {
    const home = temporaryFolder()
    const embedded = await openPinner({ home })
    const big = seededBytes(2_500_000)
    const pin = await embedded.pin([{ path: 'a/big.bin', content: big }], { name: 'folder' })
    await embedded.close()

    const { databaseUrl, store } = await newFleet()
    const env = {
      ...{ CARPIN_DATABASE_URL: databaseUrl, CARPIN_STORE: store.url, AWS_ENDPOINT_URL: store.endpoint },
      ...{ AWS_ACCESS_KEY_ID: store.accessKeyId, AWS_SECRET_ACCESS_KEY: store.secretAccessKey },
    }
    expect(await runCli(['fleet', 'move'], { home, env })).toMatchObject({
      code: 0,
      stdout: 'Moved 1 pin to the fleet\n',
    })
    expect((await runCli(['fleet', 'move'], { home, env })).stderr).toContain('already has pins')
    rmSync(home, { recursive: true })

    expect(JSON.parse((await runCli(['ls', '--json'], { env })).stdout)).toMatchObject([pin])
    expect((await runCli(['get', `${pin.cid}/a/big.bin`], { env })).bytes.equals(big)).toBe(true)
  })
})
