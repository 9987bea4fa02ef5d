import { setTimeout as sleep } from 'node:timers/promises'
import { type RawBuilder, sql } from 'kysely'
import { withSignals } from '../util/abort.ts'
import { CarpinError, hasCode, toCarpinError } from '../util/errors.ts'
import { type Notice, WaitNotices } from '../util/progress.ts'
import { ClockWatch } from './clock.ts'
import type { Engine } from './engine.ts'
import {
  defaultLeaseMs,
  findHolder,
  hasLease,
  isHolderAlive,
  newHolderId,
  reapHolders,
  registerHolder,
  renewHolder,
} from './holders.ts'
import type { Database, Dialect } from './ledger.ts'
import { ledgerFormat } from './migrations.ts'
import { prepared } from './prepared.ts'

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
  return sql<boolean>`exists (select 1 from locks
    where locks.name = cast(${prefix} as text) || ${sql.ref(column)} and ${hasLease('locks.holder')})`
}

/** Whether a write failed because the ledger takes none just now, though it may be read. */
export const isUnwritable = (error: unknown): boolean => hasCode(error, 'busy', 'no_space', 'io_error', 'newer_format')

const longestPollMs = 200
const silentWaitMs = 2000
const slowRenewalMs = 5000

const insertLock = prepared((db, id: string, name: string, slot: string, holder: string) =>
  db
    .insertInto('locks')
    .values({ id, name, slot, holder, format: ledgerFormat })
    .onConflict((conflict) => conflict.doNothing()),
)
const anyRival = prepared((db, id: string, name: string) =>
  db.selectFrom('locks').select('holder').where('name', '=', name).where('id', '!=', id).limit(1),
)
const exclusiveRival = prepared((db, name: string) =>
  db.selectFrom('locks').select('holder').where('name', '=', name).where('slot', '=', ''),
)
const deleteLock = prepared((db, id: string, name: string) =>
  db.deleteFrom('locks').where('name', '=', name).where('id', '=', id),
)

function runUnder<T>(lock: Lock, work: (signal: AbortSignal) => Promise<T>, signal?: AbortSignal): Promise<T> {
  return withSignals([lock.signal, signal], work).finally(() => lock.release())
}

/** Named locks among all calls and processes on one ledger. A dead process's locks are free, and a suspended one's go to whoever needs them. */
export class Locks {
  /** This process, as the ledger knows it. */
  readonly holder = newHolderId()
  readonly #db: Database
  readonly #dialect: Dialect
  /** Why the ledger was opened only for reading, if it was. */
  readonly readOnly: CarpinError | undefined
  readonly #leaseMs: number
  readonly #notices: WaitNotices
  readonly #clock: ClockWatch
  readonly #held = new Map<string, AbortController>()
  /** Rows of ours that could not be deleted yet, by id, with their names. */
  readonly #stale = new Map<string, string>()
  #count = 0
  /** By the wall clock, which alone goes on while a machine sleeps. */
  #renewedAt: number | undefined
  #failure: CarpinError | undefined
  #timer: NodeJS.Timeout | undefined
  #beating: { since: number; done: Promise<void> } | undefined

  constructor(db: Database, engine: Engine, notify: (notice: Notice) => void, leaseMs = defaultLeaseMs) {
    this.#db = db
    this.#dialect = engine.name
    this.readOnly = engine.readOnly
    this.#leaseMs = leaseMs
    this.#notices = new WaitNotices(notify)
    this.#clock = new ClockWatch(notify)
  }

  /** Why this process cannot write to the ledger, going by how its lease was last renewed. It asks nothing. */
  get problem(): CarpinError | undefined {
    const isSlow = this.#beating && performance.now() - this.#beating.since > slowRenewalMs
    return this.#failure ?? (isSlow ? new CarpinError('busy', 'The ledger does not answer writes') : undefined)
  }

