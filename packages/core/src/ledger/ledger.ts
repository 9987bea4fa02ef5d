import type { Locks } from './locks.ts'
import type { Database, Dialect } from './tables/schema.ts'

export type { Database, Dialect }

/**
 * Queries must run on both dialects: times are milliseconds in `bigint` columns, and flags are 0 or 1.
 * SQLite has one connection, so inside `transaction` use only its `db`, and wait on nothing but queries.
 */
export interface Ledger {
  db: Database
  dialect: Dialect
  locks: Locks
  transaction<T>(work: (db: Database) => Promise<T>): Promise<T>
  /** For a write that a read can do without. Gives undefined if the ledger cannot be written just now. */
  ifWritable<T>(write: (db: Database) => Promise<T>): Promise<T | undefined>
  /** Returns once all that was committed is on disk. Await it before telling anyone that something is safe. */
  durable(): Promise<void>
  /** From now on, no write waits long for another process. */
  stopWaiting(): void
  close(): Promise<void>
}
