import fs, { createReadStream, readdirSync, readFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { PassThrough, Readable } from 'node:stream'
import { CarReader } from '@ipld/car'
import * as dagPb from '@ipld/dag-pb'
import fc from 'fast-check'
import { exporter } from 'ipfs-unixfs-exporter'
import { importFile } from 'ipfs-unixfs-importer'
import { fixedSize } from 'ipfs-unixfs-importer/chunker'
import { balanced } from 'ipfs-unixfs-importer/layout'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { collect, seededBytes, temporaryFolder, writeTree } from '../../../../test/support/files.js'
import { CarpinError } from '../util/errors.ts'
import { buildFolder } from './link-folder.ts'
import { computeCid, pack } from './on-demand.ts'
import { packToPath } from './pack.ts'

const rootOf = async (input, options?) => String(await computeCid(input, options))
const emptyFile = 'bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku'
const emptyFolder = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'

async function carOf(input, options = {}) {
  const folder = temporaryFolder()
  const result = await pack(input, { ...options, output: join(folder, 'out.car') })
  expect(readdirSync(folder)).toEqual(['out.car'])
  return { ...result, bytes: readFileSync(join(folder, 'out.car')) }
}

/** Yields through one buffer, as a careful reader of a socket might. */
async function* reusing(bytes, pieceSize) {
  const piece = Buffer.alloc(pieceSize)
  for (let at = 0; at < bytes.length; at += pieceSize) yield piece.subarray(0, bytes.copy(piece, 0, at))
}

describe('content', () => {
  it.each([1, 1_048_576, 5_300_000])('of %i bytes packs alike in every form', async (size) => {
    const bytes = seededBytes(size)
    const { root, bytes: car } = await carOf(join(writeTree({ file: bytes }), 'file'))
    const forms = [
      () => bytes,
      () => new Blob([bytes]),
      () => new Blob([bytes]).stream(),
      () => Readable.from([bytes]),
      () => reusing(bytes, 70_001),
    ]
    for (const form of forms) {
      expect(await rootOf(form())).toBe(String(root))
      expect((await carOf(form())).bytes.equals(car)).toBe(true)
    }
  })

  it('gives the root of ipfs-unixfs-importer, for any size, chunking and width', async () => {
    const shape = [fc.nat(3000), fc.integer({ min: 1, max: 300 }), fc.integer({ min: 2, max: 9 }), fc.boolean()]
    const property = fc.asyncProperty(...shape, async (size, chunkSize, width, rawLeaves) => {
      const content = seededBytes(size)
      const layout = balanced({ maxChildrenPerNode: width })
      const { cid } = await importFile(
        { content },
        { put: (key) => key },
        { chunker: fixedSize({ chunkSize }), layout, rawLeaves },
      )
      expect(await rootOf(content, { chunkSize, width, rawLeaves })).toBe(String(cid))
      expect(await rootOf(reusing(content, 97), { chunkSize, width, rawLeaves })).toBe(String(cid))
    })
    await fc.assert(property, { seed: 7, numRuns: 60 })
  })

  it('is an empty file or an empty folder, by what it is', async () => {
    const nothing = async function* () {}
    for (const input of [new Uint8Array(0), new Blob([]), nothing()]) expect(await rootOf(input)).toBe(emptyFile)
    for (const input of [[], { entries: nothing() }, temporaryFolder()]) expect(await rootOf(input)).toBe(emptyFolder)
  })

  it('is wrapped under a name', async () => {
    const wrapped = await rootOf([{ path: 'a.txt', content: 'a' }])
    expect(await rootOf(Buffer.from('a'), { wrap: 'a.txt' })).toBe(wrapped)
    expect(await rootOf(new File(['a'], 'a.txt'), { wrap: true })).toBe(wrapped)
    for (const wrap of [true, 'a/b', '..']) await expect(computeCid(Buffer.from('a'), { wrap })).rejects.toThrow(/name/)
  })

  it.each([[null], [42], [{}], [[1, 2]], [[{ path: 'a', content: 5 }]], [[{ path: 'a' }, 'b']]])(
    'is not %j',
    async (input) => {
      await expect(computeCid(input)).rejects.toMatchObject({ code: 'invalid_argument' })
    },
  )

  it('leaves no spool or CAR when its stream fails, and keeps the error', async () => {
    const failure = new CarpinError('limit_exceeded', 'too much')
    const [folder, spoolFolder] = [temporaryFolder(), temporaryFolder()]
    const failing = async function* () {
      yield seededBytes(5_000_000)
      expect(readdirSync(spoolFolder)).toHaveLength(1)
      throw failure
    }
    await expect(packToPath(failing(), join(folder, 'out.car'), { spoolFolder })).rejects.toBe(failure)
    expect([...readdirSync(folder), ...readdirSync(spoolFolder)]).toEqual([])
  })

  it('blames the input for a stream that fails before its turn', async () => {
    const missing = () => createReadStream(join(temporaryFolder(), 'missing'))
    const behindAnother = () => [
      { path: 'a', content: seededBytes(5_000_000) },
      { path: 'b', content: missing() },
    ]
    for (const input of [missing, behindAnother]) {
      await expect(carOf(input())).rejects.toThrow('Cannot read the input: no such file or folder')
    }
  })

  it('stops on a signal although its stream has stalled', async () => {
    const stop = new AbortController()
    const stalled = new PassThrough()
    stalled.write('a')
    const onProgress = () => setImmediate(() => stop.abort('enough'))
    await expect(computeCid(stalled, { signal: stop.signal, onProgress })).rejects.toMatchObject({ code: 'aborted' })
  })
})

describe('entries', () => {
  it('are read strictly in turn, left out or not, and spooled once they are large', async () => {
    const files = {
      'z/1': seededBytes(3e6, 1),
      '.skip': seededBytes(9),
      'a/2': seededBytes(3e6, 2),
      'z/0': seededBytes(5),
    }
    const fromOneBody = async function* () {
      for (const [path, bytes] of Object.entries(files)) {
        const content = Readable.from([bytes])
        yield { path, content }
        expect(content.readableEnded).toBe(true)
      }
    }
    const { root, bytes } = await carOf(writeTree(files))
    expect(await rootOf(fromOneBody())).toBe(String(root))
    expect((await carOf(fromOneBody(), { threads: 2 })).bytes.equals(bytes)).toBe(true)
  })

  it.each([
    [['../a'], '"../a" has ".." in its path'],
    [['a', './a'], '"a" is given twice'],
    [['a', 'a/b'], '"a" is both a file and a folder'],
    [['a/b/c', 'a/b'], '"a/b" is both a file and a folder'],
    [['/'], '"" has no name'],
    [['a\0'], 'has a NUL or a broken character'],
    [['\ud800'], 'has a NUL or a broken character'],
    [['a/'.repeat(3000)], 'has a path of over 4096 characters'],
  ])('with bad paths are refused (%#)', async (paths, message) => {
    const refusal = computeCid(paths.map((path) => ({ path, content: 'x' })))
    await expect(refusal).rejects.toMatchObject({ code: 'invalid_input', message: expect.stringContaining(message) })
  })

  it('with the same content share a block, and both read back with their modes and times', async () => {
    const mtime = new Date(-1500)
    const entries = ['a', 'b'].map((path) => ({ path, content: 'same', mode: 0o755, mtime }))
    const { root, blocks, bytes } = await carOf(entries, { preserveMode: true, preserveMtime: true })
    expect(blocks).toBe(2)
    const car = await CarReader.fromBytes(bytes)
    const blockstore = {
      get: async function* (cid) {
        yield (await car.get(cid)).bytes
      },
    }
    for (const { path } of entries) {
      const file = await exporter(`${root}/${path}`, blockstore)
      expect(String(await collect(file.content()))).toBe('same')
      expect(file.unixfs).toMatchObject({ mode: 0o755, mtime: { secs: -2n, nsecs: 500_000_000 } })
    }
  })

  it('may be 100,000 in one call, or 2,000 folders deep, while the event loop turns', async () => {
    let turns = 0
    const timer = setInterval(() => turns++, 1)
    const many = Array.from({ length: 100_000 }, (_, index) => ({
      path: `${index}`,
      content: Uint8Array.of(index % 7),
    }))
    const { root } = await carOf(many).finally(() => clearInterval(timer))
    // What `ipfs add -r` gives for the same files, in Kubo 0.40.1 with the unixfs-v1-2025 profile.
    expect(String(root)).toBe('bafybeih2djnrh3xjmjlhyea232pzdfszdpoji4au7gal2qnu27at4r4bdu')
    expect(turns).toBeGreaterThan(5)
    expect((await carOf([{ path: `${'a/'.repeat(2000)}b`, content: 'x' }])).blocks).toBe(2002)
  })
})

it.each([
  { profile: 'toString' },
  { chunkSize: 0 },
  { chunkSize: '3MiB' },
  { width: 1 },
  { cidVersion: 2 },
  { shard: 'often' },
  { threads: -1 },
  { rawLeaves: true, preserveMode: true },
  { subpath: 'a' },
])('refuses the settings %o', async (settings) => {
  await expect(computeCid(Buffer.from('a'), settings)).rejects.toMatchObject({ code: 'invalid_argument' })
})

it('builds from links the folders that packing the files gives', async () => {
  const entries = Array.from({ length: 1200 }, (_, index) => ({ path: `a/b${index}`, content: `${index % 10}` }))
  const links = await Promise.all(
    entries.map(async ({ path, content }) => ({ name: path, cid: await computeCid(Buffer.from(content)), size: 1 })),
  )
  const { cid, blocks } = await buildFolder(links, { profile: 'storacha' })
  const packed = await carOf(entries, { profile: 'storacha' })
  expect(String(cid)).toBe(String(packed.root))
  expect(blocks).toHaveLength(packed.blocks - 10)
  expect(dagPb.decode(blocks.at(-1).bytes).Links.map(({ Name }) => Name)).toEqual(['a'])
})

it('waits for the disk only when asked to', async () => {
  const output = join(temporaryFolder(), 'out.car')
  const handle = await open(output, 'w')
  const datasync = vi.spyOn(Object.getPrototypeOf(handle), 'datasync')
  const lastSync = vi.spyOn(fs, 'fdatasync')
  onTestFinished(() => void vi.restoreAllMocks())
  await handle.close()
  const content = seededBytes(20_000_000)
  await pack(content, { output })
  const plain = readFileSync(output)
  expect(datasync).not.toHaveBeenCalled()
  expect(lastSync).not.toHaveBeenCalled()
  await pack(content, { output, sync: true })
  expect(lastSync).toHaveBeenCalledOnce()
  expect(readFileSync(output).equals(plain)).toBe(true)
})