  /**
   * A ledger that cannot be written just now is joined later, so that reads need not wait. An onlooker joins it only if
   * it comes to need a lock.
   */
  async start(impatient: Database, isOnlooker = false): Promise<void> {
    if (this.readOnly) return
    if (!isOnlooker) {
      await this.#renew(impatient).catch((error: unknown) => {
        if (!isUnwritable(error)) throw error
      })
    }
    this.#timer = setInterval(() => {
      if (!isOnlooker || this.#renewedAt !== undefined) this.#beat().catch(() => {})
    }, this.#leaseMs / 6).unref()
  }

  async close(): Promise<void> {
    clearInterval(this.#timer)
    await this.#beating?.done.catch(() => {})
    if (this.#renewedAt === undefined) return
    try {
      await this.#db.deleteFrom('holders').where('id', '=', this.holder).execute()
      await this.#db.deleteFrom('locks').where('holder', '=', this.holder).execute()
    } catch {
      // The lease runs out by itself.
    }
  }

  async isAlive(holder: string): Promise<boolean> {
    return holder === this.holder || isHolderAlive(this.#db, holder)
  }

  async tryAcquire(name: string, { shared = false }: LockOptions = {}): Promise<Lock | undefined> {
    const outcome = await this.#take(name, shared)
    return 'rival' in outcome ? undefined : outcome
  }

  /** Waits for as long as the holder lives and works, and says so. */
  async acquire(name: string, { shared = false, signal }: LockOptions = {}): Promise<Lock> {
    const started = performance.now()
    for (let pollMs = 4; ; pollMs = Math.min(longestPollMs, pollMs * 1.5)) {
      signal?.throwIfAborted()
      const outcome = await this.#take(name, shared)
      if (!('rival' in outcome)) return outcome
      const { rival } = outcome
      if (rival && performance.now() - started > silentWaitMs) {
        this.#notices.tell(rival, () => `Waiting for ${rival}, which holds the lock ${name}`)
      }
      await sleep(pollMs * (0.5 + Math.random()), undefined, { signal })
    }
  }

  /** Gives the lock, or else names the process that has it, unless that is this one. */
  async #take(name: string, shared: boolean): Promise<Lock | { rival: string | undefined }> {
    if (this.readOnly) {
      if (!shared) throw this.readOnly
      return { signal: new AbortController().signal, release: async () => {} }
    }
    if (this.#hasLapsed()) await this.#beat()
    const id = `${this.holder}:${++this.#count}`
    const lost = new AbortController()
    const release = async (): Promise<void> => {
      if (this.#held.delete(id)) await this.#delete(id, name).catch(() => this.#stale.set(id, name))
    }
    this.#held.set(id, lost)
    try {
      for (;;) {
        const holder = await this.#claim(id, name, shared)
        if (holder === undefined) return { signal: lost.signal, release }
        const rival = holder === this.holder ? undefined : await findHolder(this.#db, this.#dialect, holder)
        if (rival || holder === this.holder) {
          await release()
          return { rival: rival && `process ${rival.pid} on ${rival.machine.split(' ')[0]}` }
        }
        await reapHolders(this.#db, this.#dialect, holder)
        await this.#delete(id, name)
      }
    } catch (error) {
      await release()
      throw error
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
      const { numAffectedRows: inserted } = await insertLock(this.#db, id, name, shared ? id : '', this.holder)
      const [rival] = (await (shared ? exclusiveRival(this.#db, name) : anyRival(this.#db, id, name))).rows
      if (rival || inserted) return rival?.holder
    }
  }

  async #delete(id: string, name: string): Promise<void> {
    await deleteLock(this.#db, id, name)
  }

  #hasLapsed(): boolean {
    return this.#renewedAt === undefined || Math.abs(Date.now() - this.#renewedAt) > this.#leaseMs
  }

  #beat(): Promise<void> {
    this.#beating ??= {
      since: performance.now(),
      done: this.#renew(this.#db).finally(() => {
        this.#beating = undefined
      }),
    }
    return this.#beating.done
  }

  async #renew(db: Database): Promise<void> {
    const now = Date.now()
    const lease = { id: this.holder, ms: this.#leaseMs }
    try {
      if (this.#renewedAt === undefined || !(await renewHolder(db, this.#dialect, lease))) {
        this.#loseAll()
        await registerHolder(db, this.#dialect, lease)
      }
      this.#renewedAt = now
      this.#failure = undefined
    } catch (error) {
      this.#failure = toCarpinError(error)
      if (this.#failure.code === 'newer_format') this.#loseAll(this.#failure)
      else if (this.#hasLapsed()) this.#loseAll()
      throw error
    }
    for (const [id, name] of this.#stale) {
      await this.#delete(id, name)
      this.#stale.delete(id)
    }
    await reapHolders(db, this.#dialect)
    await this.#clock.look(db)
  }

  #loseAll(cause?: CarpinError): void {
    if (this.#held.size === 0) return
    const reason =
      cause ??
      new CarpinError('busy', 'This process was silent for so long that its work passed to others', { retryable: true })
    for (const lost of this.#held.values()) lost.abort(reason)
  }
}
