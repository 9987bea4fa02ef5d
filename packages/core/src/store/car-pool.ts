import type { CID } from 'multiformats/cid'
import type { Lock } from '../ledger/locks.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { merged } from '../util/merged.ts'
import { isUnreadable } from './files.ts'
import { carLock, type StoreParts } from './parts.ts'
import { findRow, toRecord } from './records.ts'
import type { HeldCar } from './store.ts'
import { isDamage, StoredCar } from './stored-car.ts'

/** How long a CAR stays open, and locked, for its next user. */
const lingerMs = 100
const maxIdle = 64
/** How long the same damage is not reported again. */
const quietMs = 10_000

/** Either way this one file is of no use, and the content may be had elsewhere. */
export const isSpoiled = (error: unknown): error is Error => isDamage(error) || isUnreadable(error)

interface Entry {
  key: string
  opening: Promise<StoredCar | undefined>
  lock: Promise<Lock | undefined> | undefined
  /** The lock was taken before the file was opened, so the store still has it. */
  lockedFirst: boolean
  opened: number
  users: number
  used: boolean
  timer: NodeJS.Timeout
}

interface Damage {
  reason: string
  at: number
  /** False if no block of it can be read. */
  opens: boolean
}

export interface Lease {
  car: StoredCar
  /** As `car.getBlock`, but a damaged block is reported and counts as missing. */
  getBlock: HeldCar['getBlock']
  release(): Promise<void>
}

/** Shares each open CAR, and its lock, among the callers in this process. */
export class CarPool {
  readonly #parts: Pick<StoreParts, 'ledger' | 'backend' | 'notify'>
  /** The entries that new callers may join. */
  readonly #current = new Map<string, Entry>()
  readonly #all = new Set<Entry>()
  readonly #closing = new Set<Promise<void>>()
  /** What was last said of each damaged CAR, and when. Each block of a lost lender leads to every borrower. */
  readonly #damage = new Map<string, Damage>()
  #idle = 0

  constructor(parts: Pick<StoreParts, 'ledger' | 'backend' | 'notify'>) {
    this.#parts = parts
  }

  has(key: string): boolean {
    return this.#current.has(key)
  }

  /**
   * With `readOnly`, a local file is locked only once it has been in use for a while. Any other caller counts on a whole
   * CAR, and is not given one that is known to be lost.
   */
  async lease(
    key: string,
    { readOnly = false, row }: { readOnly?: boolean; row?: RootRow } = {},
  ): Promise<Lease | undefined> {
    const lease = await this.#lease(key, readOnly, row)
    if (readOnly || !lease?.car.row.loss) return lease
    await lease.release()
    return undefined
  }

  async #lease(key: string, readOnly: boolean, row: RootRow | undefined): Promise<Lease | undefined> {
    const { ledger, backend } = this.#parts
    const lockFirst = !readOnly || (!backend.local && !ledger.locks.problem)
    const joinable = (): Entry | undefined => {
      const entry = this.#current.get(key)
      return entry && (entry.lockedFirst || !lockFirst) ? entry : undefined
    }
    const known = joinable() ? undefined : (row ?? (await findRow(ledger, key)))
    const shared = joinable()
    if (shared) return this.#join(shared)
    if (!known?.stored) return undefined
    const lock = lockFirst ? ledger.locks.acquire(carLock(key), { shared: true }) : undefined
    const opening = (async () => this.#open(lock ? await lock.then(() => findRow(ledger, key)) : known))()
    return this.#join(this.#enter(key, opening, lock))
  }

