import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { seededBytes, temporaryFolder, writeTree } from '../../../../test/support/files.js'
import { computeCid, pack } from './pack.ts'

const onUnix = it.skipIf(process.platform === 'win32')
const rootOf = async (input, options?) => String(await computeCid(input, options))

/** Packs over an existing file, and expects a failure that leaves just that file. */
async function failureOf(input, options = {}, folder = temporaryFolder()) {
  const output = join(folder, 'out.car')
  fs.writeFileSync(output, 'before')
  const error = await pack(input, { ...options, output }).then(
    () => expect.unreachable(),
    (thrown) => thrown,
  )
  expect(fs.readdirSync(folder)).toEqual(['out.car'])
  expect(fs.readFileSync(output, 'utf8')).toBe('before')
  return error
}

describe.each([0, 2])('what cannot be packed, on %i threads', (threads) => {
  const expectFailure = async (input, code, message, options = {}) =>
    expect(await failureOf(input, { threads, ...options })).toMatchObject({ code, message })

  it('a missing path', async () => {
    const path = join(temporaryFolder(), 'gone')
    await expectFailure(path, 'not_found', `Cannot read ${path}: no such file or folder`)
  })

  onUnix('a FIFO, unless it is ignored', async () => {
    const root = fs.realpathSync(writeTree({ 'a/b': 'x' }))
    const before = await rootOf(root)
    execFileSync('mkfifo', [join(root, 'a/pipe')])
    await expectFailure(root, 'unsupported', `Cannot pack ${root}/a/pipe: it is a FIFO`)
    await expectFailure(join(root, 'a/pipe'), 'unsupported', `Cannot pack ${root}/a/pipe: it is a FIFO`)
    expect(await rootOf(root, { ignore: ['pipe'] })).toBe(before)
  })

  onUnix('a symlink loop as the input', async () => {
    const loop = join(temporaryFolder(), 'loop')
    fs.symlinkSync('loop', loop)
    await expectFailure(loop, 'io_error', `Cannot read ${loop}: its symlinks form a loop`)
  })

  it.skipIf(process.platform !== 'linux')('a name that is not UTF-8, unless it is left out', async () => {
    const root = fs.realpathSync(writeTree({ 'fine\ufffd': 'x' }))
    const before = await rootOf(root)
    fs.writeFileSync(Buffer.concat([Buffer.from(root), Buffer.from('/caf\xe9.old', 'latin1')]), 'x')
    await expectFailure(root, 'unsupported', `Cannot pack ${root}/caf\\xe9.old: its name is not UTF-8`)
    expect(await rootOf(root, { ignore: ['*.old'] })).toBe(before)
  })

  onUnix.each(['a/secret', 'a'])('an unreadable %s', async (name) => {
    // Root can read anything, so it acts as another user, in a folder that this user may enter.
    const isRoot = process.geteuid() === 0
    await computeCid(writeTree({ a: '' }), { threads })
    if (isRoot) process.seteuid(65_534)
    const top = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'carpin-')))
    try {
      const root = writeTree({ 'a/secret': 'x', b: 'y' }, join(top, 'in'))
      fs.chmodSync(join(root, name), 0)
      const { code, message } = await failureOf(root, { threads }, fs.mkdtempSync(join(top, 'out')))
      expect(code).toBe('io_error')
      expect(message).toBe(`Cannot read ${root}/${name}: permission denied`)
    } finally {
      if (isRoot) process.seteuid(0)
      fs.chmodSync(join(top, 'in/a'), 0o700)
      fs.rmSync(top, { recursive: true })
    }
  })

  const overwrite = (path) => {
    fs.writeFileSync(path, 'new', { flag: 'r+' })
    fs.utimesSync(path, 1, 1)
  }
  it.each([
    ['grows', 10, (path) => fs.appendFileSync(path, 'more'), 'changed'],
    ['shrinks', 10, (path) => fs.truncateSync(path, 5), 'changed'],
    ['vanishes', 10, (path) => fs.rmSync(path), 'vanished'],
    ['is long and grows', 3_000_000, (path) => fs.appendFileSync(path, 'more'), 'changed'],
    ['is long and is overwritten in place', 3_000_000, overwrite, 'changed'],
  ])('a file that %s', async (_, size, change, verb) => {
    // The first file is longer than what is read ahead.
    const root = fs.realpathSync(writeTree({ a: '', z: seededBytes(size) }))
    fs.truncateSync(join(root, 'a'), 40_000_000)
    const changes = [change]
    const onProgress = () => changes.pop()?.(join(root, 'z'))
    await expectFailure(root, 'input_changed', `${join(root, 'z')} ${verb} while it was read`, { onProgress })
  })

  it('a call that is aborted', async () => {
    const root = writeTree({ a: seededBytes(6_000_000) })
    const stop = new AbortController()
    const options = { signal: stop.signal, onProgress: () => stop.abort() }
    await expectFailure(root, 'aborted', 'Packing: stopped on request', options)
  })
})

