// The whole ledger as plain rows, the same from either database: what backups hold, and how a home moves to a fleet.
import { sql } from 'kysely'
import { CarpinError } from '../util/errors.ts'
import type { Engine } from './engine.ts'
import { presentHolders } from './holders.ts'
import type { Database } from './ledger.ts'
import { applyMigrations, ledgerFormat, tableNames } from './migrations.ts'
import { serialize } from './serialize.ts'

export type Value = string | number | null | Uint8Array

export interface Batch {
  table: string
  columns: string[]
  rows: Value[][]
}

const batchSize = 500
/** About running processes, or kept by the migrations themselves. And no restore may bring back a used upload token. */
const unsaved = ['holders', 'locks', 'removals', 'rate_limits', 'clock', 'format', 'upload_tokens']
/** The rows that a restore writes bring these back. */
const derived = ['changed_roots', 'tallied', 'tallies']

/** Gives `take` every row as of one moment, while others go on writing. `db` must be used by nobody else. */
export async function readSnapshot(db: Database, engine: Engine, take: (batch: Batch) => Promise<void>): Promise<void> {
  await db.connection().execute(async (reader) => {
    const begin = 'begin isolation level repeatable read read only; set local idle_in_transaction_session_timeout = 0'
    await sql.raw(engine.name === 'sqlite' ? 'begin' : begin).execute(reader)
    try {
      for (const table of await tableNames(reader, engine)) {
        if (unsaved.includes(table) || derived.includes(table)) continue
        for await (const rows of pagesOf(reader, engine, table)) {
          const values = rows.map((row) => Object.values(row).map(plain))
          await take({ table, columns: Object.keys(rows[0] ?? {}), rows: values })
        }
      }
    } finally {
      await sql`rollback`.execute(reader)
    }
  })
}

function plain(value: unknown): Value {
  return value instanceof ArrayBuffer ? new Uint8Array(value) : (value as Value)
}

type Row = Record<string, unknown>

async function* pagesOf(db: Database, engine: Engine, table: string): AsyncIterable<Row[]> {
  const all = sql<Row>`select * from ${sql.id(table)}`
  if (engine.name === 'sqlite') {
    for await (const page of db.getExecutor().stream<Row>(all.compile(db), batchSize)) yield page.rows
    return
  }
  await sql`declare pages no scroll cursor for ${all}`.execute(db)
  for (;;) {
    const { rows } = await sql<Row>`fetch ${sql.lit(batchSize)} from pages`.execute(db)
    if (rows.length === 0) break
    yield rows
  }
  await sql`close pages`.execute(db)
}

export interface LoadOptions {
  /** The ledger format that the rows have. They are migrated from it. */
  format: number
  /** Allows replacing a ledger that has pins. */
  force?: boolean | undefined
  fill(put: (batch: Batch) => Promise<void>): Promise<void>
}

/** Replaces the whole ledger in one transaction, so a failure leaves it as it was. `db` is migrated already. */
export async function loadSnapshot(db: Database, engine: Engine, { format, force, fill }: LoadOptions): Promise<void> {
  await db.transaction().execute(async (writer) => {
    await serialize(writer, engine.name, 'migrations')
    if (engine.name === 'postgres') await sql`set local idle_in_transaction_session_timeout = 0`.execute(writer)
    await assertUnused(writer, engine)
    if (!force) await assertEmpty(writer, engine)
    for (const table of await tableNames(writer, engine)) await writer.schema.dropTable(table).execute()
    await applyMigrations(writer, engine, { from: 0, to: format })
    await fill((batch) => insert(writer, batch))
    if (engine.name === 'postgres') await advanceSequences(writer)
    await applyMigrations(writer, engine, { from: format, to: ledgerFormat })
  })
}

export async function assertEmpty(db: Database, engine: Engine): Promise<void> {
  if (await db.selectFrom('pins').select('id').limit(1).executeTakeFirst()) {
    throw new CarpinError('already_exists', `The ledger ${engine.label} already has pins`, {
      hint: 'Use --force to replace it.',
    })
  }
}

export async function assertUnused(db: Database, engine: Engine): Promise<void> {
  if ((await presentHolders(db, engine.name)).length > 0) {
    throw new CarpinError('busy', `Another process is using the ledger ${engine.label}`, {
      hint: 'Stop its servers, workers and commands first. One that died on another machine counts for 30 more seconds.',
    })
  }
}

async function insert(db: Database, { table, columns, rows }: Batch): Promise<void> {
  const names = sql.join(columns.map((column) => sql.id(column)))
  const values = sql.join(rows.map((row) => sql`(${sql.join(row)})`))
  await sql`insert into ${sql.id(table)} (${names}) values ${values}`.execute(db)
}

/** Rows that came with their own ids have not moved the counters. */
async function advanceSequences(db: Database): Promise<void> {
  const { rows } = await sql<{ table_name: string; column_name: string }>`
    select table_name, column_name from information_schema.columns
    where table_schema = current_schema() and (column_default like 'nextval%' or is_identity = 'YES')`.execute(db)
  for (const { table_name: table, column_name: column } of rows) {
    await sql`select setval(pg_get_serial_sequence(${table}, ${column}), coalesce(max(${sql.id(column)}), 0) + 1, false)
      from ${sql.id(table)}`.execute(db)
  }
}
