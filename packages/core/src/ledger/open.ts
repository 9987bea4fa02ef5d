import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { Kysely } from 'kysely'
import { toCarpinError } from '../util/errors.ts'
import type { Engine } from './engine.ts'
import type { Database, Ledger } from './ledger.ts'
import { Locks } from './locks.ts'
import { migrate } from './migrations.ts'
import type { Tables } from './tables/schema.ts'

export interface LedgerOptions {
  home: string
  databaseUrl?: string | undefined
  /** How long a silent process keeps its locks. */
  leaseMs?: number | undefined
}

export async function openLedger(options: LedgerOptions): Promise<Ledger> {
  const engine = await openEngine(options)
  const db = new Kysely<Tables>({ dialect: engine.dialect })
  try {
    await migrate(db, engine)
    const locks = new Locks(db, options.leaseMs)
    await locks.start()
    return {
      db,
      dialect: engine.name,
      locks,
      transaction: (work) => db.transaction().execute(work),
      durable: engine.durable,
      async close() {
        await locks.close()
        await db.destroy()
      },
    }
  } catch (error) {
    await db.destroy()
    throw error
  }
}

/** A connection of its own that holds no locks, for work on the ledger as a whole. */
export async function withDatabase<T>(
  options: LedgerOptions,
  work: (db: Database, engine: Engine) => Promise<T>,
): Promise<T> {
  const engine = await openEngine(options)
  const db = new Kysely<Tables>({ dialect: engine.dialect })
  try {
    await migrate(db, engine)
    const result = await work(db, engine)
    await engine.durable()
    return result
  } finally {
    await db.destroy()
  }
}

async function openEngine({ home, databaseUrl }: LedgerOptions): Promise<Engine> {
  if (databaseUrl) return (await import('./postgres.ts')).postgresEngine(databaseUrl)
  try {
    await mkdir(home, { recursive: true, mode: 0o700 })
    return (await import('./sqlite.ts')).sqliteEngine(join(home, 'ledger.db'))
  } catch (error) {
    throw toCarpinError(error, `Cannot open the home ${home}`)
  }
}
