import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid } from '@carpin/core'
import { expect, test } from 'vitest'
import { seededBytes, writeTree } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf, openPinner } from '../support/pinner.js'
import { watchDisk } from './support.js'

const folderOf = (names, size = 1000) =>
  writeTree(
    Object.fromEntries(names.flatMap((name) => [1, 2].map((n) => [`${name}/${n}.json`, seededBytes(size, name + n)]))),
  )
const namesAt = (target) => Object.fromEntries([...target.pins].map(([cid, { name }]) => [name, cid]))

test('each child becomes a pin, and a rerun takes up only one that has changed', async () => {
  const folder = writeTree({ 'note.txt': 'a file', '.hidden/x': '' }, folderOf(['a', 'b']))
  const target = memoryProvider()
  const pinner = await openPinner({ providers: { target } })
  const cidOf = async (name) => String(await computeCid(join(folder, name)))
  const { plan } = await pinner.migrate({ folder, dryRun: true })
  expect([plan.download.pins, target.count('put'), await pinner.migrations()]).toEqual([3, 0, []])
  expect((await pinner.migrate({ folder })).ok).toBe(true)
  expect(namesAt(target)).toEqual({ a: await cidOf('a'), b: await cidOf('b'), 'note.txt': await cidOf('note.txt') })

  writeFileSync(join(folder, 'b/1.json'), 'changed')
  expect((await pinner.migrate({ folder })).pins).toMatchObject({ arrived: 3, skipped: 2 })
  expect([target.count('put'), namesAt(target).b]).toEqual([4, await cidOf('b')])
})

test('with expected CIDs, each child gets its old one or is not uploaded', async () => {
  const folder = folderOf(['v0', 'small chunks', 'changed', 'unlisted'], 300_000)
  const old = {
    v0: await computeCid(join(folder, 'v0'), { profile: 'unixfs-v0-2015' }),
    'small chunks': await computeCid(join(folder, 'small chunks'), { profile: 'kubo-v1' }),
    changed: await computeCid(join(folder, 'changed')),
    absent: await computeCid(seededBytes(1)),
    '../v0': await computeCid(seededBytes(2)),
  }
  writeFileSync(join(folder, 'changed/1.json'), 'changed')
  const list = `name,cid\n${Object.entries(old).join('\n')}`
  const target = memoryProvider()
  const pinner = await openPinner({ providers: { target } })
  const result = await pinner.migrate({ folder, expect: join(writeTree({ list }), 'list') })
  expect(namesAt(target)).toEqual({ v0: String(old.v0), 'small chunks': String(old['small chunks']) })
  expect(Object.fromEntries(result.failures.map(({ name, error }) => [name, error]))).toEqual({
    changed: expect.stringContaining(`No known settings give it the CID ${old.changed}`),
    unlisted: expect.stringContaining('does not name it'),
    absent: expect.stringContaining('no such file'),
    '../v0': expect.stringContaining('not the name of a child'),
  })
  expect([result.ok, (await listOf(pinner.migrationItems(result.id))).length]).toEqual([false, 6])
})

test('a folder passes through a small disk to a target whose pins expire', async () => {
  const folder = writeTree({ 'large/x': seededBytes(400_000) }, folderOf([...'abcdefgh'], 50_000))
  const target = memoryProvider({ limits: { expiresAfterMs: 1e9 } })
  const pinner = await openPinner({ providers: { target } })
  const peak = watchDisk(pinner.home, {}, target)
  const { pins, failures } = await pinner.migrate({ folder, maxDisk: 250_000 })
  expect([pins.arrived, peak() > 0, peak() <= 250_000]).toEqual([8, true, true])
  expect(failures).toMatchObject([{ name: 'large', error: expect.stringContaining('needs about 400') }])
})

test('a child borrows from no file, since its lender would stay on the disk outside the budget', async () => {
  const shared = (name) => [`${name}/shared`, seededBytes(150_000)]
  const own = (name) => [`${name}/own`, seededBytes(140_000, name)]
  const folder = writeTree(Object.fromEntries([...'abcd'].flatMap((name) => [shared(name), own(name)])))
  const target = memoryProvider()
  const pinner = await openPinner({ providers: { target } })
  const maps = new Set()
  const look = () => {
    for (const name of readdirSync(join(pinner.home, 'store'))) if (name.endsWith('.map')) maps.add(name)
  }
  target.before.put.push(...Array(4).fill(look))
  await pinner.pin(join(folder, 'a'), { to: [] })
  expect((await pinner.migrate({ folder, maxDisk: 650_000 })).pins.arrived).toBe(4)
  expect([target.count('put'), [...maps]]).toEqual([4, []])
})