describe('what is left out', () => {
  const kept = { 'a.txt': 'a', 'src/build': 'a file', 'src/top.md': 'deep' }

  it('is the same on disk and in entries, and is reported once', async () => {
    const dropped = ['.env', '.git/a', '.git/b', 'x.log', 'src/y.log', 'build/out', 'top.md']
    const files = { ...kept, ...Object.fromEntries(dropped.map((path) => [path, 'x'])) }
    for (const input of [writeTree(files), Object.entries(files).map(([path, content]) => ({ path, content }))]) {
      const skipped = []
      const onSkip = ({ path, reason }) => skipped.push(`${reason} ${path}`)
      expect(await rootOf(input, { ignore: ['*.log', 'build/', '/top.md'], onSkip })).toBe(
        await rootOf(writeTree(kept)),
      )
      const ignored = ['build', 'src/y.log', 'top.md', 'x.log'].map((path) => `ignored ${path}`)
      expect(skipped.sort()).toEqual(['hidden .env', 'hidden .git', ...ignored])
    }
  })

  it.each(['', '/', '!keep'])('refuses the glob %j', async (glob) => {
    await expect(computeCid([], { ignore: [glob] })).rejects.toMatchObject({ code: 'invalid_argument' })
  })

  onUnix('takes in neither the output nor an excluded folder, however they are spelled', async () => {
    const root = writeTree({ ...kept, 'home/ledger': 'state' })
    const alias = join(temporaryFolder(), 'alias')
    fs.symlinkSync(root, alias)
    const options = { output: join(alias, 'src/out.car'), exclude: [join(alias, 'home')], hidden: true }
    for (const input of [root, root, alias]) {
      expect(String((await pack(input, options)).root)).toBe(await rootOf(writeTree(kept)))
    }
  })

  it('does not pack a file over itself, or over a folder', async () => {
    const root = writeTree(kept)
    const path = join(root, 'a.txt')
    await expect(pack(path, { output: path })).rejects.toThrow('is both the input and the output')
    await expect(pack(path, { output: root })).rejects.toThrow('is not an ordinary file')
    await expect(pack(path, { output: join(root, 'no/out.car') })).rejects.toMatchObject({ code: 'not_found' })
    expect(fs.readFileSync(path, 'utf8')).toBe('a')
  })
})

onUnix('keeps a symlink that leads back up as a symlink', async () => {
  const root = temporaryFolder()
  fs.symlinkSync('.', join(root, 'self'))
  expect(await rootOf(root)).toBe(await rootOf([{ path: 'self', symlink: '.' }]))
})

it("builds folders from names, so that the system's separator never reaches the DAG", async () => {
  const root = writeTree({ [join('a', 'b', 'c.txt')]: 'c' })
  expect(await rootOf(root)).toBe(await rootOf([{ path: 'a/b/c.txt', content: 'c' }]))
  expect(await rootOf(root)).not.toBe(await rootOf([{ path: 'a\\b\\c.txt', content: 'c' }]))
})
