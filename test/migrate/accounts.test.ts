// pinner.migrate between providers in memory: what it asks of them, and what it keeps on disk.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError } from '@carpin/core'
import { describe, expect, test, vi } from 'vitest'
import { openLedger } from '../../packages/core/src/ledger/open.ts'
import { carOf, makeCar } from '../doubles/cars.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate, listOf, openPinner } from '../support/pinner.js'
import { accountOf, carsOf, contentOnDisk, watchDisk } from './support.js'

const failing = (code, options) => () => {
  throw new CarpinError(code, `it said ${code}`, options)
}
const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 })
const expiring = () => memoryProvider({ limits: { expiresAfterMs: 1e9 } })
const holdsAll = (target, cars) => cars.every(({ cid, bytes }) => target.pins.get(cid)?.car.equals(bytes))
const listFile = (cars) => join(writeTree({ list: cars.map(({ cid }) => cid).join('\n') }), 'list')

describeOnEachLedger('migrate', (newHome) => {
  test('copies the same bytes and names, fetches only what a target lacks, and a rerun does nothing', async () => {
    const cars = carsOf(25)
    const [old, a, b] = [accountOf(cars), accountOf(cars.slice(0, 10)), accountOf(cars.slice(0, 5))]
    a.list = b.list = async function* () {
      for (const cid of this.pins.keys()) yield { cid, state: 'pinned' }
    }
    const pinner = await openPinner({ ...(await newHome()), providers: { old, a, b } })
    const result = await pinner.migrate({ from: 'old' })
    expect(result).toMatchObject({ ok: true, state: 'complete', pins: { total: 25, arrived: 25, skipped: 5 } })
    expect([holdsAll(a, cars), holdsAll(b, cars), b.pins.get(cars[7].cid).name]).toEqual([true, true, 'pin-7'])
    expect([a.count('put'), b.count('put')]).toEqual([15, 20])
    expect(old.reads.toSorted()).toEqual(
      cars
        .slice(5)
        .map(({ cid }) => cid)
        .sort(),
    )

    b.pins.delete(cars[20].cid)
    expect((await pinner.migrate({ from: 'old' })).pins).toMatchObject({ arrived: 25, skipped: 24 })
    expect([a.count('put'), b.count('put'), await pinner.count()]).toEqual([15, 21, 25])
    expect(await pinner.migrations()).toMatchObject([{ id: result.id, running: false, targets: ['a', 'b'] }])

    await pinner.unpin('pin-24')
    expect([old.pins.size, old.count('remove') + old.count('put'), a.pins.size]).toEqual([25, 0, 24])
  })

  test('with a worker on the same ledger, each pin is fetched and sent once and all are counted', async () => {
    const cars = carsOf(12)
    const [old, target] = [accountOf(cars), memoryProvider()]
    const home = await newHome()
    const byWorker = []
    const put = (car, call) => byWorker.push(String(car.root)) && target.put(car, call)
    const worker = await openPinner({ ...home, providers: { old, target: { ...target, put } } })
    const pinner = await openPinner({ ...home, providers: { old, target } })
    worker.work()
    // In a fleet, the command's first upload is held until the worker has taken part.
    const hold = () => eventually(() => expect(byWorker.length).toBeGreaterThan(0))
    if (home.databaseUrl) target.before.put.push(hold)
    const result = await pinner.migrate({ from: 'old', concurrency: 1 })
    expect(result).toMatchObject({ ok: true, pins: { arrived: 12, skipped: 0 } })
    expect(result.bytes.arrived).toBe(12 * cars[0].size)
    expect([holdsAll(target, cars), target.count('put'), old.reads.length]).toEqual([true, 12, 12])
    expect(await worker.migrations()).toMatchObject([{ state: 'complete', pins: { arrived: 12 } }])
  })

  test('the same migration started twice is done once, and others see it running', async () => {
    const cars = carsOf(6)
    const options = { ...(await newHome()), providers: { old: accountOf(cars), target: memoryProvider() } }
    const [first, second] = [await openPinner(options), await openPinner(options)]
    const finish = gate()
    options.providers.target.before.put.push(() => finish)
    const runs = Promise.all([first, second].map((pinner) => pinner.migrate({ from: 'old' })))
    await eventually(async () =>
      expect(await second.migrations()).toMatchObject([{ running: true, state: 'moving', pins: { arrived: 5 } }]),
    )
    finish.open()
    expect((await runs).map(({ ok }) => ok)).toEqual([true, true])
    expect(options.providers.target.count('put')).toBe(6)
  })
})

