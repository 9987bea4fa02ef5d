import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarIndexer } from '@ipld/car'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { collect, seededBytes, temporaryFolder, writeTree } from '../../../../test/support/files.js'
import { cacheLimits, hasSettled } from './file-cache.ts'
import { computeCid, pack } from './on-demand.ts'
import { surveyPath } from './survey.ts'

const realNow = Date.now
/** So that files which were just written count as settled. */
const runClockAhead = () => vi.spyOn(Date, 'now').mockImplementation(() => realNow() + 5000)
/** The kernel's clock, which stamps the files, ticks at least this often. */
const nextTick = () => sleep(17)
afterEach(() => vi.restoreAllMocks())

const ballast = seededBytes(70_000)
const aTime = new Date('2020-01-01T00:00:00Z')

function setUp(files = {}) {
  const folder = writeTree({ ballast, ...files })
  const cacheFolder = join(temporaryFolder(), 'cache')
  const survey = (options = {}) => surveyPath(folder, { cacheFolder, ...options })
  const remember = async (options = {}) => (await survey(options)).root()
  return { folder, cacheFolder, survey, remember }
}

const settings = fc.constantFrom(
  {},
  { chunkSize: 1000, width: 3 },
  { chunkSize: 1000, width: 3, trickle: true },
  { profile: 'unixfs-v0-2015', chunkSize: 1000 },
  { profile: 'unixfs-v0-2015', chunkSize: 1000, trickle: true },
  { profile: 'unixfs-v0-2015', rawLeaves: true },
  { preserveMode: true },
  { preserveMtime: true, wrap: true },
  { profile: 'storacha', ignore: ['sub/'] },
)
const name = fc.constantFrom('a', 'b', 'é', 'sub/a', 'sub/b')
const step = fc.record({
  edit: fc.constantFrom('write', 'write', 'overwrite', 'overwrite', 'swap', 'remove', 'chmod', 'none'),
  name,
  other: name,
  size: fc.constantFrom(0, 1, 1000, 4000, 12_001),
  fill: fc.integer({ min: 0, max: 2 }),
  harm: fc.constantFrom('none', 'none', 'none', 'none', 'flip', 'tear', 'delete', 'restore'),
  way: fc.constantFrom('root', 'outline', 'outline', 'writeCar'),
  usesOtherSettings: fc.constantFrom(false, false, false, true),
  from: fc.nat(),
  length: fc.nat(9000),
})

function edit(folder, { edit, name, other, size, fill }) {
  const [path, otherPath, aside] = [name, other, 'aside'].map((each) => join(folder, each))
  if (edit === 'write') fs.writeFileSync(path, fill ? seededBytes(size, String(fill)) : Buffer.alloc(size))
  if (!fs.existsSync(path)) return
  if (edit === 'overwrite')
    fs.writeFileSync(
      path,
      fs.readFileSync(path).map((byte) => byte + 1),
    )
  // Then only the ctime or the inode tells.
  if (edit === 'write' || edit === 'overwrite') fs.utimesSync(path, aTime, aTime)
  if (edit === 'remove') fs.rmSync(path)
  if (edit === 'chmod') fs.chmodSync(path, 0o600 + fill)
  if (edit === 'swap' && path !== otherPath && fs.existsSync(otherPath)) {
    fs.renameSync(path, aside)
    fs.renameSync(otherPath, path)
    fs.renameSync(aside, otherPath)
  }
}

function harm(cacheFolder, { harm, from }, earlier) {
  for (const file of fs.readdirSync(cacheFolder)) {
    const path = join(cacheFolder, file)
    const bytes = fs.readFileSync(path)
    earlier.push(Buffer.from(bytes))
    if (harm === 'flip') bytes[from % bytes.length] ^= 1
    if (harm === 'delete') fs.rmSync(path)
    else if (harm === 'restore') fs.writeFileSync(path, earlier[from % earlier.length])
    else fs.writeFileSync(path, harm === 'tear' ? bytes.subarray(0, from % (bytes.length || 1)) : bytes)
  }
}

async function expectOutlineOf(outline, car, { from, length }) {
  expect((await collect(outline.read())).equals(car)).toBe(true)
  const start = from % car.length
  expect(
    (await collect(outline.read({ start, end: start + length }))).equals(car.subarray(start, start + length)),
  ).toBe(true)
  const blocks = []
  for await (const block of await CarIndexer.fromBytes(car)) blocks.push(block)
  const listed = blocks.map(({ cid, blockOffset, blockLength }) =>
    [
      cid.version,
      cid.code,
      cid.multihash.code,
      cid.multihash.digest,
      blockOffset - blocks[0].blockOffset,
      blockLength,
    ].join(),
  )
  const sections = [...outline.sections()].map((each) =>
    [each.version, each.codec, each.hashCode, each.digest, each.offset, each.length].join(),
  )
  expect(sections).toEqual(listed)
  expect(outline).toMatchObject({ size: car.length, blocks: blocks.length, rootLength: blocks[0].blockLength })
}

