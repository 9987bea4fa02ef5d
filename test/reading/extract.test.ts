import { appendFileSync, lstatSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { unpack } from '@carpin/core'
import { describe, expect, test } from 'vitest'
import { blockOf, carOf, carV2Of, chunksOf } from '../support/dags.js'
import { seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { blocksBelow, dirOf, fileOf, symlinkOf, wholeCarOf } from '../support/unixfs.js'
import { asText, files, packInto, packSite, readTree } from './site.ts'

const posix = process.platform !== 'win32'
const text = (tree) => Object.fromEntries(Object.entries(tree).map(([path, value]) => [path, String(value)]))
const nested = (levels, make, end) => Array.from({ length: levels }).reduce(make, end)

/** Unpacks into `out` inside a folder that holds `before`, and gives all that the folder then holds. */
async function unpackBeside(before, car, options = {}) {
  const folder = typeof before === 'string' ? before : writeTree(before)
  const outcome = await unpack(car.cid ? wholeCarOf(car) : car, { output: join(folder, 'out'), ...options }).then(
    ([result]) => ({ result }),
    (error) => ({ error }),
  )
  return { ...outcome, tree: text(readTree(folder)) }
}

describe('unpack', () => {
  test('takes a path, bytes or a stream, as CARv1 or v2, in any order, with repeats and wrong labels', async () => {
    const { path, car, blocks } = await packSite()
    const untidy = carOf([blocks[0].cid], [...blocks, ...blocks].map(({ bytes }) => blockOf(bytes)).reverse())
    for (const source of [path, carV2Of(car), chunksOf(untidy, 1000)]) {
      const output = join(temporaryFolder(), 'new', 'site')
      expect(await unpack(source, { output })).toMatchObject([{ path: output, files: 124, folders: 2, bytes: 522_003 }])
      expect(asText(readTree(output))).toEqual(asText(files))
    }
  })

  test('a CAR larger than its buffers, from a file and from a stream', async () => {
    const content = seededBytes(14 * 2 ** 20)
    const { path, car } = await packInto(undefined, content, {})
    for (const source of [path, chunksOf(car)]) {
      const folder = temporaryFolder()
      await unpack(source, { output: join(folder, 'out') })
      expect(readdirSync(folder)).toEqual(['out'])
      expect(readTree(folder).out.equals(content)).toBe(true)
    }
  })

  test('an empty file, an empty folder, and two files of one block', async () => {
    const same = blockOf('same')
    expect((await unpackBeside({}, blockOf(''))).tree).toEqual({ out: '' })
    expect((await unpackBeside({}, dirOf({}))).result).toMatchObject({ files: 0, folders: 1 })
    expect((await unpackBeside({}, dirOf({ a: same, b: same }))).tree).toEqual({ 'out/a': 'same', 'out/b': 'same' })
  })

  test('several roots each get a folder entry', async () => {
    const [a, b] = [blockOf('a'), dirOf({ c: blockOf('c') })]
    const { tree } = await unpackBeside({}, carOf([a.cid, b.cid], [a, ...blocksBelow(b)]))
    expect(tree).toEqual({ [`out/${a.cid}`]: 'a', [`out/${b.cid}/c`]: 'c' })
  })

  test.skipIf(!posix)('restores modes and times, but not set-user-ID', async () => {
    const mtime = { secs: 1_000_000_000n, nsecs: 250_000_000 }
    const script = fileOf([], { data: Buffer.from('#!'), mode: 0o4750, mtime })
    const output = join(temporaryFolder(), 'out')
    await unpack(wholeCarOf(dirOf({ bin: dirOf({ script }, { mode: 0o710, mtime }) })), { output })
    for (const [path, mode] of [
      ['bin', 0o710],
      ['bin/script', 0o750],
    ]) {
      const found = lstatSync(join(output, path))
      expect([found.mode & 0o7777, found.mtimeMs]).toEqual([mode, 1_000_000_000_250])
    }
  })
})

describe('what is there already', () => {
  const site = dirOf({ a: blockOf('new a'), sub: dirOf({ b: blockOf('new b') }) })

  test.each([
    [{ out: 'old' }, blockOf('new')],
    [{ out: 'old' }, site],
    [{ 'out/a': 'old' }, site],
    [{ 'out/sub/other': 'old' }, site],
  ])('is never touched without force: %j', async (before, root) => {
    expect(await unpackBeside(before, root)).toEqual({
      error: expect.objectContaining({ code: 'already_exists' }),
      tree: before,
    })
  })

  test('a folder with no name in common is added to', async () => {
    const { tree } = await unpackBeside({ 'out/mine': 'old' }, site)
    expect(tree).toEqual({ 'out/mine': 'old', 'out/a': 'new a', 'out/sub/b': 'new b' })
  })

  test('force replaces files and merges folders', async () => {
    const { tree } = await unpackBeside({ 'out/a': 'old', 'out/sub/b': 'old', 'out/sub/mine': 'old' }, site, {
      force: true,
    })
    expect(tree).toEqual({ 'out/a': 'new a', 'out/sub/b': 'new b', 'out/sub/mine': 'old' })
  })

  test('not even force replaces a folder with a file, and then nothing else changes either', async () => {
    const before = { 'out/a': 'old', 'out/sub/b/mine': 'old' }
    expect(await unpackBeside(before, site, { force: true })).toEqual({
      error: expect.objectContaining({ code: 'already_exists' }),
      tree: before,
    })
  })

  test.skipIf(!posix)('force replaces a symlink rather than write through it', async () => {
    const folder = writeTree({ 'outside/b': 'safe', secret: 'safe' })
    mkdirSync(join(folder, 'out'))
    symlinkSync('../outside', join(folder, 'out/sub'))
    symlinkSync('../secret', join(folder, 'out/a'))
    const { tree } = await unpackBeside(folder, site, { force: true })
    expect(tree).toEqual({ 'outside/b': 'safe', secret: 'safe', 'out/a': 'new a', 'out/sub/b': 'new b' })
  })
})

describe('hostile and broken CARs leave nothing behind', () => {
  const evil = blockOf('evil')
  const refused = (code, words = '') => ({
    error: expect.objectContaining({ code, message: expect.stringContaining(words) }),
    tree: { secret: 'safe' },
  })
  const run = (car, options) => unpackBeside({ secret: 'safe' }, car, { force: true, ...options })

  test.each(['..', '.', '', '../secret', '/secret', 'a/b', 'a\0b'])('an entry named %j', async (name) => {
    expect(await run(dirOf({ fine: evil, sub: dirOf([[name, dirOf({ secret: evil })]]) }))).toEqual(
      refused('invalid_input', JSON.stringify(name)),
    )
  })

  test.skipIf(!posix).each([
    ['a symlink and then a folder', symlinkOf('..'), dirOf({ secret: evil })],
    ['a symlink and then a file', symlinkOf('../secret'), evil],
    ['two files', blockOf('one'), evil],
  ])('one name for %s', async (_, first, second) => {
    expect(
      await run(
        dirOf([
          ['x', first],
          ['x', second],
        ]),
      ),
    ).toEqual(refused('invalid_input', 'the same name'))
  })

  test.skipIf(!posix)(
    'symlinks that lead outside are made and counted, and a later run does not follow them',
    async () => {
      const folder = writeTree({ secret: 'safe' })
      const links = dirOf({ up: symlinkOf('..'), root: symlinkOf('/'), sub: dirOf({ near: symlinkOf('../up') }) })
      expect((await unpackBeside(folder, links)).result).toMatchObject({ symlinks: 3, outwardSymlinks: 2 })
      const { tree } = await unpackBeside(folder, dirOf({ up: dirOf({ secret: evil }) }), { force: true })
      expect(tree).toMatchObject({ secret: 'safe', 'out/up/secret': 'evil' })
    },
  )

  const tenOf = (below) => dirOf([...'0123456789'].map((name) => [name, below]))
  test.each([
    ['10^12 files', nested(12, tenOf, blockOf('')), {}, 'entries'],
    ['10^15 bytes', nested(15, (below) => fileOf(Array(10).fill(below)), blockOf('x')), {}, '1.0 TB'],
    ['1,000 levels', nested(1000, (below) => dirOf({ d: below }), evil), {}, 'levels deep'],
    ['more than a given size', tenOf(evil), { maxSize: 39 }, '39 B'],
    ['more than a given number of entries', tenOf(evil), { maxEntries: 10 }, '10 entries'],
  ])('one that expands to %s', async (_, root, limits, words) => {
    expect(await run(root, { limits })).toEqual(refused('limit_exceeded', words))
  })

  test('one whose links understate its size', async () => {
    const root = tenOf({ cid: evil.cid, bytes: Buffer.alloc(1) })
    expect(await run(carOf([root.cid], [root, evil]), { limits: { maxSize: 39 } })).toEqual(refused('limit_exceeded'))
  })

  test('a missing block, a changed byte, a cut, no root, or no CAR at all', async () => {
    const last = blockOf('last')
    const root = dirOf({ a: blockOf('first'), b: fileOf([blockOf('part'), last]) })
    const car = wholeCarOf(root)
    expect(await run(carOf([root.cid], blocksBelow(root).slice(0, -1)))).toEqual(
      refused('incomplete_dag', `block ${last.cid} of ${root.cid}/b`),
    )
    expect(await run(Buffer.concat([car.subarray(0, -1), Buffer.from('!')]))).toEqual(
      refused('invalid_block', String(last.cid)),
    )
    expect(await run(car.subarray(0, -1))).toEqual(refused('invalid_car'))
    expect(await run(carOf([], [last]))).toEqual(refused('invalid_car', 'no root'))
    expect(await run(Buffer.from('<html>not a CAR</html>'))).toEqual(refused('invalid_car'))
    expect(await run(join(temporaryFolder(), 'absent.car'))).toEqual(refused('not_found', 'absent.car'))
  })

  test('an abort, or a CAR that changes after it was verified', async () => {
    const path = join(temporaryFolder(), 'site.car')
    writeFileSync(path, wholeCarOf(tenOf(evil)))
    const onExtract =
      (act) =>
      ({ phase }) =>
        phase === 'extract' && act()
    const stop = new AbortController()
    expect(await run(path, { signal: stop.signal, onProgress: onExtract(() => stop.abort()) })).toEqual(
      refused('aborted'),
    )
    expect(await run(path, { onProgress: onExtract(() => appendFileSync(path, 'x')) })).toEqual(
      refused('input_changed'),
    )
  })
})