describe('the disk limit', () => {
  const cars = carsOf(12, { leaves: 10 })
  const maxDisk = 250_000
  const open = async (old, target) => {
    const pinner = await openPinner({ providers: { old, target } })
    return { pinner, peak: watchDisk(pinner.home, old, target) }
  }

  test.each([
    ['tells', () => ({ size: 100_000 })],
    ['does not tell', () => ({})],
    ['understates', () => ({ size: 1 })],
    ['overstates', () => ({ size: 1e12 })],
  ])('holds when the source %s the sizes', async (_, sizes) => {
    const [old, target] = [accountOf(cars, sizes), memoryProvider()]
    const { pinner, peak } = await open(old, target)
    expect((await pinner.migrate({ from: 'old', maxDisk })).ok).toBe(true)
    expect([holdsAll(target, cars), contentOnDisk(pinner.home)]).toEqual([true, 0])
    expect(peak()).toBeGreaterThan(100_000)
    expect(peak()).toBeLessThanOrEqual(maxDisk)
  })

  test('a DAG that cannot fit is named with its size, and the rest go on', async () => {
    const large = makeCar('large', { leaves: 50 })
    const [old, target] = [accountOf([large, ...cars]), memoryProvider()]
    const { pinner, peak } = await open(old, target)
    const { pins, failures } = await pinner.migrate({ from: 'old', maxDisk })
    expect(pins).toMatchObject({ arrived: 12, failed: 1 })
    expect(failures).toMatchObject([
      { cid: large.cid, error: expect.stringMatching(/needs about 5\d\d.\d kB of disk/) },
    ])
    expect([peak() <= maxDisk, contentOnDisk(pinner.home)]).toEqual([true, 0])
  })

  test('counts the second file that blocks out of order need', async () => {
    const shuffled = cars.map(({ blockList: [root, ...leaves] }) => carOf([root, ...leaves.toReversed()]))
    const [old, target] = [accountOf(shuffled), memoryProvider()]
    const { pinner } = await open(old, target)
    const tight = await pinner.migrate({ from: 'old', name: 'pin-3', maxDisk: 150_000 })
    expect(tight.failures[0].error).toMatch(/needs 20\d.\d kB, to put its blocks in order/)
    expect((await pinner.migrate({ from: 'old', maxDisk })).ok).toBe(true)
    expect(holdsAll(target, cars)).toBe(true)
  })

  test('moves everything to a target whose pins expire, since the source confirms its copies', async () => {
    const [old, target] = [accountOf(cars), expiring()]
    const { pinner, peak } = await open(old, target)
    expect((await pinner.migrate({ from: 'old', maxDisk })).ok).toBe(true)
    expect([holdsAll(target, cars), peak() <= maxDisk]).toEqual([true, true])
  })

  test('stops rather than drop the only lasting copy', async () => {
    const [old, target] = [accountOf(cars), expiring()]
    const { pinner } = await open(old, target)
    const { pins, failures } = await pinner.migrate({ list: listFile(cars), maxDisk, concurrency: 1, to: ['target'] })
    expect(pins).toMatchObject({ arrived: 2, failed: 10 })
    expect(failures[0].error).toContain('no other lasting copy')
    expect((await listOf(pinner.list())).map(({ stored }) => stored)).toEqual([true, true])

    old.status = async () => undefined
    expect((await pinner.migrate({ from: 'old', maxDisk })).pins.arrived).toBe(2)
  })

  test('counts what an interrupted run left, and takes that up first', async () => {
    const [old, target] = [accountOf(cars), memoryProvider()]
    const { pinner, peak } = await open(old, target)
    const stop = new AbortController()
    target.before.put.unshift(
      () => {},
      () => {},
      () => {},
      () => stop.abort(),
    )
    await expect(pinner.migrate({ from: 'old', maxDisk, signal: stop.signal })).rejects.toMatchObject({
      code: 'aborted',
    })
    expect(contentOnDisk(pinner.home)).toBeGreaterThan(0)
    expect((await pinner.migrate({ from: 'old', maxDisk })).ok).toBe(true)
    expect([peak() <= maxDisk, contentOnDisk(pinner.home)]).toEqual([true, 0])
  })
})

