// Shares a fixed amount of disk among roots. The ledger keeps the count, so it holds for all processes together.

import { setTimeout as sleep } from 'node:timers/promises'
import { type RawBuilder, type SqlBool, sql } from 'kysely'
import pLimit from 'p-limit'
import { hasLease } from '../ledger/holders.ts'
import type { Database, Ledger } from '../ledger/ledger.ts'
import { serialize } from '../ledger/serialize.ts'
import type { BudgetRow, DiskReservationRow } from '../ledger/tables/store.ts'
import { isBeingSent } from '../pins/queries.ts'
import { allEnded } from '../util/abort.ts'
import { CarpinError } from '../util/errors.ts'
import type { WaitNotices } from '../util/progress.ts'
import { formatSize } from '../util/units.ts'

/** Tries to remove what a root has on disk. `busy` ends by itself, and `stuck` may not. */
export type Reclaim = (root: string, signal: AbortSignal) => Promise<'gone' | 'busy' | 'stuck'>

/** Bytes that the other roots hold: in all, while live processes work on them, and beyond reclaiming. */
type Totals = Record<'used' | 'active' | 'stuck', number>

type Condition = RawBuilder<SqlBool>

const reclaimsAtOnce = 8
const longestPollMs = 500
/** What stood in the way may have been an outage. */
const retryStuckAfterMs = 60_000

const isActive = (): Condition => sql`(state = 'active' and ${hasLease('holder')})`
const isStuck = (): Condition => sql`(state = 'stuck' and since > ${Date.now() - retryStuckAfterMs})`

/**
 * A process serves its claims in turn. Whoever waits holds nothing that cannot be taken away, so they cannot block one
 * another for ever.
 */
export class DiskReservations {
  readonly #ledger: Ledger
  readonly #budget: BudgetRow
  readonly #reclaim: Reclaim
  readonly #notices: WaitNotices | undefined
  readonly #turn = pLimit(1)
  #wake = (): void => {}

  constructor(ledger: Ledger, budget: BudgetRow, reclaim: Reclaim, notices?: WaitNotices) {
    this.#notices = notices
    this.#ledger = ledger
    this.#budget = budget
    this.#reclaim = reclaim
  }

  async heldBy(root: string): Promise<number> {
    const row = this.#ledger.db.selectFrom('disk_reservations').select('bytes').where(this.#rowOf(root))
    return (await row.executeTakeFirst())?.bytes ?? 0
  }

