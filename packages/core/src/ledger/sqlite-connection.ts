// A process's one connection to SQLite. Its callers take turns, and one that waits for another process gives its turn up.
// Writers that wait in line share one commit, each under a savepoint. Nobody else is let in, or told, until that is made.

import { readFileSync, statSync } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import type { CompiledQuery, QueryResult } from 'kysely'
import type Sqlite from 'libsql'
import pLimit from 'p-limit'
import { CarpinError, systemCode, toCarpinError } from '../util/errors.ts'
import { type Notice, WaitNotices } from '../util/progress.ts'
import { upgradedError } from './engine.ts'
import { upgradedText } from './tables/coordination.ts'

export interface WaitOptions {
  notify?: ((notice: Notice) => void) | undefined
  /** Once it aborts, no write waits for more than a moment. */
  signal?: AbortSignal | undefined
  /** How long another process may keep the ledger locked before writes fail. */
  patienceMs?: number | undefined
}

interface Prepared {
  statement: Sqlite.Statement
  /** Those of its rows, if it reads. */
  columns: string[] | undefined
}

/** A writer whose work is done, and not yet committed. */
interface Uncommitted {
  resolve(): void
  reject(error: CarpinError): void
}

const defaultPatienceMs = 120_000
const momentMs = 1000
/** A lock that was last seen this long ago may have been let go since. */
const staleSightingMs = 10_000
const cachedStatements = 300
/** libsql frees a query's memory only when the event loop turns. */
const queriesPerTurn = 200
/** Readers and other processes wait for all of them. */
const writersPerCommit = 64

export class Connection {
  readonly #path: string
  readonly #options: WaitOptions & { readOnly?: CarpinError | undefined }
  readonly #notices: WaitNotices
  readonly #statements = new Map<string, Prepared>()
  readonly #awaitingTurn: { writes: boolean; start(): void }[] = []
  readonly #uncommitted: Uncommitted[] = []
  /** Of those who wait for another process, only the first keeps asking. */
  readonly #line = pLimit(1)
  #db: Sqlite.Database
  #isTaken = false
  #locked: { since: number; seen: number } | undefined
  #queries = 0
  #closed = false
  #log: Promise<FileHandle> | undefined
  #syncing: Promise<void> = Promise.resolve()
  #nextSync: Promise<void> | undefined

  constructor(path: string, db: Sqlite.Database, options: WaitOptions & { readOnly?: CarpinError | undefined }) {
    this.#path = path
    this.#db = db
    this.#options = options
    this.#notices = new WaitNotices((notice) => options.notify?.(notice))
  }

  /** Goes on with another database. */
  replace(db: Sqlite.Database): void {
    this.#statements.clear()
    this.#db.close()
    this.#db = db
  }

  exec(sql: string): Promise<void> {
    return this.#alone(() => void this.#db.exec(sql))
  }

  async read<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    if (++this.#queries % queriesPerTurn === 0) await nextTurn()
    return this.#alone(() => this.#run(query))
  }

  async *stream<R>({ sql, parameters }: CompiledQuery, pageSize = 500): AsyncIterableIterator<QueryResult<R>> {
    let rows: R[] = []
    for (const row of await this.#alone(() => this.#db.prepare(sql).iterate(parameters.map(bindable)))) {
      if (rows.push(row as R) < pageSize) continue
      yield { rows }
      rows = []
      await nextTurn()
    }
    if (rows.length > 0) yield { rows }
  }

