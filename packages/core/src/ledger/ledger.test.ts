import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Kysely, sql } from 'kysely'
import Sqlite from 'libsql'
import { expect, onTestFinished, test, vi } from 'vitest'
import { temporaryFolder } from '../../../../test/support/files.js'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { applyMigrations, ledgerFormat, migrate } from './migrations.ts'
import { openLedger, withDatabase } from './open.ts'
import { prepared, preparedByName } from './prepared.ts'
import { sqliteEngine } from './sqlite.ts'

async function open(options) {
  const ledger = await openLedger(options)
  onTestFinished(() => ledger.close())
  return ledger
}

const pair = prepared((db, first: string, second: string) =>
  db.selectNoFrom(sql`${second} || ${'-'} || ${first}`.as('text')),
)

describeOnEachLedger('the ledger', (newHome) => {
  test('gives a prepared query each value in its place, in a transaction too', async () => {
    const { db, transaction } = await open(await newHome())
    expect((await pair(db, 'a', '')).rows).toEqual([{ text: '-a' }])
    expect((await transaction((inside) => pair(inside, '\u0001', '?'))).rows).toEqual([{ text: '?-\u0001' }])
  })

  test('gives a query that is prepared by name its nulls, and leaves out what is undefined', async () => {
    const { db } = await open(await newHome())
    const change = preparedByName((db, values) => db.updateTable('budgets').set(values).returningAll())
    await db.insertInto('budgets').values({ id: 'a', max_bytes: 1, source: 'old' }).execute()
    expect((await change(db, { max_bytes: 2, source: undefined })).rows).toEqual([
      { id: 'a', max_bytes: 2, source: 'old' },
    ])
    expect((await change(db, { max_bytes: 3, source: null })).rows).toEqual([{ id: 'a', max_bytes: 3, source: null }])
  })

  test('has an onlooker among its holders only once that takes a lock', async () => {
    const { db, locks } = await open({ ...(await newHome()), isOnlooker: true })
    const holders = () => db.selectFrom('holders').select('id').execute()
    expect(await holders()).toEqual([])
    expect(await locks.holding('name', holders)).toEqual([{ id: locks.holder }])
  })

  test('of format 1 keeps its pins, which belong to no budget', async () => {
    const home = await newHome()
    const texts = { id: 'a', owner: 'user', root: 'r', cid: 'c', name: 'N', folded_name: 'n', state: 'queued' }
    const pin = {
      ...texts,
      providers: '[]',
      meta: '{}',
      origins: '[]',
      source: 'old',
      fetch_failures: 0,
      created_at: 1,
    }
    await withDatabase(home, async (db, engine) => {
      for (const { name, schema = 'carpin' } of await db.introspection.getTables()) {
        if (schema === 'carpin') await db.schema.dropTable(name).execute()
      }
      await applyMigrations(db, engine, { from: 0, to: 1 })
      await db.insertInto('pins').values(pin).execute()
    })
    const { db } = await open(home)
    const rowsOf = (table) => db.selectFrom(table).selectAll().execute()
    expect(await rowsOf('pins')).toMatchObject([{ ...pin, budget: null }])
    expect(await Promise.all(['format', 'budgets', 'disk_reservations'].map(rowsOf))).toEqual([
      [{ version: ledgerFormat }],
      [],
      [],
    ])
  })

  test('of format 2 has its versions in the order in which they were pinned', async () => {
    const home = await newHome()
    const texts = { owner: 'user', cid: 'c', name: 'n', folded_name: 'n', state: 'pinned' }
    const pin = { ...texts, providers: '[]', meta: '{}', origins: '[]', fetch_failures: 0 }
    const times = [1_700_000_000_002, 1_700_000_000_001]
    await withDatabase(home, async (db, engine) => {
      for (const { name, schema = 'carpin' } of await db.introspection.getTables()) {
        if (schema === 'carpin') await db.schema.dropTable(name).execute()
      }
      await applyMigrations(db, engine, { from: 0, to: 2 })
      const rows = times.map((created_at, id) => ({ ...pin, id: String(id), root: String(id), created_at }))
      await db.insertInto('pins').values(rows).execute()
    })
    const { db } = await open(home)
    const rows = await db.selectFrom('pins').select('sequence').orderBy('id').execute()
    expect(rows.map(({ sequence }) => sequence)).toEqual(times)
  })

  test('several openers of a new home migrate it once, and their transactions take turns', async () => {
    const home = await newHome()
    const ledgers = await Promise.all([open(home), open(home), open(home)])
    await ledgers[0].db
      .insertInto('rate_limits')
      .values({ provider: 'a', next_at: 2 ** 50 })
      .execute()
    const increment = (ledger) =>
      ledger.locks.holding('counter', () =>
        ledger.transaction(async (db) => {
          const row = await db.selectFrom('rate_limits').selectAll().executeTakeFirstOrThrow()
          await db
            .updateTable('rate_limits')
            .set({ next_at: row.next_at + 1 })
            .execute()
        }),
      )
    await Promise.all(ledgers.flatMap((ledger) => Array.from({ length: 10 }, () => increment(ledger))))
    await ledgers[1].durable()
    expect(await ledgers[2].db.selectFrom('rate_limits').selectAll().execute()).toEqual([
      { provider: 'a', next_at: 2 ** 50 + 30, paused_until: 0 },
    ])
  })

  test('a transaction that throws leaves nothing', async () => {
    const ledger = await open(await newHome())
    const failing = ledger.transaction(async (db) => {
      await db.insertInto('rate_limits').values({ provider: 'a', next_at: 1 }).execute()
      throw new Error('no')
    })
    await expect(failing).rejects.toThrow('no')
    expect(await ledger.db.selectFrom('rate_limits').selectAll().execute()).toEqual([])
  })

  test('a newer format is refused', async () => {
    const home = await newHome()
    await (await open(home)).db.updateTable('format').set({ version: 99 }).execute()
    await expect(openLedger(home)).rejects.toMatchObject({
      code: 'newer_format',
      message: expect.stringMatching(/format 99/),
    })
  })

  test('a process that finds it upgraded stops writing, and goes on reading', async () => {
    const ledger = await open({ ...(await newHome()), leaseMs: 600 })
    const held = await ledger.locks.acquire('x')
    await ledger.db.updateTable('format').set({ version: 99 }).execute()
    const refusal = { code: 'newer_format', message: expect.stringContaining('restart this process') }
    await expect(ledger.locks.acquire('y')).rejects.toMatchObject(refusal)
    await vi.waitUntil(() => held.signal.aborted, 60_000)
    await expect(ledger.db.deleteFrom('pins').execute()).rejects.toMatchObject(refusal)
    expect(await ledger.db.selectFrom('pins').selectAll().execute()).toEqual([])
  })

  test('a process of format 1, which knows of no other, is refused leases and locks', async () => {
    const { db } = await open(await newHome())
    const rows = {
      holders: { id: 'old', machine: 'm', pid: 1, expires_at: 1 },
      locks: { id: 'old:1', name: 'x', slot: '', holder: 'old' },
    }
    for (const [table, row] of Object.entries(rows)) {
      await expect(db.insertInto(table).values(row).execute()).rejects.toThrow('restart this process')
    }
  })

  test('a lease from a clock that has since been set back is cut to its length', async () => {
    const home = await newHome()
    const { db } = await open(home)
    await db
      .insertInto('holders')
      .values({ id: 'far', machine: 'm', pid: 1, expires_at: 2 ** 50, format: ledgerFormat })
      .execute()
    await open(home)
    const { expires_at } = await db.selectFrom('holders').selectAll().where('id', '=', 'far').executeTakeFirstOrThrow()
    expect(expires_at).toBeLessThan(Date.now() + 60_000)
  })

  test('shared locks go together and exclude the plain kind', async () => {
    const home = await newHome()
    const [a, b] = [(await open(home)).locks, (await open(home)).locks]
    const readers = [await a.tryAcquire('x', { shared: true }), await b.tryAcquire('x', { shared: true })]
    expect(await a.tryAcquire('x')).toBeUndefined()
    await readers[0].release()
    expect(await a.tryAcquire('x')).toBeUndefined()
    await readers[1].release()
    expect(await a.tryAcquire('x')).toBeDefined()
    expect(await a.tryAcquire('x')).toBeUndefined()
    expect(await b.tryAcquire('x', { shared: true })).toBeUndefined()
  })

  test('the lock of a killed process is free at once', async () => {
    const home = await newHome()
    const [dead, next] = [await open(home), await open(home)]
    await dead.locks.acquire('x')
    expect(await next.locks.tryAcquire('x')).toBeUndefined()
    const { pid } = spawnSync(process.execPath, ['-e', '0'])
    await next.db.updateTable('holders').set({ pid }).where('id', '=', dead.locks.holder).execute()
    expect(await next.locks.tryAcquire('x')).toBeDefined()
  })

  test('a process that was taken for dead learns that its lock is lost, and can lock again', async () => {
    const home = await newHome()
    const stalled = await open({ ...home, leaseMs: 600 })
    const next = await open(home)
    const lock = await stalled.locks.acquire('x')
    await next.db.deleteFrom('holders').where('id', '=', stalled.locks.holder).execute()
    await vi.waitUntil(() => lock.signal.aborted, 60_000)
    await lock.release()
    expect(await stalled.locks.acquire('x')).toBeDefined()
  })
})