  /** Waits until the root may take up this much in all, at most the whole budget. What it had may be removed meanwhile. */
  claim(root: string, wanted: number, signal: AbortSignal): Promise<number> {
    const { max_bytes: max } = this.#budget
    const bytes = Math.min(Math.ceil(wanted), max)
    return this.#turn(async () => {
      for (let pollMs = 10; ; pollMs = Math.min(2 * pollMs, longestPollMs)) {
        signal.throwIfAborted()
        const changed = new Promise<void>((resolve) => {
          this.#wake = resolve
        })
        const { granted, used, active, stuck } = await this.#take(root, bytes, bytes)
        if (granted !== undefined) return granted
        if (stuck + bytes > max) throw full(bytes, stuck, max)
        if (await this.#makeRoom(root, used + bytes - max, active, signal)) continue
        if (pollMs === longestPollMs) {
          this.#notices?.tell(
            'room',
            () =>
              `Waiting for room on the disk: ${formatSize(used)} of the ${formatSize(max)} allowed holds content that is on its way`,
          )
        }
        // Other processes do not announce their changes.
        await Promise.race([changed, sleep(pollMs, undefined, { signal })])
      }
    })
  }

  /** Raises a claim as far between the two as there is room for right now. */
  async tryGrow(root: string, least: number, most = least): Promise<number | undefined> {
    return (await this.#take(root, least, most)).granted
  }

  /** Records what a root takes up, room or not. It leaves alone a root that another process is working on. */
  async set(root: string, bytes: number, state: DiskReservationRow['state']): Promise<void> {
    const { db, locks } = this.#ledger
    const isOurs = sql<SqlBool>`(disk_reservations.state != 'active' or disk_reservations.holder = ${locks.holder}
      or not ${hasLease('disk_reservations.holder')})`
    if (bytes > 0) await this.#write(db, root, bytes, state, isOurs)
    else await db.deleteFrom('disk_reservations').where(this.#rowOf(root)).where(isOurs).execute()
    this.#wake()
  }

  #rowOf(root: string): Condition {
    return sql`budget = ${this.#budget.id} and root = ${root}`
  }

  #take(root: string, least: number, most: number): Promise<Totals & { granted?: number }> {
    const { id, max_bytes: max } = this.#budget
    const sum = (condition: Condition): RawBuilder<number> =>
      sql`cast(coalesce(sum(bytes) filter (where ${condition}), 0) as bigint)`
    return this.#ledger.transaction(async (db) => {
      await serialize(db, this.#ledger.dialect, `budget:${id}`)
      const totals = await db
        .selectFrom('disk_reservations')
        .select([sum(sql`true`).as('used'), sum(isActive()).as('active'), sum(isStuck()).as('stuck')])
        .where('budget', '=', id)
        .where('root', '!=', root)
        .executeTakeFirstOrThrow()
      const granted = Math.min(most, max - totals.used)
      if (granted < least) return totals
      await this.#write(db, root, granted, 'active', sql`true`)
      return { ...totals, granted }
    })
  }

  async #write(
    db: Database,
    root: string,
    bytes: number,
    state: DiskReservationRow['state'],
    mayReplace: Condition,
  ): Promise<void> {
    const values = { bytes, state, holder: this.#ledger.locks.holder, since: Date.now() }
    await db
      .insertInto('disk_reservations')
      .values({ budget: this.#budget.id, root, ...values })
      .onConflict((conflict) => conflict.columns(['budget', 'root']).doUpdateSet(values).where(mayReplace))
      .execute()
  }

  /** Spent content goes first, and unfinished work only when waiting would not help. False if there is only waiting. */
  async #makeRoom(except: string, lacking: number, active: number, signal: AbortSignal): Promise<boolean> {
    const oldest = this.#ledger.db
      .selectFrom('disk_reservations')
      .selectAll()
      .where('budget', '=', this.#budget.id)
      .where('root', '!=', except)
      .orderBy('since')
      .limit(reclaimsAtOnce)
    const spent = oldest.where('state', '=', 'spent').where(({ not }) => not(isBeingSent('disk_reservations')))
    if (await this.#reclaimAmong(await spent.execute(), lacking, signal)) return true
    if (lacking <= active) return false
    const idle = oldest.where(({ not, or }) => not(or([isActive(), isStuck()])))
    return this.#reclaimAmong(await idle.execute(), lacking - active, signal)
  }

  /** Takes no more of them than it needs to. */
  async #reclaimAmong(rows: DiskReservationRow[], lacking: number, signal: AbortSignal): Promise<boolean> {
    const { db } = this.#ledger
    const reclaimOne = async ({ root, state, since }: DiskReservationRow): Promise<boolean> => {
      const outcome = await this.#reclaim(root, signal).catch(() => signal.throwIfAborted() ?? ('stuck' as const))
      const isUnchanged = sql<SqlBool>`${this.#rowOf(root)} and state = ${state} and since = ${since}`
      const kept = { state: outcome === 'busy' ? 'paused' : 'stuck', since: Date.now() } as const
      if (outcome === 'gone') await db.deleteFrom('disk_reservations').where(isUnchanged).execute()
      else await db.updateTable('disk_reservations').set(kept).where(isUnchanged).execute()
      return outcome !== 'busy'
    }
    let found = 0
    const chosen = rows.filter(({ bytes }) => {
      found += bytes
      return found - bytes < lacking
    })
    return (await allEnded(chosen.map(reclaimOne))).includes(true)
  }
}

function full(bytes: number, stuck: number, max: number): CarpinError {
  const message = `It needs ${formatSize(bytes)} of disk, and ${formatSize(stuck)} of the ${formatSize(max)} allowed holds content of which no other lasting copy could be confirmed`
  return new CarpinError('no_space', message, {
    hint: 'Raise --max-disk, or add a target that can be read back and whose pins do not expire',
  })
}
