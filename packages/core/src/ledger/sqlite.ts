import { statfsSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely'
import Sqlite from 'libsql'
import { CarpinError, systemCode } from '../util/errors.ts'
import type { Engine } from './engine.ts'
import { Connection, type WaitOptions } from './sqlite-connection.ts'

/** The log grows to about this before SQLite moves it into the database. */
const usualLogSize = 4 * 2 ** 20

export function sqliteEngine(path: string, options: WaitOptions = {}): Engine {
  const connection = new Connection(path, new Sqlite(path), options)
  return {
    name: 'sqlite',
    label: path,
    dialect: dialectFor(connection, true),
    impatientDialect: dialectFor(connection, false),
    async prepare(upgrade) {
      await connection.exec('pragma journal_mode = wal; pragma synchronous = normal')
      if (freeBytesBeside(path) < 4 * usualLogSize) await connection.exec('pragma wal_autocheckpoint = 16')
      await upgrade?.()
    },
    durable: () => connection.durable(),
  }
}

export function freeBytesBeside(path: string): number {
  const { blocks, bavail, bsize } = statfsSync(dirname(path))
  return blocks ? bavail * bsize : Number.POSITIVE_INFINITY
}

/** Every write fails with `reason`. A ledger of an old format is upgraded in a private copy. */
export function readOnlySqliteEngine(path: string, reason: CarpinError): Engine {
  const { db, access } = openForReading(path, reason)
  const connection = new Connection(path, db, { readOnly: reason })
  return {
    name: 'sqlite',
    label: path,
    dialect: dialectFor(connection, true),
    readOnly: reason,
    async prepare(upgrade) {
      if (!upgrade) return
      connection.replace(privateCopy(access))
      await upgrade()
      await connection.exec('pragma query_only = on')
    },
    durable: async () => {},
  }
}

interface Access {
  uri: string
  locking: 'normal' | 'exclusive'
}

/** Readers share an index of the log in a file. Where that cannot be made, no writer has the ledger open either. */
function openForReading(path: string, reason: CarpinError): { db: Sqlite.Database; access: Access } {
  const file = pathToFileURL(path)
  const hasLog = (statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0) > 0
  const shared: Access = { uri: `${file}?mode=ro`, locking: 'normal' }
  const alone: Access = { uri: `${file}?${hasLog ? 'mode=ro&vfs=unix-none' : 'immutable=1'}`, locking: 'exclusive' }
  let cause: unknown
  for (const access of [shared, alone]) {
    let db: Sqlite.Database | undefined
    try {
      db = new Sqlite(access.uri)
      db.exec(`pragma locking_mode = ${access.locking}; select 1 from sqlite_master`)
      return { db, access }
    } catch (error) {
      // Whatever else is wrong, the first query meets it too, and explains it.
      if (db && /^SQLITE_(BUSY|CORRUPT|NOTADB)/.test(systemCode(error) ?? '')) return { db, access }
      db?.close()
      cause = error
    }
  }
  throw new CarpinError(reason.code, `${reason.message}, and its ledger cannot be read`, { hint: reason.hint, cause })
}

/** In memory, since there may be no disk to write to. */
function privateCopy({ uri, locking }: Access): Sqlite.Database {
  const copy = new Sqlite(':memory:')
  copy.exec(`pragma locking_mode = ${locking}`)
  copy.prepare('attach ? as old').run([uri])
  copy.exec('begin')
  const schema = "select type, name, sql from old.sqlite_master where sql is not null and name not like 'sqlite_%'"
  for (const { type, name, sql } of copy.prepare(schema).all() as { type: string; name: string; sql: string }[]) {
    copy.exec(sql)
    if (type === 'table') copy.exec(`insert into main."${name}" select * from old."${name}"`)
  }
  copy.exec('commit; detach old')
  return copy
}

/** What Kysely takes for a connection: one query, or one transaction. */
class Session implements DatabaseConnection {
  readonly #connection: Connection
  readonly #isPatient: boolean
  #isOpen = false

  constructor(connection: Connection, isPatient: boolean) {
    this.#connection = connection
    this.#isPatient = isPatient
  }

  async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    if (this.#isOpen) return this.#connection.within(query)
    if (!/^\s*(insert|update|delete)\b/i.test(query.sql)) return this.#connection.read(query)
    // A lone statement that found the ledger locked would stay half run, and hold back the commits of others.
    await this.begin()
    try {
      const result = await this.#connection.within<R>(query)
      await this.end('commit')
      return result
    } finally {
      await this.end('rollback')
    }
  }

  streamQuery<R>(query: CompiledQuery, pageSize?: number): AsyncIterableIterator<QueryResult<R>> {
    return this.#connection.stream(query, pageSize)
  }

  async begin(): Promise<void> {
    await this.#connection.begin(this.#isPatient)
    this.#isOpen = true
  }

  async end(how: 'commit' | 'rollback'): Promise<void> {
    if (!this.#isOpen) return
    this.#isOpen = false
    await this.#connection.end(how)
  }
}

function dialectFor(connection: Connection, isPatient: boolean): Dialect {
  return {
    createDriver: () => ({
      init: async () => {},
      acquireConnection: async () => new Session(connection, isPatient),
      releaseConnection: async () => {},
      beginTransaction: (session: Session) => session.begin(),
      commitTransaction: (session: Session) => session.end('commit'),
      rollbackTransaction: (session: Session) => session.end('rollback'),
      destroy: () => connection.close(),
    }),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  }
}
