import { chmodSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { parseAddress } from '@carpin/core/internal'
import { expect, test } from 'vitest'
import { diffTrees } from '../../packages/core/src/format/unixfs/read/diff.ts'
import { resolveLimits } from '../../packages/core/src/format/unixfs/read/limits.ts'
import { oneBlock, wantRoot } from '../../packages/core/src/format/unixfs/read/wanted.ts'
import { seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'

const shown = async (changes) =>
  (await listOf(changes)).map(({ change, path, isFolder }) => `${change} ${path}${isFolder ? '/' : ''}`).sort()
const entriesOf = (files) => Object.entries(files).map(([path, content]) => ({ path, content }))
const numbered = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, `text ${n}`]))

const before = { same: '1', 'edited.txt': '2', 'old/deep/a': '3', 'both/b': '4', 'both/c': '5', turns: '6' }
const after = { same: '1', 'edited.txt': '7', 'new/d': '3', 'both/b': '4', 'both/c': '8', 'turns/e': '6' }
const changes = [
  ...['added new/', 'added new/d', 'added turns/', 'added turns/e', 'changed both/c', 'changed edited.txt'],
  ...['removed old/', 'removed old/deep/', 'removed old/deep/a', 'removed turns'],
]

test('versions, CIDs, paths below them and folders on disk compare alike', async () => {
  const pinner = await openPinner()
  const [old, next] = [writeTree(before), writeTree(after)]
  const first = await pinner.pin(old, { name: 'site' })
  await pinner.pin(next, { name: 'site' })
  for (const a of ['site~1', first.cid, { path: old }]) {
    for (const b of ['site', { path: next }]) expect(await shown(pinner.diff(a, b))).toEqual(changes)
  }
  expect(await shown(pinner.diff('site~1/both', 'site/both'))).toEqual(['changed c'])
  expect(await listOf(pinner.diff('site~1/both/c', 'site/both/c'))).toEqual([
    {
      change: 'changed',
      path: '',
      isFolder: false,
      before: (await pinner.stat(`${first.cid}/both/c`)).cid,
      after: (await pinner.stat(await pinner.addressOf('site/both/c'))).cid,
    },
  ])
  await expect(shown(pinner.diff('site', { path: join(old, 'absent') }))).rejects.toMatchObject({ code: 'not_found' })
})

test
  .skipIf(process.platform === 'win32')
  .each([
    { profile: 'unixfs-v0-2015' },
    { profile: 'kubo-v1', hidden: true },
    { chunkSize: 1000, width: 5, trickle: true },
    { preserveMode: true },
  ])('a folder on disk is packed as the other side was: %j', async (settings) => {
  const pinner = await openPinner()
  const path = writeTree({ big: seededBytes(600_000), 'sub/a': 'a', '.dot': 'dot', gone: 'gone' })
  symlinkSync('big', join(path, 'link'))
  await pinner.pin(path, { name: 'site', ...settings })
  expect(await shown(pinner.diff('site', { path }))).toEqual([])
  rmSync(join(path, 'gone'))
  chmodSync(join(path, 'sub'), 0o750)
  expect(await shown(pinner.diff({ path }, 'site'))).toEqual([
    'added gone',
    ...(settings.preserveMode ? ['changed sub/'] : []),
  ])
  expect(await shown(pinner.diff('site', { path }, { profile: 'unixfs-v1-2025' }))).toContain('changed big')
})

test.each([
  [1500, 1400],
  [1100, 900],
  [900, 1100],
])('sharded folders of %i and %i entries', async (from, to) => {
  const pinner = await openPinner()
  const [a, b] = [numbered(from), { ...numbered(to), f7: 'edited', renamed: 'text 8' }]
  delete b.f8
  for (const files of [a, b]) await pinner.pin(entriesOf(files), { name: 'site', shard: 'entries' })
  const expected = Object.keys({ ...a, ...b }).flatMap((name) =>
    a[name] === b[name] ? [] : `${!a[name] ? 'added' : b[name] ? 'changed' : 'removed'} ${name}`,
  )
  expect(await shown(pinner.diff('site~1', 'site'))).toEqual(expected.sort())
})

test('no equal subtree or shard is read', async () => {
  const pinner = await openPinner()
  const files = { ...numbered(3000), 'same/deep/a': 'a' }
  const read = []
  async function treeOf(content) {
    const { cid } = await pinner.pin(entriesOf(content), { shard: 'entries' })
    const load = (wanted) => {
      read.push(String(wanted.cid))
      return pinner.getBlock(wanted.cid)
    }
    return { top: wantRoot(parseAddress(cid).root, oneBlock), blocks: { load } }
  }
  const [a, b] = [await treeOf(files), await treeOf({ ...files, f7: 'edited' })]
  expect(await shown(diffTrees(a, b, resolveLimits()))).toEqual(['changed f7'])
  // The top shard and the one or two on the way to the file, on each side, of some 300.
  expect([4, 6]).toContain(read.length)
  expect(new Set(read).size).toBe(read.length)
})

test('a version that only a provider has is read from there, unless offline', async () => {
  const pinner = await openPinner({ providers: { disk: { type: 'directory', path: temporaryFolder() } } })
  for (const files of [before, after]) await pinner.pin(entriesOf(files), { name: 'site' })
  await pinner.gc({ all: true })
  await expect(shown(pinner.diff('site~1', 'site', { offline: true }))).rejects.toMatchObject({ code: 'not_found' })
  expect(await shown(pinner.diff('site~1', 'site'))).toEqual(changes)
})

test.each([{ maxEntries: 3 }, { maxDepth: 2 }])('a diff keeps to the limit %j', async (limits) => {
  const pinner = await openPinner({ retrieval: { limits } })
  const sides = [before, after].map((files) => ({ path: writeTree(files) }))
  await expect(shown(pinner.diff(...sides))).rejects.toMatchObject({ code: 'limit_exceeded' })
})
