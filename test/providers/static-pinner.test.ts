// A `static` provider under a real pinner.
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'
import { runCli } from '../support/cli.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'

const files = Object.fromEntries([...'abcde'].map((name) => [`${name}.bin`, seededBytes(20_000, name)]))
const blocksIn = (path) => readdirSync(join(path, 'ipfs')).filter((name) => name !== 'bafkqaaa')
const blockWith = (path, bytes) =>
  blocksIn(path)
    .map((name) => join(path, 'ipfs', name))
    .find((file) => readFileSync(file).includes(bytes))

async function setUp() {
  const path = temporaryFolder()
  const providers = { www: { type: 'static', path } }
  return { path, providers, pinner: await openPinner({ providers }) }
}

test.each(['unixfs-v1-2025', 'unixfs-v0-2015'])(
  'a new version in %s is read only where it changed',
  async (profile) => {
    const path = temporaryFolder()
    const adapter = await createProvider('www', { type: 'static', path })
    let bytesRead = 0
    async function* counted(chunks) {
      for await (const chunk of chunks) {
        bytesRead += chunk.length
        yield chunk
      }
    }
    const put = (car, call) => adapter.put({ ...car, read: (range) => counted(car.read(range)) }, call)
    const pinner = await openPinner({ providers: { www: { ...adapter, type: undefined, put } } })
    const first = await pinner.pin(writeTree(files), { name: 'site', profile })
    bytesRead = 0
    const second = await pinner.pin(writeTree({ ...files, 'c.bin': 'changed' }), { name: 'site', profile })
    expect(bytesRead).toBeGreaterThan(0)
    expect(bytesRead).toBeLessThan(1000)

    await pinner.unpin(first.cid)
    expect(blockWith(path, files['c.bin'])).toBeUndefined()
    expect((await pinner.audit({ cids: [second.cid], full: true })).verdicts).toMatchObject({ held: 2, lost: 0 })
  },
)

test('an audit finds a rotten and a missing block, and a repair mends every version that shares them', async () => {
  const { path, pinner } = await setUp()
  await pinner.pin(writeTree(files), { name: 'site' })
  await pinner.pin(writeTree({ ...files, 'new.txt': 'new' }), { name: 'site' })
  writeFileSync(blockWith(path, files['a.bin']), seededBytes(20_000, 'rot'))
  rmSync(blockWith(path, files['b.bin']))
  expect((await pinner.audit({ full: true })).verdicts.lost).toBe(2)
  expect((await pinner.audit({ full: true, repair: true })).short).toBe(0)
  expect((await pinner.audit({ full: true })).verdicts).toMatchObject({ held: 4, lost: 0 })
})

test('a fresh home rebuilds its pins, reads them, migrates them and unpins them', async () => {
  const { path, providers, pinner } = await setUp()
  const { cid } = await pinner.pin(writeTree(files), { name: 'site' })
  const shelf = { type: 'directory', path: temporaryFolder() }
  const fresh = await openPinner({ providers: { ...providers, shelf } })
  expect(await fresh.rebuild()).toMatchObject({ recovered: 1, problems: [] })
  expect(await listOf(fresh.list())).toMatchObject([{ cid, name: 'site', state: 'pinned' }])
  expect(await collect(fresh.get(`${cid}/d.bin`))).toEqual(files['d.bin'])

  await fresh.migrate({ from: 'www', to: ['shelf'] })
  expect(await listOf(fresh.listProvider('shelf'))).toMatchObject([{ cid, name: 'site', state: 'pinned' }])
  await fresh.unpin(cid)
  expect(blocksIn(path)).toEqual([])
})

test('one rotten block costs a reader no other file', async () => {
  const { path, providers, pinner } = await setUp()
  const { cid } = await pinner.pin(writeTree(files))
  writeFileSync(blockWith(path, files['a.bin']), 'rot')
  const fresh = await openPinner({ providers })
  expect(await collect(fresh.get(`${cid}/e.bin`))).toEqual(files['e.bin'])
  await expect(collect(fresh.get(`${cid}/a.bin`))).rejects.toMatchObject({ code: 'unretrievable' })
})

test('a block that rots in the store is not sent, and a second try takes it from another copy', async () => {
  const [home, path] = [temporaryFolder(), temporaryFolder()]
  const providers = { www: { type: 'static', path }, shelf: { type: 'directory', path: temporaryFolder() } }
  const first = await openPinner({ home, providers })
  const { cid } = await first.pin(writeTree(files), { to: ['shelf'] })
  await first.close()
  const stored = readdirSync(join(home, 'store'), { recursive: true }).find((name) => name.endsWith(`${cid}.car`))
  const car = readFileSync(join(home, 'store', stored))
  car[car.indexOf(files['e.bin'])] ^= 1
  writeFileSync(join(home, 'store', stored), car)

  const pinner = await openPinner({ home, providers })
  const copyAtWww = async () =>
    (await pinner.pinCid(cid, { to: ['www'] })).copies.find((copy) => copy.provider === 'www')
  const tries = [await copyAtWww(), await copyAtWww()]
  expect(tries.at(-1).state).toBe('pinned')
  expect(readFileSync(blockWith(path, files['e.bin']))).toEqual(files['e.bin'])
})

test.each([false, true])("the store's own folder is no copy (through a link: %s)", async (isLinked) => {
  const [url, link] = [temporaryFolder(), join(temporaryFolder(), 'link')]
  symlinkSync(url, link, 'junction')
  const pinner = await openPinner({
    store: { url },
    providers: { www: { type: 'static', path: isLinked ? link : url } },
  })
  const { copies } = await pinner.pin(Buffer.from('only here'))
  expect(copies).toMatchObject([{ state: 'failed', error: expect.stringContaining("store's own") }])
})

test('provider add takes a folder or a bucket, and says what is missing', async () => {
  const home = temporaryFolder()
  const add = (...settings) =>
    runCli(['provider', 'add', 'www', '--type', 'static', ...settings.flatMap((each) => ['--set', each])], { home })
  const refused = await Promise.all([add(), add('bucket=site'), add('path=www', 'bucket=site')])
  expect(refused.map(({ code, stderr }) => code !== 0 && stderr)).toEqual([
    expect.stringContaining('for a folder, give path'),
    expect.stringContaining('accessKeyId'),
    expect.stringContaining('bucket'),
  ])
  mkdirSync(join(home, 'www'))
  expect((await add('path=www')).code).toBe(0)
  const checked = await runCli(['provider', 'check', 'www', '--round-trip'], { home })
  expect([checked.code, checked.stdout.match(/\bok\b/g).length]).toEqual([0, 4])
})

test('a fresh home finishes a removal that was cut short', async () => {
  const { path, providers, pinner } = await setUp()
  const { cid } = await pinner.pin(writeTree(files))
  rmSync(join(path, 'carpin/roots', cid))
  const fresh = await openPinner({ providers })
  expect((await fresh.unpin(cid, { from: ['www'] })).copies).toMatchObject([{ outcome: 'removed' }])
  expect(blocksIn(path)).toEqual([])
  await expect(fresh.unpin(cid, { from: ['www'] })).rejects.toMatchObject({ code: 'not_found' })
})
