import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { type RawBuilder, sql } from 'kysely'
import { withSignals } from '../util/abort.ts'
import { CarpinError } from '../util/errors.ts'
import { isHolderAlive, reapHolders, registerHolder, renewHolder } from './holders.ts'
import type { Database } from './ledger.ts'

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

/** For a query: whether the lock named by `prefix` and the row's `column` is taken. */
export function isLocked(prefix: string, column: string): RawBuilder<boolean> {
  return sql<boolean>`exists (select 1 from locks where locks.name = cast(${prefix} as text) || ${sql.ref(column)})`
}

const defaultLeaseMs = 30_000
const longestPollMs = 200

function runUnder<T>(lock: Lock, work: (signal: AbortSignal) => Promise<T>, signal?: AbortSignal): Promise<T> {
  return withSignals([lock.signal, signal], work).finally(() => lock.release())
}

/** Named locks among all calls and processes on one ledger. A dead process's locks are free. */
export class Locks {
  /** This process, as the ledger knows it. */
  readonly holder = randomUUID()
  readonly #db: Database
  readonly #leaseMs: number
  readonly #held = new Map<string, AbortController>()
  /** Rows of ours that could not be deleted yet, by id, with their names. */
  readonly #stale = new Map<string, string>()
  #count = 0
  #validUntil = 0
  #timer: NodeJS.Timeout | undefined
  #beating: Promise<void> | undefined

  constructor(db: Database, leaseMs = defaultLeaseMs) {
    this.#db = db
    this.#leaseMs = leaseMs
  }

  async start(): Promise<void> {
    this.#validUntil = Date.now() + this.#leaseMs
    await registerHolder(this.#db, this.holder, this.#validUntil)
    await reapHolders(this.#db)
    this.#timer = setInterval(() => this.#beat().catch(() => {}), this.#leaseMs / 6).unref()
  }

  async close(): Promise<void> {
    clearInterval(this.#timer)
    await this.#beating?.catch(() => {})
    try {
      await this.#db.deleteFrom('holders').where('id', '=', this.holder).execute()
      await this.#db.deleteFrom('locks').where('holder', '=', this.holder).execute()
    } catch {
      // The lease runs out by itself.
    }
  }

  isAlive(holder: string): Promise<boolean> {
    return holder === this.holder ? Promise.resolve(true) : isHolderAlive(this.#db, holder)
  }

  async tryAcquire(name: string, { shared = false }: LockOptions = {}): Promise<Lock | undefined> {
    if (Date.now() > this.#validUntil) await this.#beat()
    const id = `${this.holder}:${++this.#count}`
    const lost = new AbortController()
    const release = async (): Promise<void> => {
      if (this.#held.delete(id)) await this.#delete(id, name).catch(() => this.#stale.set(id, name))
    }
    this.#held.set(id, lost)
    try {
      let rival = await this.#claim(id, name, shared)
      while (rival !== undefined && !(await this.isAlive(rival))) {
        await reapHolders(this.#db)
        await this.#delete(id, name)
        rival = await this.#claim(id, name, shared)
      }
      if (rival === undefined) return { signal: lost.signal, release }
    } catch (error) {
      await release()
      throw error
    }
    await release()
    return undefined
  }

  async acquire(name: string, options: LockOptions = {}): Promise<Lock> {
    for (let pollMs = 4; ; pollMs = Math.min(longestPollMs, pollMs * 1.5)) {
      options.signal?.throwIfAborted()
      const lock = await this.tryAcquire(name, options)
      if (lock) return lock
      await sleep(pollMs * (0.5 + Math.random()), undefined, { signal: options.signal })
    }
  }

  /** Runs `work` under the lock, with a signal that aborts when the caller's does or the lock is lost. */
  async holding<T>(name: string, work: (signal: AbortSignal) => Promise<T>, options: LockOptions = {}): Promise<T> {
    return runUnder(await this.acquire(name, options), work, options.signal)
  }

  /** The same, unless another holds the lock: then it gives undefined at once. */
  async ifFree<T>(
    name: string,
    work: (signal: AbortSignal) => Promise<T>,
    options: LockOptions = {},
  ): Promise<T | undefined> {
    const lock = await this.tryAcquire(name, options)
    return lock && runUnder(lock, work, options.signal)
  }

  /** Writes our row, then looks for a rival's: of two that race, at least one sees the other. Gives its holder. */
  async #claim(id: string, name: string, shared: boolean): Promise<string | undefined> {
    for (;;) {
      const { numInsertedOrUpdatedRows: inserted } = await this.#db
        .insertInto('locks')
        .values({ id, name, slot: shared ? id : '', holder: this.holder })
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirst()
      const others = this.#db.selectFrom('locks').select('holder').where('name', '=', name).where('id', '!=', id)
      const rival = await (shared ? others.where('slot', '=', '') : others).limit(1).executeTakeFirst()
      if (rival || inserted) return rival?.holder
    }
  }

  async #delete(id: string, name: string): Promise<void> {
    await this.#db.deleteFrom('locks').where('name', '=', name).where('id', '=', id).execute()
  }

  #beat(): Promise<void> {
    this.#beating ??= this.#renew().finally(() => {
      this.#beating = undefined
    })
    return this.#beating
  }

  async #renew(): Promise<void> {
    const until = Date.now() + this.#leaseMs
    try {
      if (!(await renewHolder(this.#db, this.holder, until))) {
        this.#loseAll()
        await registerHolder(this.#db, this.holder, until)
      }
      this.#validUntil = until
    } catch (error) {
      if (Date.now() > this.#validUntil) this.#loseAll()
      throw error
    }
    for (const [id, name] of this.#stale) {
      await this.#delete(id, name)
      this.#stale.delete(id)
    }
    await reapHolders(this.#db)
  }

  #loseAll(): void {
    const reason = new CarpinError('busy', 'This process was silent for so long that its work passed to others', {
      retryable: true,
    })
    for (const lost of this.#held.values()) lost.abort(reason)
  }
}
