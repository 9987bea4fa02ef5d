// An old version stays until it is safe to let go of, and what an unpin would do can be seen first.
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { runCli, spawnCli } from '../support/cli.js'
import { blockOf } from '../support/dags.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf, openPinner } from '../support/pinner.js'

const patience = { timeout: 20_000, interval: 20 }
const carsIn = (folder) => readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.car'))
const filesOf = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`data/${i}`, `file ${i}`]))

/** A set of one folder, `data`, that has been synced once. `old` is its CID. */
async function synced(providers = { a: memoryProvider() }, files = filesOf(1)) {
  const [home, notices] = [temporaryFolder(), []]
  const cwd = writeTree({ 'pins.yaml': 'pins: { archive: ./data }', ...files })
  const open = (providers) => openPinner({ home, providers, onNotice: ({ message }) => notices.push(message) })
  const pinner = await open(providers)
  const sync = (options, through = pinner) => through.sync('pins.yaml', { cwd, prune: true, ...options })
  const old = (await sync()).pins[0].cid
  return { cwd, pinner, open, sync, old, notices, ...providers }
}

/** Makes a provider keep only zeroes of what it is sent from now on. */
function rotNewCopies(provider) {
  provider.after.put.push(({ root }) => void provider.pins.get(String(root)).car.fill(0))
}

