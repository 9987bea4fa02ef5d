// A store belongs to one ledger, wherever that ledger goes.
import { cpSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { restore } from '@carpin/core'
import Database from 'libsql'
import { expect, onTestFinished, test } from 'vitest'
import { runCli } from '../support/cli.js'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'
import { initdbBin, startPostgres } from '../support/postgres.js'

const content = seededBytes(3000)
const refusal = { code: 'invalid_config', hint: expect.stringContaining('carpin rebuild') }

async function homeWithPin(store = { url: temporaryFolder() }) {
  const pinner = await openPinner({ store })
  const { cid } = await pinner.pin(content)
  await pinner.close()
  return { home: pinner.home, store, cid, car: join(store.url ?? join(pinner.home, 'store'), `${cid}.car`) }
}

async function expectFullUse(options) {
  const pinner = await openPinner(options)
  const { cid } = await pinner.pin(seededBytes(10))
  await pinner.unpin(cid)
  expect(await pinner.gc()).toMatchObject({ removed: [{ cid }] })
  await pinner.close()
}

/** As the first release left them. */
function forgetOwners(store, ...homes) {
  rmSync(join(store.url, 'owner'), { force: true })
  for (const home of homes) {
    const ledger = new Database(join(home, 'ledger.db'))
    if (ledger.prepare("select 1 from sqlite_master where name = 'identity'").get()) ledger.exec('delete from identity')
    ledger.close()
  }
}

test("a second home is refused, and leaves the first one's files alone", async () => {
  const { home, store, cid, car } = await homeWithPin()
  const uploading = join(store.url, 'tmp', '00000000-0000-4000-8000-000000000000')
  mkdirSync(uploading, { recursive: true })
  const second = await openPinner({ store })
  const refused = await second.pin(content).catch((error) => error)
  await second.unpin(cid).catch(() => {})
  await second.gc()
  expect([existsSync(car), existsSync(uploading)]).toEqual([true, true])
  expect(refused).toMatchObject(refusal)
  await expectFullUse({ home, store })
})

test('homes that already share a store read and add, and remove nothing until one takes it over', async () => {
  const { home, store, cid, car } = await homeWithPin()
  forgetOwners(store, home)
  const other = await homeWithPin(store)
  forgetOwners(store, other.home)

  const notices = []
  const a = await openPinner({ home, store, onNotice: ({ message }) => notices.push(message) })
  const b = await openPinner({ home: other.home, store })
  await a.unpin(cid)
  await expect(a.gc()).rejects.toMatchObject(refusal)
  expect(await collect(b.get(cid))).toEqual(content)
  await b.pin(seededBytes(20))

  expect(await a.rebuild({ storeOnly: true })).toMatchObject({ recovered: 2 })
  expect(notices).toEqual([expect.stringContaining('Took the store')])
  await expectFullUse({ home, store })
  expect(existsSync(car)).toBe(true)
  await b.unpin(cid)
  await expect(b.gc()).rejects.toMatchObject(refusal)
})

test('a copy of a home removes nothing from the store of its original, until that is gone', async () => {
  const { home, store, cid } = await homeWithPin()
  const copy = temporaryFolder()
  cpSync(home, copy, { recursive: true })
  const pinner = await openPinner({ home: copy, store })
  await pinner.pin(seededBytes(20))
  await pinner.unpin(cid)
  await expect(pinner.gc()).rejects.toMatchObject(refusal)
  rmSync(home, { recursive: true })
  expect(await pinner.gc()).toMatchObject({ removed: [{ cid }] })
})

test('a home that is moved, or copied with its store, goes on working', async () => {
  const [outside, inside] = [await homeWithPin(), await homeWithPin({})]
  const [moved, copy] = [join(temporaryFolder(), 'moved'), temporaryFolder()]
  renameSync(outside.home, moved)
  await expectFullUse({ home: moved, store: outside.store })
  cpSync(inside.home, copy, { recursive: true })
  await expectFullUse({ home: copy })
  await expectFullUse({ home: inside.home })
})

test('so does a ledger that is restored, rebuilt, or begun anew beside its own store', async () => {
  const { home, store } = await homeWithPin()
  const backup = join(temporaryFolder(), 'backup')
  const original = await openPinner({ home, store })
  await original.backup(backup)
  await original.close()
  const restored = { home: temporaryFolder(), store }
  await restore(backup, restored)
  await expectFullUse(restored)

  writeFileSync(join(store.url, 'owner'), 'damaged')
  const rebuilt = await openPinner({ store })
  await rebuilt.rebuild()
  await expectFullUse({ home: rebuilt.home, store })
  expect(await listOf(rebuilt.list())).toHaveLength(1)

  const inside = await homeWithPin({})
  for (const end of ['', '-wal', '-shm']) rmSync(join(inside.home, `ledger.db${end}`), { force: true })
  await expectFullUse({ home: inside.home })
  expect(existsSync(inside.car)).toBe(true)
})

test.skipIf(!initdbBin)('a fleet takes the store of the home that moved to it, for all of its members', async () => {
  const postgres = await startPostgres()
  onTestFinished(() => postgres.stop())
  const { home, store, cid } = await homeWithPin()
  const fleet = { databaseUrl: await postgres.newDatabase(), store }
  const env = { CARPIN_DATABASE_URL: fleet.databaseUrl, CARPIN_STORE: store.url }
  expect(await runCli(['fleet', 'move', '--from-store', store.url], { home, env })).toMatchObject({ code: 0 })
  for (const member of [temporaryFolder(), temporaryFolder()]) await expectFullUse({ home: member, ...fleet })

  const left = await openPinner({ home, store })
  await left.unpin(cid)
  await expect(left.gc()).rejects.toMatchObject(refusal)
  await left.close()

  const another = await homeWithPin({})
  expect(await runCli(['fleet', 'move', '--force'], { home: another.home, env })).toMatchObject({ code: 0 })
  await expectFullUse(fleet)
})
