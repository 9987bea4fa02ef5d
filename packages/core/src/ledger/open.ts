import { accessSync, constants, existsSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { Kysely, type KyselyPlugin } from 'kysely'
import { CarpinError, hasCode, toCarpinError } from '../util/errors.ts'
import type { Engine } from './engine.ts'
import type { Database, Ledger } from './ledger.ts'
import { isUnwritable, Locks } from './locks.ts'
import { migrate } from './migrations.ts'
import type { WaitOptions } from './sqlite-connection.ts'
import type { Tables } from './tables/schema.ts'

export interface LedgerOptions extends WaitOptions {
  home: string
  databaseUrl?: string | undefined
  /** How long a silent process keeps its locks from others. */
  leaseMs?: number | undefined
  isOnlooker?: boolean | undefined
}

interface Opened {
  db: Database
  engine: Engine
}

/** With less than this free, a disk is taken to be why SQLite cannot start. */
const fullDiskBytes = 2 ** 18

export async function openLedger(options: LedgerOptions): Promise<Ledger> {
  const { notify = () => {}, signal, leaseMs } = options
  const ending = new AbortController()
  const stopWaiting = (): void => ending.abort()
  if (signal?.aborted) stopWaiting()
  signal?.addEventListener('abort', stopWaiting)
  const unlisten = (): void => signal?.removeEventListener('abort', stopWaiting)
  const { db: plain, engine } = await openDatabase({ ...options, signal: ending.signal }).catch((error: unknown) => {
    unlisten()
    throw error
  })

  const locks = new Locks(plain, engine, notify, leaseMs)
  const db = plain.withPlugin(refusingAfterUpgrade(locks))
  const impatient = engine.impatientDialect ? new Kysely<Tables>({ dialect: engine.impatientDialect }) : db
  const ledger: Ledger = {
    db,
    dialect: engine.name,
    locks,
    transaction: (work) => db.transaction().execute(work),
    async ifWritable(write) {
      if (engine.readOnly || locks.problem?.code === 'newer_format') return undefined
      return write(impatient).catch((error: unknown) => {
        if (!isUnwritable(error)) throw error
        return undefined
      })
    },
    durable: engine.durable,
    stopWaiting,
    async close() {
      stopWaiting()
      unlisten()
      await locks.close()
      await plain.destroy()
    },
  }
  await locks.start(impatient, options.isOnlooker).catch(async (error: unknown) => {
    await ledger.close()
    throw error
  })
  return ledger
}

/** The database itself refuses leases and locks. Once it has, this process holds back its other writes too. */
function refusingAfterUpgrade(locks: Locks): KyselyPlugin {
  return {
    transformQuery({ node }) {
      const isWrite = /^(Insert|Update|Delete)QueryNode$/.test(node.kind)
      if (isWrite && locks.problem?.code === 'newer_format') throw locks.problem
      return node
    },
    transformResult: async ({ result }) => result,
  }
}

/** A connection of its own that holds no locks, for work on the ledger as a whole. */
export async function withDatabase<T>(
  options: LedgerOptions,
  work: (db: Database, engine: Engine) => Promise<T>,
): Promise<T> {
  const { db, engine } = await openDatabase(options)
  try {
    const result = await work(db, engine)
    await engine.durable()
    return result
  } finally {
    await db.destroy()
  }
}

/** SQLite is carpin's only native code, which a bundler cannot take along. */
function explainMissingSqlite(cause: unknown): never {
  const [reason] = toCarpinError(cause).message.split('\n')
  const message = `Cannot load libsql's native code for ${process.platform}-${process.arch}: ${reason}`
  throw new CarpinError('unsupported', message, {
    hint: 'Bundle with --external:libsql, and install libsql beside the bundle for the platform that runs it. With no bundler, install carpin again on this platform, with its optional dependencies. A databaseUrl needs no native code.',
    cause,
  })
}

/** A home that cannot be written is opened for reading. */
async function openDatabase(options: LedgerOptions): Promise<Opened> {
  const { home, databaseUrl } = options
  if (databaseUrl) return migrated((await import('./postgres.ts')).postgresEngine(databaseUrl))
  const { sqliteEngine, readOnlySqliteEngine, freeBytesBeside } = await import('./sqlite.ts').catch(
    explainMissingSqlite,
  )
  const path = join(home, 'ledger.db')
  const exists = existsSync(path)
  const forReading = (reason: CarpinError): Promise<Opened> => migrated(readOnlySqliteEngine(path, reason))
  let engine: Engine
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 })
    for (const needed of exists ? [home, path] : [home]) accessSync(needed, constants.W_OK)
    engine = sqliteEngine(path, options)
  } catch (error) {
    if (exists) return forReading(toCarpinError(error, `Cannot write to the home ${home}`))
    throw toCarpinError(error, `Cannot open the home ${home}`)
  }
  return migrated(engine).catch((error: unknown) => {
    const isFull = hasCode(error, 'no_space') || (hasCode(error, 'io_error') && freeBytesBeside(path) < fullDiskBytes)
    if (!isFull) throw error
    const reason = new CarpinError('no_space', `Cannot write to the home ${home}: the disk is full`, {
      hint: 'Free a megabyte or so on it, and then run "carpin gc".',
      cause: error,
    })
    if (exists) return forReading(reason)
    throw reason
  })
}

async function migrated(engine: Engine): Promise<Opened> {
  const db = new Kysely<Tables>({ dialect: engine.dialect })
  try {
    await migrate(db, engine)
    return { db, engine }
  } catch (error) {
    await db.destroy()
    throw error
  }
}