test('whatever is done to the files and to the cache, it gives what packing afresh gives', async () => {
  runClockAhead()
  const shares: number[] = []
  const run = async (own, other, steps) => {
    const { folder, cacheFolder, survey, remember } = setUp({ a: 'one', b: 'two', 'sub/a': seededBytes(4000) })
    const output = join(temporaryFolder(), 'out.car')
    const earlier = []
    await remember(own)
    for (const step of steps) {
      await nextTick()
      edit(folder, step)
      harm(cacheFolder, step, earlier)
      const options = step.usesOtherSettings ? other : own
      const files = await survey(options)
      shares.push(files.knownShare)
      const made = await (step.way === 'writeCar' ? files.writeCar(output) : files[step.way]())
      expect(String(made.root ?? made)).toBe(String(await computeCid(folder, options)))
      if (step.way !== 'outline') continue
      await pack(folder, { ...options, output })
      await expectOutlineOf(made, fs.readFileSync(output), step)
    }
  }
  const steps = fc.array(step, { minLength: 6, maxLength: 6 })
  await fc.assert(fc.asyncProperty(settings, settings, steps, run), { seed: 17, numRuns: 20, endOnFailure: true })
  expect(shares.filter((share) => share > 0 && share < 1).length).toBeGreaterThan(15)
})

test('a file that changed just before it was read is read again the next time', async () => {
  const { folder, survey, remember } = setUp()
  const clock = vi.spyOn(Date, 'now').mockReturnValue(fs.statSync(join(folder, 'ballast')).ctimeMs + 10)
  await remember()
  clock.mockReturnValue(realNow() + 5000)
  expect((await survey()).knownShare).toBe(0)
  await remember()
  expect((await survey()).knownShare).toBe(1)
  expect((await survey({ rehash: true })).knownShare).toBe(0)
})

test('a time in whole seconds takes longer to settle, and one in the future has not', () => {
  expect([hasSettled(10_000.5, 10_200), hasSettled(10_000, 12_050), hasSettled(10_000, 12_200)]).toEqual([
    true,
    false,
    true,
  ])
  expect(hasSettled(20_000.5, 10_000)).toBe(false)
})

test('an outline refuses a file that has changed, on threads too', async () => {
  const { folder, survey } = setUp({ a: 'one' })
  const outline = await (await survey({ threads: 1 })).outline()
  expect((await collect(outline.read())).length).toBe(outline.size)
  fs.writeFileSync(join(folder, 'a'), 'two')
  await expect(collect(outline.read())).rejects.toMatchObject({
    code: 'input_changed',
    message: expect.stringMatching(/\ba changed while it was read/),
  })
})

test('a cache that cannot be written fails nothing, and a dry run writes none', async () => {
  const { folder, cacheFolder, remember } = setUp()
  await remember({ dryRun: true })
  expect(fs.existsSync(cacheFolder)).toBe(false)
  fs.writeFileSync(cacheFolder, '')
  expect(String(await remember())).toBe(String(await computeCid(folder)))
})

test('the cache forgets files that are gone, and the paths that were pinned longest ago', async () => {
  runClockAhead()
  const { folder, cacheFolder, survey, remember } = setUp({ 'soon-gone': 'text' })
  await remember()
  const own = join(cacheFolder, fs.readdirSync(cacheFolder)[0])
  expect(fs.readFileSync(own).includes('soon-gone')).toBe(true)
  fs.writeFileSync(join(cacheFolder, 'oldest'), '')
  fs.utimesSync(join(cacheFolder, 'oldest'), aTime, aTime)
  for (let index = 0; index < cacheLimits.paths; index++) fs.writeFileSync(join(cacheFolder, `other-${index}`), '')
  fs.rmSync(join(folder, 'soon-gone'))
  await remember()
  expect(fs.readFileSync(own).includes('soon-gone')).toBe(false)
  expect(fs.readdirSync(cacheFolder).length).toBeLessThan(cacheLimits.paths)
  expect(fs.readdirSync(cacheFolder)).not.toContain('oldest')
  expect((await survey()).knownShare).toBe(1)
})