describe('when things go wrong', () => {
  const cars = carsOf(21)

  test.each(['unauthorized', 'quota_exceeded'])(
    '%s in mid-run stops the downloads, and a rerun finishes',
    async (code) => {
      const [old, target] = [accountOf(cars), memoryProvider()]
      target.before.put.push(() => {}, ...Array(100).fill(failing(code)))
      const pinner = await openPinner({ providers: { old, target } })
      const { pins, failures } = await pinner.migrate({ from: 'old', concurrency: 1 })
      expect(pins).toMatchObject({ arrived: 1, failed: 20 })
      expect(failures.every(({ error }) => error.includes(`it said ${code}`))).toBe(true)
      expect(old.reads.length).toBeLessThanOrEqual(6)
      target.before.put.length = 0
      expect((await pinner.migrate({ from: 'old' })).ok).toBe(true)
    },
  )

  test('a target that has stopped does not hold up another', async () => {
    const [old, good, full] = [accountOf(cars), memoryProvider(), memoryProvider()]
    full.before.put.push(...Array(100).fill(failing('quota_exceeded')))
    const { failures } = await (await openPinner({ providers: { old, good, full } })).migrate({
      from: 'old',
      concurrency: 1,
    })
    expect([holdsAll(good, cars), full.count('put') <= 5]).toEqual([true, true])
    expect(failures.at(-1).copies).toMatchObject([
      { state: 'pinned' },
      { state: 'missing', errorCode: 'quota_exceeded' },
    ])
  })

  test('an outage that outlasts the retries is made up for in the same run', async () => {
    const [old, target] = [accountOf(cars), memoryProvider()]
    target.before.put.push(...Array(18).fill(failing('unreachable', { retryable: true })))
    const result = await (await openPinner({ providers: { old, target } })).migrate({ from: 'old', concurrency: 1 })
    expect([result.ok, result.pins.failed, holdsAll(target, cars)]).toEqual([true, 0, true])
  })

  test('a listing that breaks off is an error, and nothing is sent or reported', async () => {
    const [old, target] = [accountOf(cars), memoryProvider()]
    old.list = async function* () {
      yield { cid: cars[0].cid, state: 'pinned' }
      failing('remote_error')()
    }
    const pinner = await openPinner({ providers: { old, target } })
    const report = join(temporaryFolder(), 'report.csv')
    await expect(pinner.migrate({ from: 'old', report })).rejects.toThrow('Cannot list all of old')
    expect(await pinner.migrations()).toMatchObject([{ state: 'stopped', running: false }])
    expect(target.count('put')).toBe(0)
    expect(() => readFileSync(report)).toThrow('ENOENT')
  })

  test('a ledger that takes no wants ends the run', async () => {
    const old = accountOf(cars)
    const pinner = await openPinner({ providers: { old, target: memoryProvider() } })
    const ledger = await openLedger({ home: pinner.home })
    await ledger.db.schema.dropTable('wants').execute()
    await ledger.close()
    await expect(pinner.migrate({ from: 'old', concurrency: 1 })).rejects.toThrow('Cannot use the ledger')
    expect(old.reads.length).toBeLessThanOrEqual(2)
  })

  test('a target that lists a pin and then denies it is sent the pin', async () => {
    const [old, target] = [accountOf(cars), memoryProvider()]
    target.list = old.list
    const result = await (await openPinner({ providers: { old, target } })).migrate({ from: 'old', maxDisk: '1MB' })
    expect([result.ok, result.pins.skipped, holdsAll(target, cars)]).toEqual([true, 0, true])
  })

  test('an upload that is never confirmed has not arrived', async () => {
    const providers = { old: accountOf(cars.slice(0, 2)), target: memoryProvider({ putState: 'accepted' }) }
    const result = await (await openPinner({ providers, retry: { confirmTimeout: 50 } })).migrate({ from: 'old' })
    expect(result).toMatchObject({ ok: false, pins: { arrived: 0, failed: 2 } })
    expect(providers.target.count('put')).toBe(2)
  })
})

