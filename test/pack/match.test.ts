import { execFileSync } from 'node:child_process'
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, match, pack, parseCid } from '@carpin/core'
import { CarReader } from '@ipld/car'
import * as dagPb from '@ipld/dag-pb'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { sha256 } from 'multiformats/hashes/sha2'
import { describe, expect, it } from 'vitest'
import { repository, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { initKubo, kuboBin } from '../support/kubo.js'

const files = { 'index.html': 'index', 'media/clip.bin': seededBytes(1_300_000), 'media/deep/note.txt': 'note' }

async function sourceOf(bytes) {
  const car = await CarReader.fromBytes(bytes)
  const source = { asked: 0, getBlock: async (cid) => ++source.asked && (await car.get(cid))?.bytes }
  return source
}

async function published(path, settings) {
  const output = join(temporaryFolder(), 'old.car')
  const { root } = await pack(path, { ...settings, output })
  return { root, source: await sourceOf(readFileSync(output)) }
}

async function expectMatch(path, root, options?) {
  const result = await match(path, root, options)
  expect(result).toMatchObject({ matched: true })
  expect(String(await computeCid(path, result.settings))).toBe(String(root))
  return result.settings
}

describe('without the DAG', () => {
  it('reads each file once for each chunking, and finds nothing when one byte has changed', async () => {
    const path = writeTree(files)
    const root = await computeCid(path)
    writeFileSync(join(path, 'index.html'), 'indeX')
    let read = 0
    const onProgress = ({ bytes, total }) => {
      if (bytes === total) read += total
    }
    const { matched, tried } = await match(path, root, { onProgress })
    expect(matched).toBe(false)
    expect(tried.length).toBeGreaterThan(20)
    expect(read).toBe(2 * 1_300_000 + 'index'.length + 'note'.length)
  })

  it('reads nothing when the CID rules the input out', async () => {
    const path = writeTree(files)
    const { multihash } = await computeCid(path)
    const sha512 =
      'bafybgqe2v4qhj5hn4zh6xhbgnsl3mpwmtbwmhkzpyb3xvqk3xgm7zpxcxjvxq6rtgm2vxq7cq6kcx5zpnc4vzfq4gkx6n7wq2vxq7cq6kcx5y'
    for (const cid of [CID.createV1(0x55, multihash), CID.createV1(0x71, multihash), sha512]) {
      expect(await match(path, cid, { onProgress: () => expect.unreachable() })).toMatchObject({
        matched: false,
        tried: [],
      })
    }
  })

  it('finds stray files that came later, or were there', async () => {
    const path = writeTree({ ...files, '.htaccess': 'x', 'media/.DS_Store': 'x', 'Thumbs.db': 'x' })
    for (const settings of [{ ignore: ['Thumbs.db'] }, { hidden: true }, { hidden: true, ignore: ['.DS_Store'] }]) {
      expect(await expectMatch(path, await computeCid(path, settings))).toEqual({
        profile: 'unixfs-v1-2025',
        ...settings,
      })
    }
  })

  it('finds the folders that ipfs-car stripped', async () => {
    const path = writeTree({ 'mid/dle/a.txt': 'a' })
    const ipfsCar = [
      join(repository, 'test/node_modules/ipfs-car/bin.js'),
      'pack',
      path,
      '-o',
      join(temporaryFolder(), 'car'),
    ]
    const rootBy = (...flags) => String(execFileSync(process.execPath, [...ipfsCar, ...flags])).trim()
    expect(await expectMatch(path, rootBy())).toMatchObject({ subpath: 'mid/dle' })
    expect(await expectMatch(path, rootBy('--no-wrap'))).toMatchObject({ subpath: 'mid/dle/a.txt' })
  })

  it('finds a CIDv0 that was written as a CIDv1', async () => {
    const path = writeTree(files)
    const root = await computeCid(path, { profile: 'unixfs-v0-2015' })
    const { settings, cid } = await match(path, root.toV1())
    expect([settings, String(cid)]).toEqual([{ profile: 'unixfs-v0-2015' }, String(root)])
  })

  it('keeps what it was told to ignore in its answer', async () => {
    const root = await computeCid(writeTree(files))
    await expectMatch(writeTree({ ...files, 'media/new.log': 'x' }), root, { ignore: ['media/*.log'] })
  })
})

describe('with the DAG', () => {
  it('infers any chunk size, width and layout', async () => {
    const settings = fc.record({
      chunkSize: fc.integer({ min: 20, max: 900 }),
      width: fc.integer({ min: 2, max: 12 }),
      cidVersion: fc.constantFrom(0, 1),
      rawLeaves: fc.boolean(),
      trickle: fc.boolean(),
      wrap: fc.constantFrom(false, true, 'renamed'),
    })
    const property = fc.asyncProperty(fc.nat(6000), settings, async (size, chosen) => {
      const path = writeTree({ 'a/large': seededBytes(size), 'a/half': seededBytes(size >> 1, 2), b: 'b' })
      const { root, source } = await published(path, chosen)
      await expectMatch(path, root, { source })
    })
    await fc.assert(property, { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 40), endOnFailure: true })
  })

  it('infers modes and times', async () => {
    const path = writeTree(files)
    chmodSync(join(path, 'index.html'), 0o755)
    const { root, source } = await published(path, { preserveMode: true, preserveMtime: true })
    expect(await expectMatch(path, root, { source })).toMatchObject({ preserveMode: true, preserveMtime: true })
  })

  it('lists what is missing, extra and different, in a sharded folder too', async () => {
    const many = Array.from({ length: 1001 }, (_, index) => [`many/${index}`, `${index}`])
    const path = writeTree({ ...files, ...Object.fromEntries(many), 'media/deep/.keep': '' })
    const { root, source } = await published(path, { profile: 'storacha', chunkSize: 65_536, hidden: true })
    writeTree({ 'many/7': 'changed', 'many/new': 'x', 'added/file': 'x' }, path)
    rmSync(join(path, 'index.html'))
    expect(await match(path, root, { source })).toMatchObject({
      matched: false,
      inferred: { profile: 'storacha', chunkSize: 65_536 },
      differences: [
        { path: 'added', kind: 'extra' },
        { path: 'index.html', kind: 'missing' },
        { path: 'many/7', kind: 'different' },
        { path: 'many/new', kind: 'extra' },
      ],
    })
  })

  it('asks for no block when known settings match', async () => {
    const path = writeTree(files)
    const { root, source } = await published(path, { profile: 'kubo-v1' })
    expect(await expectMatch(path, root, { source })).toEqual({ profile: 'kubo-v1' })
    expect(source.asked).toBe(0)
  })

  it('says why when the source has nothing, lies, or gives what is not UnixFS', async () => {
    const path = writeTree({ a: 'a' })
    const bytes = dagPb.encode({ Data: Uint8Array.of(0xff), Links: [] })
    const root = CID.createV1(dagPb.code, await sha256.digest(bytes))
    for (const [block, why] of [
      [undefined, 'No source has'],
      [Uint8Array.of(1), 'hash'],
      [bytes, 'is not UnixFS'],
    ]) {
      const result = await match(path, root, { source: { getBlock: async () => block } })
      expect(result).toMatchObject({ matched: false, notes: [expect.stringContaining(why)] })
    }
  })

  it.skipIf(!kuboBin)("infers Kubo's custom settings, and names a chunker that it lacks", async () => {
    const kubo = await initKubo()
    const path = writeTree(files)
    const added = async (...flags) => {
      const root = parseCid(await kubo.run('add', '-r', '-Q', ...flags, path))
      return [root, { source: await sourceOf(await kubo.runForBytes('dag', 'export', String(root))) }]
    }
    const settings = await expectMatch(path, ...(await added('--chunker=size-40000', '--max-file-links=5')))
    expect(settings).toEqual({ profile: 'unixfs-v0-2015', chunkSize: 40_000, width: 5 })
    expect(await match(path, ...(await added('--chunker=rabin')))).toMatchObject({
      differences: [{ path: 'media/clip.bin', kind: 'different' }],
      notes: [expect.stringContaining('Rabin')],
    })
  })
})
