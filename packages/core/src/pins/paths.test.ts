// Pinning a path again reads only what changed, and `store: false` keeps no CAR.
import * as fs from 'node:fs'
import { basename, join } from 'node:path'
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { collect, seededBytes, temporaryFolder, writeTree } from '../../../../test/support/files.js'
import { kuboBin, startKubo } from '../../../../test/support/kubo.js'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { memoryProvider } from '../../../../test/support/memory-provider.js'
import { listOf, openPinner } from '../../../../test/support/pinner.js'
import { pack } from '../index.ts'
import { runReadTask } from '../pack/disk/read-task.ts'
import { verifyStored } from '../store/stored-car.ts'

vi.mock('../store/stored-car.ts', { spy: true })
vi.mock('../pack/disk/read-task.ts', { spy: true })

// So that files which were just written count as settled.
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 5000, shouldAdvanceTime: true }))
afterEach(() => void vi.useRealTimers())

const names = ['a', 'b', 'c', 'd']
const newFolder = () => writeTree(Object.fromEntries(names.map((name) => [name, seededBytes(200_000, name)])))
const change = (folder, name) => fs.writeFileSync(join(folder, name), seededBytes(200_000, `new ${name}`))
const carsIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith('.car') ? join(folder, name) : []))

async function filesReadBy(work) {
  vi.mocked(runReadTask).mockClear()
  await work()
  const paths = vi.mocked(runReadTask).mock.calls.flatMap(([task]) => task.paths)
  return [...new Set(paths.map((path) => basename(path)))].sort()
}

async function carOf(folder) {
  const output = join(temporaryFolder(), 'out.car')
  const { root } = await pack(folder, { output })
  return { cid: String(root), bytes: fs.readFileSync(output) }
}

async function expectToGive(pinner, folder) {
  const { cid, bytes } = await carOf(folder)
  expect((await collect(pinner.getCar(cid))).equals(bytes)).toBe(true)
}

describe('a path that is pinned again', () => {
  test('has a large CAR only sampled while nothing has changed, and replaced on a rehash', async () => {
    const pinner = await openPinner()
    const folder = writeTree({ large: seededBytes(65 * 2 ** 20) })
    const { cid } = await pinner.pin(folder)
    vi.mocked(verifyStored).mockClear()
    await pinner.pin(folder)
    expect(verifyStored).not.toHaveBeenCalled()

    const car = fs.openSync(carsIn(pinner.home)[0], 'r+')
    fs.writeSync(car, 'rot', 2 ** 25)
    fs.closeSync(car)
    await pinner.pin(folder, { rehash: true })
    expect(await pinner.audit({ full: true })).toMatchObject({ roots: 1 })
    expect(await listOf(pinner.list())).toMatchObject([{ cid, stored: true }])
  })

  test('is read only where it changed, unless it is rehashed', async () => {
    const [pinner, folder] = [await openPinner(), newFolder()]
    expect(await filesReadBy(() => pinner.pin(folder))).toEqual(names)
    expect(await filesReadBy(() => pinner.pin(folder))).toEqual([])
    change(folder, 'b')
    expect(await filesReadBy(() => pinner.pin(folder))).toEqual(['b'])
    await expectToGive(pinner, folder)
    expect(await filesReadBy(() => pinner.pin(folder, { rehash: true }))).toEqual(names)
  })

  test('is read for the blocks that the store has evicted', async () => {
    const [pinner, folder] = [await openPinner({ providers: { a: memoryProvider() } }), newFolder()]
    expect(await pinner.evict((await pinner.pin(folder)).cid)).toMatchObject({ evicted: true })
    change(folder, 'b')
    expect(await filesReadBy(() => pinner.pin(folder, { to: [] }))).toEqual(names)
    await expectToGive(pinner, folder)
  })

  test.each([
    ['rotten', (bytes) => bytes.fill(0, 500_000, 500_010)],
    ['cut short', (bytes) => bytes.subarray(0, 500_000)],
  ])('replaces a CAR that is %s', async (_, damage) => {
    const [home, folder] = [temporaryFolder(), newFolder()]
    const first = await openPinner({ home })
    await first.pin(folder)
    await first.close()
    const [car] = carsIn(home)
    fs.writeFileSync(car, damage(fs.readFileSync(car)))
    const pinner = await openPinner({ home })
    await pinner.pin(folder)
    await expectToGive(pinner, folder)
  })

  test('mends a version that borrows a rotten block, which a sample would miss', async () => {
    const files = Array.from({ length: 1000 }, (_, index) => [index, seededBytes(500, index)])
    const [home, folder] = [temporaryFolder(), writeTree(Object.fromEntries(files))]
    const first = await openPinner({ home })
    await first.pin(folder)
    const [lender] = carsIn(home)
    change(folder, 'a')
    await first.pin(folder)
    await first.close()
    fs.writeFileSync(lender, fs.readFileSync(lender).fill(0, 300_000, 300_010))
    const pinner = await openPinner({ home })
    await pinner.pin(folder)
    await expectToGive(pinner, folder)
  })

  test('is packed in one pass if a file changes between its hashing and its copying', async () => {
    const [pinner, folder] = [await openPinner(), newFolder()]
    await pinner.pin(folder)
    change(folder, 'b')
    const onProgress = ({ phase, bytes, total }) => {
      if (phase === 'pack' && bytes === total) fs.writeFileSync(join(folder, 'b'), seededBytes(200_000, 'newer'))
    }
    expect((await pinner.pin(folder, { onProgress })).cid).toBe((await carOf(folder)).cid)
  })

  test('by sync is read only where it changed, unless it is rehashed', async () => {
    const [pinner, folder] = [await openPinner(), newFolder()]
    const set = join(writeTree({ 'pins.yaml': JSON.stringify({ pins: { site: folder } }) }), 'pins.yaml')
    await pinner.sync(set)
    change(folder, 'c')
    expect(await filesReadBy(() => pinner.sync(set))).toEqual(['c'])
    await expectToGive(pinner, folder)
    expect(await filesReadBy(() => pinner.sync(set, { rehash: true }))).toEqual(names)
  })

  test('leaves nothing in the cache if it is encrypted', async () => {
    const [home, folder] = [temporaryFolder(), newFolder()]
    const pinner = await openPinner({ home })
    await pinner.pin(folder, { encryptTo: 'age1ql3z7hjy54pw3hyww5ayyfg7zqgvc7w3j2elw8zmrj2kg5sfn9aqmcac8p' })
    expect(fs.readdirSync(home)).not.toContain('file-cache')
    await pinner.pin(folder)
    expect(fs.readdirSync(home)).toContain('file-cache')
  })
})

