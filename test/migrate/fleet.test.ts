// A migration's disk limit, where a fleet's workers do the fetching.
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { spawnCli } from '../support/cli.js'
import { chunksOf } from '../support/dags.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { initdbBin, startPostgres } from '../support/postgres.js'
import { accountOf, carsOf, contentOnDisk, watchDisk } from './support.js'

const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 })

describe.skipIf(!initdbBin)('the disk limit in a fleet', () => {
  const cars = carsOf(12, { leaves: 10 })
  const maxDisk = 250_000
  let postgres
  beforeAll(async () => {
    postgres = await startPostgres()
  })
  afterAll(() => postgres?.stop())

  test('holds for the command and its workers together, with two targets', async () => {
    const [old, a, b] = [accountOf(cars), memoryProvider(), memoryProvider()]
    const place = { home: temporaryFolder(), databaseUrl: await postgres.newDatabase() }
    const peak = watchDisk(place.home, old, a)
    let readsByWorkers = 0
    const readCar = (cid) => ++readsByWorkers && old.readCar(cid)
    for (const _ of [1, 2]) (await openPinner({ ...place, providers: { old: { ...old, readCar }, a, b } })).work()
    const pinner = await openPinner({ ...place, providers: { old, a, b } })
    a.before.put.unshift(() => eventually(() => expect(readsByWorkers).toBeGreaterThan(0)))
    expect(await pinner.migrate({ from: 'old', maxDisk, concurrency: 1 })).toMatchObject({ ok: true, failures: [] })
    expect([a.count('put'), b.count('put')]).toEqual([12, 12])
    expect(peak()).toBeGreaterThan(100_000)
    expect(peak()).toBeLessThanOrEqual(maxDisk)
  })

  test('holds for other processes that go on after the command has stopped', async () => {
    const [old, target] = [0, 1].map(() => ({ type: 'directory', path: temporaryFolder() }))
    const seeder = await openPinner({ providers: { old } })
    for (const { bytes } of cars) await seeder.pinCar(chunksOf(bytes))
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers: { old, target } }) })
    const place = { home, databaseUrl: await postgres.newDatabase() }

    // The command writes its wants, and is stopped before it fetches anything.
    const stop = new AbortController()
    const status = async () => void ((await pinner.count()) === cars.length && stop.abort())
    const pinner = await openPinner({ ...place, providers: { old, target: { ...memoryProvider(), status } } })
    await expect(pinner.migrate({ from: 'old', maxDisk, signal: stop.signal })).rejects.toMatchObject({
      code: 'aborted',
    })
    expect([await pinner.count({ states: ['queued'] }), contentOnDisk(home)]).toEqual([12, 0])

    let peak = 0
    const watch = setInterval(() => {
      peak = Math.max(peak, contentOnDisk(home))
    }, 1)
    const workers = [1, 2].map(() => spawnCli(['worker'], { home, env: { CARPIN_DATABASE_URL: place.databaseUrl } }))
    onTestFinished(async () => {
      clearInterval(watch)
      for (const { child } of workers) child.kill('SIGKILL')
      await Promise.all(workers.map(({ done }) => done))
    })
    // The first pinner's `target` is not the folder, so the workers' copies do not count for it.
    const again = await openPinner({ ...place, providers: { old, target } })
    await eventually(async () => expect(await again.count({ states: ['pinned'] })).toBe(12))
    expect(peak).toBeGreaterThan(100_000)
    expect(peak).toBeLessThanOrEqual(maxDisk)

    const rerun = await again.migrate({ from: 'old', maxDisk })
    expect(rerun).toMatchObject({ ok: true, pins: { skipped: 12 }, bytes: { fetched: 0 } })
  })
})