  /** Takes the write lock first, so that no statement inside can find it taken. The caller keeps the turn until `end`. */
  async begin(isPatient: boolean): Promise<void> {
    if (++this.#queries % queriesPerTurn === 0) await nextTurn()
    const begin = (): void => void this.#db.exec(this.#uncommitted.length > 0 ? 'savepoint writer' : 'begin immediate')
    await this.#whenFree(begin, { isPatient, writes: true })
    this.#locked = undefined
  }

  /** Between `begin` and `end`. */
  async within<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    if (++this.#queries % queriesPerTurn === 0) await nextTurn()
    try {
      return this.#run(query)
    } catch (error) {
      throw this.#db.inTransaction ? this.#explain(error) : this.#failAll(error)
    }
  }

  /** Resolves once the work is committed. What cannot be committed is rolled back. */
  async end(how: 'commit' | 'rollback'): Promise<void> {
    const isFirst = this.#uncommitted.length === 0
    try {
      if (how === 'rollback') {
        // After a full disk SQLite has already rolled back.
        if (this.#db.inTransaction) this.#db.exec(isFirst ? 'rollback' : 'rollback to writer; release writer')
        return
      }
      if (!this.#db.inTransaction) throw new Error('SQLite has rolled the transaction back')
      if (!isFirst) this.#db.exec('release writer')
      return new Promise((resolve, reject) => this.#uncommitted.push({ resolve, reject }))
    } catch (error) {
      throw this.#failAll(error)
    } finally {
      this.#passTurn()
    }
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
    await this.#takeTurn()
    this.#closed = true
    try {
      // The file stays open until its statements are collected, so SQLite's own last checkpoint may never run.
      this.#db.exec('pragma wal_checkpoint(truncate)')
    } catch {}
    this.#statements.clear()
    this.#db.close()
    this.#passTurn()
    await this.#log?.then((log) => log.close()).catch(() => {})
  }

  #run<R>({ sql, parameters }: CompiledQuery): QueryResult<R> {
    const values = parameters.map(bindable)
    const { statement, columns } = this.#prepare(sql)
    if (!columns) {
      // What `select *` gives may change.
      if (/^\s*(alter|drop)\b/i.test(sql)) this.#statements.clear()
      return { rows: [], numAffectedRows: BigInt(statement.run(values).changes) }
    }
    const rows = statement.all(values) as unknown[][]
    // Another process may have added a column.
    const names = rows[0] && rows[0].length !== columns.length ? columnsOf(statement) : columns
    return { rows: rows.map((row) => named(row, names) as R) }
  }

  #prepare(sql: string): Prepared {
    let prepared = this.#statements.get(sql)
    if (!prepared) {
      if (this.#statements.size >= cachedStatements) this.#statements.clear()
      const statement = this.#db.prepare(sql)
      prepared = { statement, columns: statement.reader ? columnsOf(statement.raw(true)) : undefined }
      this.#statements.set(sql, prepared)
    }
    return prepared
  }

  async #takeTurn(writes = false): Promise<void> {
    if (this.#isTaken) await new Promise<void>((start) => this.#awaitingTurn.push({ writes, start }))
    this.#isTaken = true
  }

  #passTurn(): void {
    const waiting = this.#uncommitted.length
    const writer = waiting > 0 && waiting < writersPerCommit ? this.#awaitingTurn.findIndex(({ writes }) => writes) : -1
    if (waiting > 0 && writer < 0) this.#commit()
    const [next] = this.#awaitingTurn.splice(Math.max(writer, 0), 1)
    if (next) next.start()
    else this.#isTaken = false
  }

  #commit(): void {
    try {
      this.#db.exec('commit')
      for (const writer of this.#uncommitted.splice(0)) writer.resolve()
    } catch (error) {
      this.#failAll(error)
    }
  }

  /** Gives up the whole transaction, and tells each writer that had a part in it. */
  #failAll(cause: unknown): CarpinError {
    const error = this.#explain(cause)
    for (const writer of this.#uncommitted.splice(0)) writer.reject(error)
    try {
      if (this.#db.inTransaction) this.#db.exec('rollback')
    } catch {
      // The first failure says more.
    }
    return error
  }

  async #alone<T>(run: () => T): Promise<T> {
    const result = await this.#whenFree(run, { isPatient: true, writes: false })
    this.#passTurn()
    return result
  }

  /** Waits for other processes without blocking, as SQLite's own busy timeout would. It returns holding the turn. */
  async #whenFree<T>(run: () => T, { isPatient, writes }: { isPatient: boolean; writes: boolean }): Promise<T> {
    const first = await this.#attempt(run, writes)
    if (first) return first.result
    const started = performance.now()
    const keepAsking = async (): Promise<T> => {
      for (;;) {
        const done = await this.#attempt(run, writes)
        if (done) return done.result
        await this.#pause(isPatient, performance.now() - started)
      }
    }
    return isPatient ? this.#line(keepAsking) : keepAsking()
  }

  async #attempt<T>(run: () => T, writes: boolean): Promise<{ result: T } | undefined> {
    await this.#takeTurn(writes)
    try {
      if (this.#closed) throw new CarpinError('aborted', 'The pinner is closed')
      return { result: run() }
    } catch (error) {
      this.#passTurn()
      if (systemCode(error)?.startsWith('SQLITE_BUSY')) return undefined
      throw this.#explain(error)
    }
  }

  /** Patience counts from when the lock was first met, so that a row of writes does not wait it out once each. */
  async #pause(isPatient: boolean, waitedMs: number): Promise<void> {
    const { signal, patienceMs = defaultPatienceMs } = this.#options
    const now = performance.now()
    const since = this.#locked && now - this.#locked.seen < staleSightingMs ? this.#locked.since : now
    this.#locked = { since, seen: now }
    const lockedMs = now - since
    if (lockedMs > momentMs) {
      if (signal?.aborted) throw new CarpinError('aborted', `Stopped waiting for the ledger ${this.#path}`)
      const who = (): string => writerOf(this.#path)
      if (!isPatient || (lockedMs > patienceMs && waitedMs > momentMs)) {
        throw new CarpinError('busy', `The ledger ${this.#path} is kept locked by ${who()}`, {
          hint: 'If that process is suspended, let it go on or end it.',
          retryable: true,
        })
      }
      this.#notices.tell('ledger', () => `Waiting for ${who()}, which keeps the ledger ${this.#path} locked`)
    }
    await sleep(lockedMs > momentMs ? 50 : 1 + Math.random() * 8)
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
    if (code.startsWith('SQLITE_READONLY') && this.#options.readOnly) return this.#options.readOnly
    if (!(error instanceof Error)) return toCarpinError(error, doing)
    if (error.message.includes(upgradedText)) return upgradedError(this.#path)
    if (/^SQLITE_(IOERR|READONLY|CANTOPEN)/.test(code)) {
      return new CarpinError('io_error', `${doing}: ${error.message}`, {
        hint: 'Check that the disk has space and can be written to.',
        cause: error,
      })
    }
    return toCarpinError(error, doing)
  }
}

const columnsOf = (statement: Sqlite.Statement): string[] => statement.columns().map(({ name }) => name)

/** libsql takes longer to make an object of a row than to read it. */
function named(row: unknown[], columns: string[]): Record<string, unknown> {
  const object: Record<string, unknown> = {}
  for (let place = 0; place < columns.length; place++) object[columns[place] as string] = row[place]
  return object
}

/** SQLite's write lock is byte 120 of the `-shm` file, and Linux lists who has it. */
function writerOf(path: string): string {
  try {
    const lock = new RegExp(`WRITE ([1-9]\\d*) \\S+:${statSync(`${path}-shm`, { bigint: true }).ino} 120 `)
    const pid = lock.exec(readFileSync('/proc/locks', 'utf8'))?.[1]
    if (pid) return `process ${pid}`
  } catch {}
  return 'another process'
}

/** libsql kills the process on a boolean, and binds every number as a float. */
function bindable(value: unknown): unknown {
  if (typeof value === 'boolean') return value ? 1n : 0n
  if (typeof value === 'number' && Number.isSafeInteger(value)) return BigInt(value)
  return value ?? null
}