describe('a path that is not stored', () => {
  const unstored = { store: false }

  test.skipIf(!kuboBin)('reaches its providers, and is then read, audited and repaired as if evicted', async () => {
    const kubo = await startKubo()
    onTestFinished(kubo.stop)
    const [home, cold, folder] = [temporaryFolder(), temporaryFolder(), newFolder()]
    const providers = { kubo: { type: 'kubo', url: kubo.url }, cold: { type: 'directory', path: cold } }
    const pinner = await openPinner({ home, providers })
    const { cid, bytes } = await carOf(folder)
    expect(await pinner.pin(folder, unstored)).toMatchObject({ cid, state: 'pinned', stored: false, blocks: 5 })
    expect(carsIn(home)).toEqual([])
    expect((await kubo.runForBytes('dag', 'export', cid)).equals(bytes)).toBe(true)
    expect(fs.readFileSync(carsIn(cold)[0]).equals(bytes)).toBe(true)

    fs.rmSync(folder, { recursive: true })
    expect((await collect(pinner.get(`${cid}/c`))).equals(seededBytes(200_000, 'c'))).toBe(true)
    fs.rmSync(carsIn(cold)[0])
    expect(await pinner.audit({ repair: true })).toMatchObject({ short: 0, repaired: 1 })
    expect(fs.readFileSync(carsIn(cold)[0]).equals(bytes)).toBe(true)
  })

  test.skipIf(!kuboBin)('fails by the name of a file that changes, at once, and can then be pinned again', async () => {
    const kubo = await startKubo()
    onTestFinished(kubo.stop)
    const [pinner, folder] = [await openPinner({ providers: { kubo: { type: 'kubo', url: kubo.url } } }), newFolder()]
    const phases = new Set()
    const onProgress = ({ phase, bytes, total }) => {
      phases.add(phase)
      if (phase === 'pack' && bytes === total) change(folder, 'd')
    }
    const message = expect.stringContaining(`${join(fs.realpathSync(folder), 'd')} changed`)
    await expect(pinner.pin(folder, { ...unstored, onProgress })).rejects.toMatchObject({
      code: 'input_changed',
      message,
    })
    expect(phases).not.toContain('retry')
    expect(await listOf(pinner.list())).toMatchObject([
      { state: 'failed', copies: [{ state: 'failed', error: message, errorCode: 'input_changed' }] },
    ])
    expect(await pinner.pin(folder, unstored)).toMatchObject({ cid: (await carOf(folder)).cid, state: 'pinned' })
  })

  test('is no copy, and gives no reader a block even while it is being sent', async () => {
    const a = memoryProvider()
    const [pinner, folder] = [await openPinner({ providers: { a } }), newFolder()]
    let meanwhile
    a.before.put.push(async ({ root }, { blocks }) => {
      const { cid } = await pinner.stat(String(root)).catch(() => ({}))
      meanwhile = { found: cid, rootBlock: (await blocks.getBlock(root)).length }
    })
    const { cid } = await pinner.pin(folder, unstored)
    expect(meanwhile).toEqual({ found: undefined, rootBlock: expect.any(Number) })
    // The last copy goes only once it has been fetched.
    expect(await filesReadBy(() => pinner.unpin(cid, { from: ['a'] }))).toEqual([])
    expect(a.pins.size).toBe(0)
    await expectToGive(pinner, folder)
  })

  test('that was stopped is finished by the same call, and leaves a stored CAR alone', async () => {
    const a = memoryProvider()
    const [home, folder] = [temporaryFolder(), newFolder()]
    const pinner = await openPinner({ home, providers: { a, b: memoryProvider() } })
    const stop = new AbortController()
    a.before.put.push(() => {
      stop.abort()
      stop.signal.throwIfAborted()
    })
    await expect(pinner.pin(folder, { ...unstored, to: ['a'], signal: stop.signal })).rejects.toThrow()
    const [{ id, cid }] = await listOf(pinner.list())
    expect((await pinner.retry(id)).copies[0].error).toContain('pin them again, with --no-store')
    // What a worker may have fetched meanwhile.
    writeTree({ [`store/staging/${cid}.car`]: 'some blocks' }, home)
    expect(await pinner.pin(folder, { ...unstored, to: ['a'] })).toMatchObject({ state: 'pinned', stored: false })
    expect(carsIn(home)).toEqual([])
    await pinner.pin(folder, { to: ['a'] })
    expect(await pinner.pin(folder, unstored)).toMatchObject({ state: 'pinned', stored: true })
  })

  test('is refused without a provider, a path or a wait, and with a key', async () => {
    const [pinner, folder] = [await openPinner({ providers: { a: memoryProvider() } }), newFolder()]
    const { cid } = await carOf(folder)
    const refused = [
      () => pinner.pin(folder, { ...unstored, to: [] }),
      () => pinner.pin(folder, { ...unstored, wait: false }),
      () => pinner.pin(folder, { ...unstored, passphrase: 'a long enough passphrase' }),
      () => pinner.pin(seededBytes(10), unstored),
      () => pinner.pinCid(cid, unstored),
      () => pinner.pinCar(join(folder, 'a'), unstored),
    ]
    for (const call of refused) {
      await expect(call()).rejects.toMatchObject({ code: 'invalid_argument', message: expect.stringMatching(/stor/) })
    }
    expect(await pinner.count()).toBe(0)
  })
})

describeOnEachLedger('a path that is not stored', (newHome) => {
  test('is not taken up by background work, which has no files to send', async () => {
    const [place, folder, a] = [await newHome(), newFolder(), memoryProvider()]
    // It waits its turn behind `a`, and is due all that time.
    const byCid = { ...memoryProvider(), put: undefined, pinByCid: async (cid) => ({ cid, state: 'pinned' }) }
    const workers = { a: memoryProvider(), byCid: { ...byCid, status: vi.fn() }, other: memoryProvider() }
    const pinner = await openPinner({ ...place, providers: { a, byCid, other: memoryProvider() } })
    const worker = await openPinner({ ...place, providers: workers })
    a.before.put.push(async () => {
      const { id } = await pinner.pin(seededBytes(10), { to: ['other'], wait: false })
      void worker.work()
      await vi.waitFor(async () => expect(await pinner.count({ ids: [id], states: ['pinned'] })).toBe(1), 60_000)
    })
    await pinner.pin(folder, { store: false, to: ['a', 'byCid'] })
    expect(workers.byCid.status).not.toHaveBeenCalled()
  })
})
