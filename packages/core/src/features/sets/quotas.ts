import type { CID } from 'multiformats/cid'
import { upsert } from '../../ledger/upsert.ts'
import { bringContent } from '../../pins/content.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration, formatSize } from '../../util/units.ts'
import { type ExistingPin, problemFrom, type Reading, type WantedPin } from './contents.ts'
import type { MemberStatus, SetProblem } from './types.ts'

/** A member that lists much that nobody has must not hold up the others. */
const patienceMs = 5 * 60_000

class Account {
  used = 0
  readonly quota: number
  readonly #roots = new Set<string>()

  constructor(quota: number) {
    this.quota = quota
  }

  /** The most that this root may weigh. One that is counted already costs nothing more. */
  roomFor(root: string): number {
    return this.#roots.has(root) ? Number.POSITIVE_INFINITY : Math.max(0, this.quota - this.used)
  }

  count(root: string, size: number): void {
    if (!this.#roots.has(root)) this.used += size
    this.#roots.add(root)
  }
}

/** A member's content is fetched and weighed before it is wanted: the sizes that links claim are never believed. */
export class Quotas {
  readonly #reading: Reading
  readonly #total: Account
  readonly #members: Map<string, Account>
  /** For each member with an entry that failed, the time that its failures took. */
  readonly #wastedMs = new Map<string, number>()

  constructor(reading: Reading, total: number, members: Map<string, number>) {
    this.#reading = reading
    this.#total = new Account(total)
    this.#members = new Map([...members].map(([name, quota]) => [name, new Account(quota)]))
  }

  usageOf(name: string): MemberStatus {
    const { used = 0, quota = 0 } = this.#members.get(name) ?? {}
    return { name, used, quota }
  }

  /** Gives the pins that fit. Old pins that are no longer asked for, but `stay`, take up room too. */
  async admit(asked: WantedPin[], stays: (pin: ExistingPin) => boolean, problems: SetProblem[]): Promise<WantedPin[]> {
    const { context, existing, options } = this.#reading
    const keyOf = ({ name, cid }: { name: string; cid: CID | string }): string => `${rootKey(cid)} ${name}`
    const [askedKeys, existingKeys] = [new Set(asked.map(keyOf)), new Set(existing.map(keyOf))]
    for (const pin of existing.filter((pin) => !askedKeys.has(keyOf(pin)) && stays(pin))) {
      this.#count(pin.name, pin.root, (await context.store.describe(pin.root))?.size ?? 0)
    }
    // What is pinned goes first, so that nothing new can push it out.
    const queue = asked.toSorted((a, b) => Number(existingKeys.has(keyOf(b))) - Number(existingKeys.has(keyOf(a))))
    const admitted: WantedPin[] = []
    const untried = new Set<string>()
    for (const pin of queue) {
      const wastedMs = this.#wastedMs.get(pin.name) ?? 0
      if (wastedMs > patienceMs && !(await context.store.describe(pin.cid))) {
        untried.add(pin.name)
        continue
      }
      const started = performance.now()
      try {
        await this.#weigh(pin)
        admitted.push(pin)
      } catch (error) {
        problems.push(problemFrom(error, pin.name, options.signal))
        this.#wastedMs.set(pin.name, wastedMs + performance.now() - started)
      }
    }
    for (const name of untried) {
      problems.push({
        message: `${name}: its failed fetches took over ${formatDuration(patienceMs)}, so the rest were not tried`,
      })
    }
    return admitted
  }

  /** Whether an old pin may stay while its member's new content is refused or cannot be had: it must still fit. */
  async spare({ name, root }: ExistingPin): Promise<boolean> {
    if (!this.#wastedMs.has(name)) return false
    const size = (await this.#reading.context.store.describe(root))?.size ?? 0
    const fits = size <= Math.min(this.#members.get(name)?.roomFor(root) ?? 0, this.#total.roomFor(root))
    if (fits) this.#count(name, root, size)
    return fits
  }

  async #weigh({ name, cid }: WantedPin): Promise<void> {
    const root = rootKey(cid)
    const member = this.#members.get(name) ?? new Account(0)
    const tightest = member.roomFor(root) <= this.#total.roomFor(root) ? member : this.#total
    const room = tightest.roomFor(root)
    const size = await this.#sizeOf(parseCid(cid), room)
    if (size <= room) return this.#count(name, root, size)
    const whose = tightest === member ? "the member's" : "the consortium's"
    throw new CarpinError(
      'quota_exceeded',
      `refused ${cid}: it is larger than the ${formatSize(room)} left of ${whose} quota of ${formatSize(tightest.quota)}`,
    )
  }

  #count(name: string, root: string, size: number): void {
    this.#members.get(name)?.count(root, size)
    this.#total.count(root, size)
  }

  /** Infinite for content that is larger than `room`. A dry run fetches nothing, and takes unseen content as empty. */
  async #sizeOf(cid: CID, room: number): Promise<number> {
    const { context, options } = this.#reading
    const { db } = context.ledger
    const root = rootKey(cid)
    const known = await context.store.describe(cid)
    if (known) return known.size
    const seen = await db
      .selectFrom('oversized_roots')
      .select('larger_than')
      .where('root', '=', root)
      .executeTakeFirst()
    if (room <= (seen?.larger_than ?? 0)) return Number.POSITIVE_INFINITY
    if (options.dryRun || options.check) return 0
    const { signal, onProgress } = options
    try {
      const car = await bringContent(context, cid, { signal, onProgress, maxSize: room })
      await car.release()
      return car.size
    } catch (error) {
      signal?.throwIfAborted()
      // Left in staging, what a member never completes would fill the disk outside any quota.
      await (await context.store.openStaging(cid, { signal })).discard()
      if (!(error instanceof CarpinError && error.code === 'limit_exceeded')) throw error
      await upsert(db, 'oversized_roots', { root }, { larger_than: room })
      return Number.POSITIVE_INFINITY
    }
  }
}