test('the next pin is fetched while one is being sent', async () => {
  const [old, target] = [accountOf(carsOf(2)), memoryProvider()]
  target.before.put.push(() => eventually(() => expect(old.reads).toHaveLength(2)))
  expect((await (await openPinner({ providers: { old, target } })).migrate({ from: 'old', concurrency: 1 })).ok).toBe(
    true,
  )
})

test('the bandwidth limit binds all pins together', async () => {
  const pinner = await openPinner({ providers: { old: accountOf(carsOf(8)), target: memoryProvider() } })
  const started = performance.now()
  const { bytes } = await pinner.migrate({ from: 'old', bwlimit: '400kB' })
  // A slow machine can only make this longer.
  expect(performance.now() - started).toBeGreaterThan((bytes.sent / 400_000) * 1000 - 110)
  expect(bytes.sent).toBeGreaterThan(240_000)
})

test('names and dates choose the pins, and one root under two names is sent once', async () => {
  const cars = carsOf(12)
  const old = accountOf([...cars, cars[11]], (index) => ({ created: new Date(2020 + index, 0) }))
  const target = memoryProvider()
  const pinner = await openPinner({ providers: { old, target } })
  await pinner.migrate({ from: 'old', name: 'PIN-1?', after: new Date(2031, 0) })
  await pinner.migrate({ from: 'old', before: new Date(2021, 0) })
  expect((await listOf(pinner.list())).map(({ name }) => name).sort()).toEqual(['pin-0', 'pin-11', 'pin-12'])
  expect([target.count('put'), old.reads.length]).toEqual([2, 2])
  await expect(pinner.migrate({ from: 'target', after: new Date(0) })).rejects.toThrow('does not say when')
})

test.each([
  [{}, 'nothing to migrate'],
  [{ from: 'old', to: ['old'] }, 'is the source'],
  [{ from: 'old', to: ['other'] }, 'no provider named'],
  [{ from: 'old', folder: '.' }, 'source by itself'],
  [{ from: 'old', expect: 'list' }, 'for a folder'],
  [{ from: 'old', concurrency: 0 }, 'concurrency'],
  [{ from: 'old', maxDisk: 0 }, 'more than 0'],
  [{ list: 'list', after: new Date(0) }, 'no dates'],
])('%j is refused', async (options, message) => {
  const pinner = await openPinner({ providers: { old: memoryProvider(), target: memoryProvider() } })
  await expect(pinner.migrate(options)).rejects.toMatchObject({
    code: 'invalid_argument',
    message: expect.stringContaining(message),
  })
})

test('without a limit, large CARs go once they have arrived, and small ones stay', async () => {
  const cars = [makeCar('large', { leaves: 150 }), ...carsOf(1)]
  const pinner = await openPinner({ providers: { old: accountOf(cars), target: memoryProvider() } })
  expect((await pinner.migrate({ from: 'old' })).ok).toBe(true)
  expect(contentOnDisk(pinner.home)).toBe(cars[1].size)
})
