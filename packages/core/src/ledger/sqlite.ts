import { type FileHandle, open } from 'node:fs/promises'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely'
import Sqlite from 'libsql'
import { CarpinError, systemCode, toCarpinError } from '../util/errors.ts'
import type { Engine } from './engine.ts'

const busyTimeoutMs = 120_000
const cachedStatements = 300
/** libsql frees a query's memory only when the event loop turns. */
const queriesPerTurn = 200

export function sqliteEngine(path: string): Engine {
  const connection = new Connection(path)
  return {
    name: 'sqlite',
    label: path,
    dialect: {
      createDriver: () => driverFor(connection),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
    prepare: () => connection.exec('pragma journal_mode = wal; pragma synchronous = normal'),
    durable: () => connection.durable(),
  }
}

class Connection implements DatabaseConnection {
  readonly #path: string
  readonly #db: Sqlite.Database
  readonly #statements = new Map<string, { statement: Sqlite.Statement; reads: boolean }>()
  #queries = 0
  #closed = false
  #log: Promise<FileHandle> | undefined
  #syncing: Promise<void> = Promise.resolve()
  #nextSync: Promise<void> | undefined

  constructor(path: string) {
    this.#path = path
    this.#db = new Sqlite(path)
  }

  get inTransaction(): boolean {
    return !this.#closed && this.#db.inTransaction
  }

  exec(sql: string): Promise<void> {
    return this.#whenFree(() => void this.#db.exec(sql))
  }

  async executeQuery<R>({ sql, parameters }: CompiledQuery): Promise<QueryResult<R>> {
    if (++this.#queries % queriesPerTurn === 0) await nextTurn()
    const values = parameters.map(bindable)
    return this.#whenFree(() => {
      const { statement, reads } = this.#prepare(sql)
      if (reads) return { rows: statement.all(values) as R[] }
      return { rows: [], numAffectedRows: BigInt(statement.run(values).changes) }
    })
  }

  async *streamQuery<R>({ sql, parameters }: CompiledQuery, pageSize = 500): AsyncIterableIterator<QueryResult<R>> {
    let rows: R[] = []
    for (const row of await this.#whenFree(() => this.#db.prepare(sql).iterate(parameters.map(bindable)))) {
      if (rows.push(row as R) < pageSize) continue
      yield { rows }
      rows = []
      await nextTurn()
    }
    if (rows.length > 0) yield { rows }
  }

  /**
   * Commits do not wait for the disk, since that would block the event loop. Syncing the write-ahead log
   * afterwards gives the same guarantee, and one sync serves everyone who asked while the last one ran.
   */
  durable(): Promise<void> {
    this.#nextSync ??= this.#syncing.then(async () => {
      this.#nextSync = undefined
      this.#log ??= open(`${this.#path}-wal`, 'r+').catch((error: unknown) => {
        // Running out of file handles once must not fail every later write.
        this.#log = undefined
        throw error
      })
      const synced = this.#log.then((log) => log.datasync())
      this.#syncing = synced.catch(() => {})
      await synced
    })
    return this.#nextSync
  }

  async close(): Promise<void> {
    if (this.#closed) return
    // The file stays open until its statements are collected, so SQLite's own last checkpoint may never run.
    await this.exec('pragma wal_checkpoint(truncate)').catch(() => {})
    this.#closed = true
    this.#statements.clear()
    this.#db.close()
    await this.#log?.then((log) => log.close()).catch(() => {})
  }

  #prepare(sql: string): { statement: Sqlite.Statement; reads: boolean } {
    let prepared = this.#statements.get(sql)
    if (!prepared) {
      if (this.#statements.size >= cachedStatements) this.#statements.clear()
      const statement = this.#db.prepare(sql)
      prepared = { statement, reads: statement.reader }
      this.#statements.set(sql, prepared)
    }
    return prepared
  }

  /** Waits for other writers without blocking, as SQLite's own busy timeout would. */
  async #whenFree<T>(run: () => T): Promise<T> {
    for (const started = Date.now(); ; await sleep(1 + Math.random() * 8)) {
      if (this.#closed) throw new CarpinError('aborted', 'The pinner is closed')
      try {
        return run()
      } catch (error) {
        if (!systemCode(error)?.startsWith('SQLITE_BUSY')) throw this.#explain(error)
        if (Date.now() - started > busyTimeoutMs) {
          throw new CarpinError('busy', `Another process keeps the ledger ${this.#path} locked`, { retryable: true })
        }
      }
    }
  }

  #explain(error: unknown): CarpinError {
    const code = systemCode(error) ?? ''
    const doing = `Cannot use the ledger ${this.#path}`
    if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
      return new CarpinError('io_error', `${doing}: it is damaged`, {
        hint: 'Move it aside, then run "carpin restore FILE" with a backup, or "carpin rebuild".',
        cause: error,
      })
    }
    if (/^SQLITE_(IOERR|READONLY|CANTOPEN)/.test(code) && error instanceof Error) {
      return new CarpinError('io_error', `${doing}: ${error.message}`, {
        hint: 'Check that the disk has space and can be written to.',
        cause: error,
      })
    }
    return toCarpinError(error, doing)
  }
}

/** libsql kills the process on a boolean, and binds every number as a float. */
function bindable(value: unknown): unknown {
  if (typeof value === 'boolean') return value ? 1n : 0n
  if (typeof value === 'number' && Number.isSafeInteger(value)) return BigInt(value)
  return value ?? null
}

function driverFor(connection: Connection): Driver {
  const waiting: (() => void)[] = []
  let taken = false
  return {
    init: async () => {},
    async acquireConnection() {
      if (taken) await new Promise<void>((resolve) => waiting.push(resolve))
      taken = true
      return connection
    },
    async releaseConnection() {
      const next = waiting.shift()
      if (next) next()
      else taken = false
    },
    // Taking the write lock first means that no statement inside can find the database busy.
    beginTransaction: () => connection.exec('begin immediate'),
    commitTransaction: () => connection.exec('commit'),
    async rollbackTransaction() {
      // After a full disk SQLite has already rolled back.
      if (connection.inTransaction) await connection.exec('rollback')
    },
    destroy: () => connection.close(),
  }
}