test('a newer SQLite ledger is left byte for byte as it was', async () => {
  const home = temporaryFolder()
  const ledger = await openLedger({ home })
  await ledger.db.updateTable('format').set({ version: 99 }).execute()
  await ledger.close()
  const before = readFileSync(join(home, 'ledger.db'))
  await expect(openLedger({ home })).rejects.toMatchObject({ code: 'newer_format' })
  expect(readFileSync(join(home, 'ledger.db')).equals(before)).toBe(true)
})

test('later migrations run once, in order, and a failed one changes nothing', async () => {
  const engine = sqliteEngine(join(temporaryFolder(), 'ledger.db'))
  const db = new Kysely({ dialect: engine.dialect })
  onTestFinished(() => db.destroy())
  const step = (text) => [(transaction) => sql.raw(text).execute(transaction)]
  const steps = [step('create table notes (n integer)'), step('insert into notes values (1)')]
  await migrate(db, engine, steps.slice(0, 1))
  await expect(migrate(db, engine, [...steps, step('nonsense')])).rejects.toThrow('syntax error')
  expect(await db.selectFrom('notes').selectAll().execute()).toEqual([])
  await migrate(db, engine, steps)
  await migrate(db, engine, steps)
  expect(await db.selectFrom('notes').selectAll().execute()).toEqual([{ n: 1 }])
})

