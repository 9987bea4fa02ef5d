import { type RawBuilder, sql } from 'kysely'

export interface Lock {
  /** Aborts if the lock is lost, as when this process stalled for so long that others took it for dead. */
  signal: AbortSignal
  release(): Promise<void>
}

export interface LockOptions {
  /** Shared locks on a name go together, and exclude the plain kind. */
  shared?: boolean | undefined
  signal?: AbortSignal | undefined
}

/** Named locks among all calls and processes on one ledger. A dead process's locks are free. */
export interface Locks {
  /** This process, as the ledger knows it. */
  readonly holder: string
  tryAcquire(name: string, options?: LockOptions): Promise<Lock | undefined>
  acquire(name: string, options?: LockOptions): Promise<Lock>
  /** Runs `work` under the lock, with a signal that aborts when the caller's does or the lock is lost. */
  holding<T>(name: string, work: (signal: AbortSignal) => Promise<T>, options?: LockOptions): Promise<T>
  /** The same, unless another holds the lock: then it gives undefined at once. */
  ifFree<T>(name: string, work: (signal: AbortSignal) => Promise<T>, options?: LockOptions): Promise<T | undefined>
  isAlive(holder: string): Promise<boolean>
}

/** For a query: whether the lock named by `prefix` and the row's `column` is taken. */
export function isLocked(prefix: string, column: string): RawBuilder<boolean> {
  return sql<boolean>`exists (select 1 from locks where locks.name = cast(${prefix} as text) || ${sql.ref(column)})`
}