describe('sync --prune', () => {
  test.each(['data', 'data/empty/within'])('holds back when %s is all that a mount point has', async (folder) => {
    const home = writeTree({
      'carpin.yaml': 'providers: { shelf: { type: directory, path: ./shelf } }',
      'shelf/.keep': '',
      'work/pins.yaml': 'pins: { archive: ./data }',
      'work/data/photo': 'the only one',
    })
    const sync = (...flags) => runCli(['sync', '--prune', ...flags], { home, cwd: join(home, 'work') })
    await sync()
    const [old] = carsIn(join(home, 'shelf'))
    rmSync(join(home, 'work/data'), { recursive: true })
    mkdirSync(join(home, 'work', folder), { recursive: true })

    const foreseen = await sync('--dry-run')
    expect(foreseen).toMatchObject({ code: 1, stdout: expect.stringContaining('0 to remove') })
    expect(foreseen.stderr).toMatch(/the new version is empty\. .* --force/)

    const held = await sync()
    expect(carsIn(join(home, 'shelf'))).toContain(old)
    expect(held).toMatchObject({ code: 1, stdout: expect.stringContaining('0 removed, 0 failed, 1 held back') })
    const [, flag] = /the new version is empty\. .* sync again with (\S+)/.exec(held.stderr)
    expect(await sync()).toMatchObject({ code: 1, stdout: expect.stringContaining('1 held back') })
    expect((await sync(flag)).code).toBe(0)
    expect(carsIn(join(home, 'shelf'))).not.toContain(old)
  })

  test.each([
    ['a new version', { 'data/0': 'changed' }, 'does not lead to its copy at a'],
    ['the same version', {}, 'it stays at a'],
  ])('with no provider configured and %s, leaves a worker nothing to remove', async (_, changes, reason) => {
    const { cwd, pinner, open, sync, old, a } = await synced()
    writeTree(changes, cwd)
    const result = await sync({}, await open({}))
    expect((await pinner.status(old))[0].pins).toMatchObject([{ copies: [{ provider: 'a', state: 'pinned' }] }])
    expect(result).toMatchObject({ ok: false })
    expect(result.steps.at(-1)).toMatchObject({ action: 'hold', reason: expect.stringContaining(reason) })
    const { ok, pins } = await sync()
    expect([ok, [...a.pins.keys()]]).toEqual([true, [pins[0].cid]])
  })

  test('keeps a version at the place that its provider no longer leads to', async () => {
    const [here, there] = [temporaryFolder(), temporaryFolder()]
    const { cwd, pinner, open, sync, old } = await synced({ a: { type: 'directory', path: here } })
    writeTree({ 'data/0': 'changed' }, cwd)
    await pinner.close()
    const repointed = await open({ a: { type: 'directory', path: there } })
    const { ok } = await sync({}, repointed)
    expect([ok, await repointed.count({ cids: [old] })]).toEqual([false, 1])
  })

  test('waits until the new version is at every provider that had the old one', async () => {
    const { cwd, sync, old, a, b } = await synced({ a: memoryProvider(), b: memoryProvider() })
    writeTree({ 'data/0': 'changed' }, cwd)
    const { steps } = await sync({ to: ['a'] })
    expect([a.pins.has(old), b.pins.has(old)]).toEqual([true, true])
    expect(steps[1]).toMatchObject({ action: 'hold', reason: 'the new version is not at b' })
    expect([(await sync()).ok, a.pins.has(old), b.pins.has(old)]).toEqual([true, false, false])
  })

  const empty = (cwd, within = '') => {
    rmSync(join(cwd, 'data'), { recursive: true })
    mkdirSync(join(cwd, 'data', within), { recursive: true })
  }
  const change = (cwd) => writeTree({ 'data/0': 'changed' }, cwd)

  test.each([
    ['an empty folder', empty, {}, 'is empty'],
    ['empty folders', (cwd) => empty(cwd, 'empty/within'), {}, 'is empty'],
    ['dot files alone', (cwd) => [empty(cwd), writeTree({ 'data/.keep': 'x' }, cwd)], {}, 'is empty'],
    ['an empty file', (cwd) => writeTree({ 'pins.yaml': 'pins: { archive: ./file }', file: '' }, cwd), {}, 'is empty'],
    ['no provider', change, { providers: {} }, 'does not lead to'],
    ['no provider and the same version', () => {}, { providers: {} }, 'does not lead to'],
    ['fewer providers', change, { to: ['a'] }, 'is not at b'],
    ['an empty folder and force', empty, { force: true }, undefined],
    ['a folder of an empty file', (cwd) => writeTree({ 'data/0': '' }, cwd), {}, 'the new version is empty'],
    ['an ordinary change', change, {}, undefined],
  ])('a dry run with %s foresees what the real one does', async (_, prepare, { providers, ...options }, reason) => {
    const { cwd, pinner, open, sync } = await synced({ a: memoryProvider(), b: memoryProvider() })
    prepare(cwd)
    const through = providers ? await open(providers) : pinner
    const outcome = ({ ok, steps }) => [ok, steps.at(-1).action]
    const stored = carsIn(pinner.home)
    const foreseen = await sync({ ...options, dryRun: true }, through)
    expect(foreseen.steps.at(-1).reason).toEqual(reason && expect.stringContaining(reason))
    expect([await pinner.count(), carsIn(pinner.home)]).toEqual([1, stored])
    expect(outcome(foreseen)).toEqual(outcome(await sync(options, through)))
  })

  test('the lock file does not come to name an empty version that is held back', async () => {
    const { cwd, sync, old } = await synced()
    const lock = () => readFileSync(join(cwd, 'pins.lock'), 'utf8')
    writeTree({ 'pins.yaml': 'pins: { archive: ./data, note: ./note }', note: 'new' }, cwd)
    empty(cwd)
    const [archive, note] = (await sync()).pins
    expect(lock()).toContain(`archive: ${old}\nnote: ${note.cid}\n`)
    rmSync(join(cwd, 'pins.lock'))
    await sync()
    expect(lock()).toContain(`archive: ${old}\n`)
    await sync({ force: true })
    expect(lock()).toContain(`archive: ${archive.cid}\n`)
  })

  test('reads the new version back first', async () => {
    const { cwd, sync, old, a } = await synced()
    writeTree({ 'data/0': 'changed' }, cwd)
    rotNewCopies(a)
    const { ok, steps } = await sync()
    expect([ok, a.pins.has(old)]).toEqual([false, true])
    expect(steps[1].reason).toContain('could not be read back')
  })

  test('holds back when a mount point has only an empty file', async () => {
    const { cwd, sync, old, a } = await synced()
    rmSync(join(cwd, 'data'), { recursive: true })
    writeTree({ 'data/NOT_MOUNTED': '' }, cwd)
    const { steps } = await sync()
    expect([a.pins.has(old), steps[1].reason]).toEqual([true, expect.stringContaining('is empty')])
  })

  test('warns when most files have gone, and only then', async () => {
    const { cwd, sync, notices } = await synced(undefined, filesOf(10))
    const without = (...names) => {
      for (const name of names) rmSync(join(cwd, 'data', String(name)))
      return sync()
    }
    expect([(await without(0, 1, 2)).ok, notices]).toEqual([true, []])
    expect((await without(3, 4, 5, 6)).ok).toBe(true)
    expect(notices).toEqual([expect.stringContaining('only 3 files where that had 7')])
  })
})

describe('two homes on one account', () => {
  test.each([2, 40])('a sync of %i pins notices that the other home pruned one', async (count) => {
    const a = memoryProvider()
    const setOf = (from) => {
      const pins = Object.fromEntries(
        Object.keys(filesOf(count))
          .slice(from)
          .map((path) => [path, path]),
      )
      return { cwd: folder(JSON.stringify({ pins })), prune: true, name: 'set' }
    }
    const folder = (text) => writeTree({ 'pins.yaml': text, ...filesOf(count) })
    const [first, second] = [await openPinner({ providers: { a } }), await openPinner({ providers: { a } })]
    for (const home of [first, second]) await home.sync('pins.yaml', setOf(0))
    await first.sync('pins.yaml', setOf(1))
    expect(a.pins.size).toBe(count - 1)

    expect((await second.sync('pins.yaml', { ...setOf(0), dryRun: true })).steps).toMatchObject([{ action: 'retry' }])
    expect(await second.count({ states: ['pinned'] })).toBe(count)
    a.calls.length = 0
    expect(await second.sync('pins.yaml', setOf(0))).toMatchObject({ ok: true, steps: [{ state: 'pinned' }] })
    expect(a.pins.size).toBe(count)
    expect(a.count('status')).toBeLessThan(5)
  })
})

