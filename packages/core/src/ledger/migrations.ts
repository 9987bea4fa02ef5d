import { sql } from 'kysely'
import { CarpinError } from '../util/errors.ts'
import { type Engine, postgresSchema } from './engine.ts'
import type { Database, Dialect } from './ledger.ts'
import { serialize } from './serialize.ts'
import { addAnnouncements } from './tables/announce.ts'
import { createAuditTables } from './tables/audit.ts'
import { addClock, addRemovals, createCoordinationTables, fenceOlderProcesses } from './tables/coordination.ts'
import { addItemMeta, createMigrateTables } from './tables/migrate.ts'
import { addListedSizes, addPlaces, addSequences, addUploads, createPinTables } from './tables/pins.ts'
import { addPublications } from './tables/publish.ts'
import { createRetrieveTables } from './tables/retrieve.ts'
import { createSealTables } from './tables/seal.ts'
import { addRecordCharges, addUploadTokens, createServiceTables } from './tables/service.ts'
import { createSetsTables } from './tables/sets.ts'
import { addBudgets, addIdentity, addLoans, addLosses, createStoreTables } from './tables/store.ts'
import { addTallies } from './tables/tally.ts'

type Step = (db: Database, dialect: Dialect) => Promise<void>

/** Entry N takes a ledger from format N to N + 1. A released entry never changes: add another. */
const migrations: Step[][] = [
  [
    createCoordinationTables,
    createPinTables,
    createStoreTables,
    createRetrieveTables,
    createAuditTables,
    createMigrateTables,
    createSetsTables,
    createSealTables,
    createServiceTables,
  ],
  [addBudgets, addLosses, addListedSizes, addPlaces, addUploads, addIdentity, addClock, fenceOlderProcesses],
  [addRemovals, addSequences, addAnnouncements, addLoans, addPublications],
  [addUploadTokens, addTallies, addItemMeta, addRecordCharges],
]

export const ledgerFormat = migrations.length

/** Brings the ledger to this version's format in one transaction. A newer one is refused before any write. */
export async function migrate(db: Database, engine: Engine, steps: Step[][] = migrations): Promise<void> {
  const found = await readFormat(db, engine, steps.length)
  const upgrade = (): Promise<void> =>
    db.transaction().execute(async (transaction) => {
      await serialize(transaction, engine.name, 'migrations')
      const from = await readFormat(transaction, engine, steps.length)
      await applyMigrations(transaction, engine, { from, to: steps.length }, steps)
    })
  await engine.prepare(found === steps.length ? undefined : upgrade)
}

export async function applyMigrations(
  transaction: Database,
  engine: Engine,
  { from, to }: { from: number; to: number },
  steps: Step[][] = migrations,
): Promise<void> {
  if (from === 0) {
    // Its own schema keeps the ledger apart from whatever else the database holds.
    if (engine.name === 'postgres') await transaction.schema.createSchema(postgresSchema).ifNotExists().execute()
    await transaction.schema
      .createTable('format')
      .addColumn('version', 'integer', (column) => column.notNull())
      .execute()
    await transaction.insertInto('format').values({ version: 0 }).execute()
  }
  for (const step of steps.slice(from, to).flat()) await step(transaction, engine.name)
  await transaction.updateTable('format').set({ version: to }).execute()
}

export async function tableNames(db: Database, { name }: Engine): Promise<string[]> {
  const query =
    name === 'sqlite'
      ? sql<{ name: string }>`select name from sqlite_master where type = 'table' and name not like 'sqlite_%'`
      : sql<{ name: string }>`select tablename as name from pg_tables where schemaname = current_schema()`
  return (await query.execute(db)).rows.map((row) => row.name).sort()
}

async function readFormat(db: Database, engine: Engine, newest: number): Promise<number> {
  if (!(await tableNames(db, engine)).includes('format')) return 0
  const { version } = await db.selectFrom('format').select('version').executeTakeFirstOrThrow()
  if (version <= newest) return version
  const message = `The ledger ${engine.label} has format ${version}; this carpin reads up to ${newest}`
  throw new CarpinError('newer_format', message, { hint: 'Upgrade carpin. Nothing was changed.' })
}