test('a write gives up on a ledger that stays locked, and holds up no read meanwhile', async () => {
  const home = temporaryFolder()
  const [stuck, other] = [await open({ home }), await open({ home, patienceMs: 1 })]
  await stuck.transaction(async () => {
    const order = []
    const write = other.db
      .deleteFrom('pins')
      .execute()
      .catch((error) => order.push(error.code))
    await other.db
      .selectFrom('pins')
      .selectAll()
      .execute()
      .then(() => order.push('read'))
    await write
    expect(order).toEqual(['read', 'busy'])
  })
  await other.db.deleteFrom('pins').execute()
})

test('rows have the columns that their table has now', async () => {
  const home = temporaryFolder()
  const [{ db }, other] = [await open({ home }), await open({ home })]
  const rows = async () => (await sql`select * from notes`.execute(db)).rows
  await sql`create table notes as select 1 as a`.execute(db)
  expect(await rows()).toEqual([{ a: 1 }])
  await sql`alter table notes rename column a to b`.execute(db)
  expect(await rows()).toEqual([{ b: 1 }])
  await sql`alter table notes add column c`.execute(other.db)
  expect(await rows()).toEqual([{ b: 1, c: null }])
})

test('booleans and integers bind as integers', async () => {
  const { db } = await open({ home: temporaryFolder() })
  const { rows } = await sql`select ${true} as flag, ${5} / 2 as half, ${-(2 ** 52)} as low`.execute(db)
  expect(rows).toEqual([{ flag: 1, half: 2, low: -(2 ** 52) }])
})

test('a file that is no ledger is named, with the next step', async () => {
  const home = temporaryFolder()
  writeFileSync(join(home, 'ledger.db'), 'not a database, and long enough for SQLite to look at it'.repeat(40))
  await expect(openLedger({ home })).rejects.toMatchObject({
    message: expect.stringMatching(/ledger\.db: it is damaged/),
    hint: expect.stringMatching(/restore/),
  })
})

test('a database password stays out of errors', async () => {
  const error = await openLedger({ home: '', databaseUrl: 'postgres://me:hunter2@127.0.0.1:9/db' }).catch((e) => e)
  expect(error).toMatchObject({ code: 'unreachable', retryable: true })
  expect(error.message).toContain('postgres://127.0.0.1:9/db')
  expect(error.message).not.toContain('hunter2')
})

const addBudget = (db, id) => db.insertInto('budgets').values({ id, max_bytes: 1 }).execute()
const budgetIds = async (db) =>
  (await db.selectFrom('budgets').select('id').orderBy('id').execute()).map(({ id }) => id)

test('writers that share a commit are told only once another process can see it, and one that fails takes back only its own', async () => {
  const home = temporaryFolder()
  const { db, transaction } = await open({ home })
  const other = new Sqlite(join(home, 'ledger.db'))
  onTestFinished(() => other.close())
  const seen = () => other.prepare('select id from budgets order by id').pluck().all()
  const write = (id) =>
    transaction(async (inside) => {
      await addBudget(inside, id)
      if (id === 'b') throw new Error('refused')
    }).then(seen, ({ message }) => message)
  expect(await Promise.all(['a', 'b', 'c'].map(write))).toEqual([['a', 'c'], 'refused', ['a', 'c']])
  expect(await budgetIds(db)).toEqual(['a', 'c'])
})

test('when SQLite gives a shared transaction up, each writer in it fails, and no reader has seen its work', async () => {
  const { db, transaction } = await open({ home: temporaryFolder() })
  await sql`create trigger full before insert on budgets when new.id = 'b' begin select raise(rollback, 'full'); end`.execute(
    db,
  )
  let read
  const first = transaction(async (inside) => {
    await addBudget(inside, 'a')
    read = budgetIds(db)
  })
  const others = ['b', 'c'].map((id) => transaction((inside) => addBudget(inside, id)))
  const outcomes = await Promise.allSettled([first, ...others])
  expect(outcomes.map(({ reason }) => reason?.message)).toEqual([
    expect.stringMatching(/full/),
    expect.stringMatching(/full/),
    undefined,
  ])
  expect(await read).not.toContain('a')
  expect(await budgetIds(db)).toEqual(['c'])
})