test("a collection's last folder stays while the new one is empty", async () => {
  const [a, notices] = [memoryProvider(), []]
  const pinner = await openPinner({ providers: { a }, onNotice: ({ message }) => notices.push(message) })
  const member = await pinner.pin(Buffer.from('a member'), { name: 'member' })
  const { id } = await pinner.collections.create('user', 'album', [{ pin: member.id }])
  const old = await pinner.collections.pin('user', id)
  await pinner.retry(old.id)
  await pinner.collections.removeEntry('user', id, member.id)
  const empty = await pinner.collections.pin('user', id)
  void pinner.work()
  await vi.waitFor(() => expect(notices.length > 0 || !a.pins.has(old.cid)).toBe(true), patience)
  expect([a.pins.has(old.cid), notices]).toEqual([true, [expect.stringContaining('the new version is empty')]])
  await pinner.unpin({ id: empty.id })
  await vi.waitFor(() => expect(a.pins.has(old.cid)).toBe(false), patience)
})

test('earlier receipts stay until the new ones can be read back', async () => {
  const a = memoryProvider()
  const pinner = await openPinner({ providers: { a } })
  await pinner.newKey()
  await pinner.signReceipt()
  const old = await pinner.pinReceipts()
  await pinner.signReceipt()
  rotNewCopies(a)
  await pinner.pinReceipts()
  expect(a.pins.has(old.cid)).toBe(true)
})

test('a CID that nobody has stays failed when its provider is taken from it', async () => {
  const pinner = await openPinner({ providers: { a: memoryProvider() } })
  const cid = String(blockOf(Buffer.from('nobody has this')).cid)
  await pinner.sync('list.txt', { cwd: writeTree({ 'list.txt': cid }) })
  await pinner.unpin(cid, { from: ['a'] })
  expect(await listOf(pinner.list())).toMatchObject([{ state: 'failed', stored: false, copies: [] }])
})

test('a dry run of unpin shows what the real one does, and changes nothing', async () => {
  const { cwd, pinner, old, a } = await synced({ a: memoryProvider(), b: memoryProvider() })
  await pinner.pin(join(cwd, 'data'), { name: 'mine', to: ['a'] })
  const before = await listOf(pinner.list())
  const foreseen = async (target, options) => {
    const { pins, copies } = await pinner.unpin(target, { ...options, dryRun: true })
    return [pins.length, ...copies.map(({ provider, outcome, last }) => `${provider} ${last ? 'last' : outcome}`)]
  }
  expect(await foreseen('archive')).toEqual([1, 'a kept', 'b removed'])
  expect(await foreseen(old, { from: ['a'] })).toEqual([2, 'a removed'])
  expect(await foreseen(old)).toEqual([2, 'a last', 'b last'])
  expect([await listOf(pinner.list()), a.count('remove')]).toEqual([before, 0])

  const { code, stdout } = await runCli(['unpin', old, '--dry-run'], { home: pinner.home })
  expect([code, await pinner.count()]).toEqual([0, 2])
  expect(stdout).toMatch(
    /user +would be unpinned: mine\n.*set:\S+ +would be unpinned: archive\n.* a +would be removed, leaving no/,
  )
  expect((await pinner.unpin('archive')).copies).toMatchObject([{ outcome: 'kept' }, { outcome: 'removed' }])
})

describe.each([['stdout'], ['stdout', 'stderr']].map((streams) => [streams]))('when nobody reads %j', (streams) => {
  const setUp = () => {
    const pins = Object.fromEntries(Object.keys(filesOf(10)).map((path) => [path, path]))
    const config = 'providers: { shelf: { type: directory, path: ./shelf } }'
    const home = writeTree({ 'carpin.yaml': config, 'shelf/.keep': '' })
    const cwd = writeTree({ 'pins.yaml': JSON.stringify({ pins }), ...filesOf(10) })
    const unread = async (...args) => {
      const { child, done } = spawnCli(args, { home, cwd })
      for (const stream of streams) child[stream].destroy()
      return done
    }
    return { shelf: join(home, 'shelf'), unread, read: (...args) => runCli(args, { home, cwd }) }
  }

  test('sync ends its work', async () => {
    const { shelf, unread, read } = setUp()
    expect((await unread('sync')).code).toBe(0)
    expect(JSON.parse((await read('ls', '--state', 'pinned', '--json')).stdout)).toHaveLength(10)
    expect(carsIn(shelf)).toHaveLength(10)
  })

  test('audit ends with its true exit code, and get and ls quietly', async () => {
    const { shelf, unread, read } = setUp()
    const { pins } = JSON.parse((await read('sync', '--json')).stdout)
    for (const args of [['ls'], ['get', pins[0].cid]])
      expect(await unread(...args)).toMatchObject({ code: 0, stderr: '' })
    for (const car of carsIn(shelf)) rmSync(join(shelf, car))
    expect((await unread('audit')).code).toBe(1)
    expect(JSON.parse((await read('ls', '--state', 'pinned', '--json')).stdout)).toEqual([])
  })
})