  /** Takes over a CAR that was just stored, with its lock. */
  async adopt(car: StoredCar, lock: Lock): Promise<Lease> {
    return (await this.#join(this.#enter(car.row.root, Promise.resolve(car), Promise.resolve(lock)))) as Lease
  }

  /** Lets go of a root's files and locks. False if a caller in this process is using them. */
  async vacate(key: string): Promise<boolean> {
    this.#damage.delete(key)
    const entries = [...this.#all].filter((entry) => entry.key === key)
    if (entries.some((entry) => entry.users > 0)) return false
    for (const entry of entries) this.#close(entry)
    await Promise.all(this.#closing)
    return true
  }

  async close(): Promise<void> {
    for (const entry of this.#all) this.#close(entry)
    await Promise.all(this.#closing)
  }

  async #open(row: RootRow | undefined): Promise<StoredCar | undefined> {
    if (!row?.stored) return undefined
    if (row.loss !== null && this.#lately(row)?.opens === false) return undefined
    try {
      return await StoredCar.open(this.#parts.backend, row)
    } catch (error) {
      if (!isSpoiled(error)) throw error
      // Without a lock, the file may just have been evicted or replaced.
      const now = await findRow(this.#parts.ledger, row.root)
      if (now?.stored && now.part !== row.part) return this.#open(now)
      if (now?.stored) this.#warn(row, error, false)
      return undefined
    }
  }

  #lately({ root }: RootRow): Damage | undefined {
    const damage = this.#damage.get(root)
    return damage && performance.now() - damage.at < quietMs ? damage : undefined
  }

  #warn(row: RootRow, error: Error, opens: boolean): void {
    if (this.#lately(row)?.reason === error.message) return
    this.#damage.set(row.root, { reason: error.message, at: performance.now(), opens })
    const message = `The stored CAR of ${row.cid} is damaged. ${error.message}. Pin it again, or run "carpin audit ${row.cid} --repair".`
    this.#parts.notify({ level: 'warn', message })
  }

  #enter(key: string, opening: Entry['opening'], lock: Entry['lock']): Entry {
    const timer = setInterval(() => this.#review(entry), lingerMs).unref()
    const entry: Entry = {
      key,
      opening,
      lock,
      lockedFirst: lock !== undefined,
      opened: Date.now(),
      users: 0,
      used: false,
      timer,
    }
    this.#idle++
    this.#all.add(entry)
    this.#current.set(key, entry)
    lock
      ?.then(({ signal }: Partial<Lock> = {}) => signal?.addEventListener('abort', () => this.#retire(entry)))
      .catch(() => {})
    return entry
  }

  #review(entry: Entry): void {
    if (entry.users === 0 && !entry.used) this.#close(entry)
    else if (!entry.lock && entry.users > 0) {
      entry.lock = this.#parts.ledger.locks.tryAcquire(carLock(entry.key), { shared: true }).catch(() => undefined)
    }
    // What was opened without the lock may have been removed since.
    if (!entry.lockedFirst && Date.now() - entry.opened > 20 * lingerMs) this.#retire(entry)
    entry.used = false
  }

  async #join(entry: Entry): Promise<Lease | undefined> {
    if (entry.users++ === 0) this.#idle--
    let released = false
    const release = async (): Promise<void> => {
      if (released) return
      released = true
      if (--entry.users > 0 || !this.#all.has(entry)) return
      entry.used = true
      if (++this.#idle <= maxIdle && this.#current.get(entry.key) === entry) return
      const closing = this.#close(entry)
      // A reader's late lock may still be waiting for the ledger.
      if (entry.lockedFirst) await closing
    }
    let car: StoredCar | undefined
    try {
      car = await entry.opening
    } finally {
      if (!car) {
        this.#retire(entry)
        await release()
      }
    }
    if (!car) return undefined
    const { row } = car
    const getBlock: Lease['getBlock'] = (cid, options) =>
      car.getBlock(cid, options).catch((error) => {
        if (!isSpoiled(error)) throw error
        // The next caller opens the file anew, in case it has been replaced.
        this.#retire(entry)
        this.#warn(row, error, true)
        return undefined
      })
    return { car, getBlock, release }
  }

  #retire(entry: Entry): void {
    if (this.#current.get(entry.key) === entry) this.#current.delete(entry.key)
  }

  #close(entry: Entry): Promise<void> | undefined {
    if (!this.#all.delete(entry)) return undefined
    if (entry.users === 0) this.#idle--
    this.#retire(entry)
    clearInterval(entry.timer)
    const steps = [entry.opening.then((car) => car?.close()), entry.lock?.then((lock) => lock?.release())]
    const closing = Promise.allSettled(steps).then(() => void this.#closing.delete(closing))
    this.#closing.add(closing)
    return closing
  }
}

export function heldCar({ uses }: StoreParts, { car, getBlock, release }: Lease, root: CID): HeldCar {
  uses.touch(car.row.root)
  return merged(car.spelled(root), { record: toRecord(car.row), getBlock, release })
}
