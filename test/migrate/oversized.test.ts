import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { carOf, makeCar } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { minioBin } from '../support/minio.js'
import { listOf, openPinner } from '../support/pinner.js'
import { accountOf, contentOnDisk } from './support.js'

const maxDisk = 100_000
const large = makeCar('oversized', { leaves: 50 })

async function open(car, targets, options = {}) {
  const old = accountOf([car])
  const pinner = await openPinner({ ...options, providers: { old, ...targets } })
  const disk = { peak: 0 }
  old.onRead = () => {
    disk.peak = Math.max(disk.peak, contentOnDisk(pinner.home))
  }
  return { old, pinner, disk, migrate: (more) => pinner.migrate({ from: 'old', maxDisk, ...more }) }
}

function folderTarget() {
  const path = temporaryFolder()
  const cars = () => readdirSync(path).filter((name) => name.endsWith('.car'))
  return { nas: { type: 'directory', path }, cars: () => cars().map((name) => readFileSync(join(path, name))) }
}

const statesOf = async (pinner) =>
  (await listOf(pinner.list())).flatMap(({ copies }) => copies.map(({ state }) => state))

describeOnEachLedger('a DAG larger than the disk limit', (newHome) => {
  test('goes to a folder, can be audited there, and is refused where it would need the disk', async () => {
    const { nas, cars } = folderTarget()
    const www = { type: 'static', path: temporaryFolder() }
    const { pinner, disk, migrate } = await open(large, { nas, www, other: memoryProvider() }, await newHome())
    const { id } = await migrate()
    expect((await listOf(pinner.migrationItems(id)))[0].copies).toMatchObject([
      { provider: 'nas', state: 'pinned' },
      { provider: 'www', state: 'pinned' },
      { provider: 'other', errorCode: 'no_space' },
    ])
    expect(cars()[0].equals(large.bytes)).toBe(true)
    expect([disk.peak <= maxDisk, contentOnDisk(pinner.home)]).toEqual([true, 0])
    expect(await listOf(pinner.list())).toMatchObject([{ stored: false, size: large.size, blocks: 51 }])
    expect((await pinner.status(large.blockList[7].cid))[0].partOf).toHaveLength(1)
    await pinner.audit({ providers: ['nas', 'www'], full: true })
    const held = { verdict: 'held', sampled: 51 }
    expect(await listOf(pinner.audits())).toMatchObject([held, held])
  })
})

test('a dry run counts one download to prove it whole, and one for each target that it is streamed to', async () => {
  const targets = { nas: folderTarget().nas, spare: folderTarget().nas, other: memoryProvider() }
  const { migrate } = await open(large, targets)
  const { plan: fitting } = await migrate({ dryRun: true, maxDisk: 100 * maxDisk })
  expect(fitting.download.bytes).toBeGreaterThan(maxDisk)
  expect((await migrate({ dryRun: true })).plan.download).toMatchObject({ pins: 1, bytes: 3 * fitting.download.bytes })
})

test('blocks that come in another order are put in order', async () => {
  const [root, ...leaves] = large.blockList
  const { nas, cars } = folderTarget()
  const { migrate } = await open(carOf([root, ...leaves.toReversed()]), { nas })
  expect((await migrate()).ok).toBe(true)
  expect(cars()[0].equals(large.bytes)).toBe(true)
})

describe.each(['first', 'second'])('in its %s reading', (reading) => {
  const rotten = Buffer.from(large.bytes).fill(0, large.size - 100)
  test.each([
    ['lies', rotten],
    ['stops', carOf(large.blockList.slice(0, -1)).bytes],
  ])('a source that %s leaves no copy, and a rerun ends right', async (_, bytes) => {
    const { nas, cars } = folderTarget()
    const { old, pinner, migrate } = await open(large, { nas })
    const held = old.pins.get(large.cid)
    if (reading === 'first') held.car = bytes
    else old.reads.push = () => Object.assign(held, { car: bytes })

    const { ok, failures } = await migrate()
    expect([ok, failures[0].error]).toEqual([false, expect.stringContaining('Cannot get')])
    expect([cars(), await statesOf(pinner)]).toEqual([[], reading === 'first' ? [] : ['failed']])

    old.reads.push = () => {}
    held.car = large.bytes
    expect((await migrate()).ok).toBe(true)
    expect(cars()[0].equals(large.bytes)).toBe(true)
  })
})

test('a run that is stopped in mid-upload is finished by the next', async () => {
  const { nas, cars } = folderTarget()
  const { old, pinner, migrate } = await open(large, { nas })
  const stop = new AbortController()
  old.onRead = (_, at) => old.reads.length === 1 && at === 300_000 && stop.abort()
  await expect(migrate({ signal: stop.signal })).rejects.toMatchObject({ code: 'aborted' })
  expect([cars(), await statesOf(pinner)]).toEqual([[], ['sending']])
  expect((await migrate()).ok).toBe(true)
  expect([cars()[0].equals(large.bytes), contentOnDisk(pinner.home)]).toEqual([true, 0])
})

test('a child of a folder is sent from its own files, as a dry run expects', async () => {
  const content = seededBytes(400_000)
  const folder = writeTree({ 'large/x': content })
  const pinner = await openPinner({ providers: { nas: folderTarget().nas } })
  expect((await pinner.migrate({ folder, maxDisk, dryRun: true })).plan.targets).toMatchObject([
    { send: 1, blocked: 0 },
  ])
  expect((await pinner.migrate({ folder, maxDisk })).ok).toBe(true)
  const [pin] = await listOf(pinner.list())
  expect([pin.state, contentOnDisk(pinner.home)]).toEqual(['pinned', 0])
  expect((await collect(pinner.get(`${pin.cid}/x`))).equals(content)).toBe(true)
})

test.skipIf(!kuboBin)('Kubo ends up with the whole DAG', async () => {
  const kubo = await startKubo()
  onTestFinished(() => kubo.stop())
  const { migrate } = await open(large, { kubo: { type: 'kubo', url: kubo.url } })
  expect((await migrate()).ok).toBe(true)
  const exported = await (await kubo.rpc('dag/export', { arg: large.cid })).arrayBuffer()
  expect(Buffer.from(exported).equals(large.bytes)).toBe(true)
})

test.skipIf(!minioBin)("a bucket's parts all come from one reading", async () => {
  const s3 = await startDouble('s3')
  onTestFinished(() => s3.stop())
  const car = makeCar('parts', { leaves: 12, leafSize: 1_000_000 })
  const { old, pinner, migrate } = await open(car, { bucket: { ...s3.config, partSize: '5MiB' } })
  let readings = 0
  old.onRead = (_, at) => at === 4_000_000 && readings++
  expect([(await migrate()).ok, readings]).toEqual([true, 2])
  old.pins.clear()
  expect((await collect(pinner.getCar(car.cid))).equals(car.bytes)).toBe(true)
})
