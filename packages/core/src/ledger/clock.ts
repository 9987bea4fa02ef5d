// Clocks are wrong at times. What was put off under one that was ahead must not wait for that time to come.

import { type RawBuilder, sql } from 'kysely'
import type { Notice } from '../util/progress.ts'
import { formatDuration } from '../util/units.ts'
import type { Database, Dialect } from './ledger.ts'
import type { Tables } from './tables/schema.ts'

/** The time by the database's own clock, which is one for a whole fleet. */
export function sharedNow(dialect: Dialect): RawBuilder<number> {
  return dialect === 'sqlite'
    ? sql`cast(unixepoch('subsec') * 1000 as integer)`
    : sql`cast(extract(epoch from statement_timestamp()) * 1000 as bigint)`
}

type Column = { [Table in keyof Tables]: [Table, keyof Tables[Table] & string, ticksPerMs?: number] }[keyof Tables]

/** The times that something waits for, or from which a wait is counted. */
const awaitedTimes: Column[] = [
  ['copies', 'due_at'],
  ['copies', 'updated_at'],
  ['pins', 'fetch_at'],
  ['job_items', 'due_at'],
  ['deliveries', 'due_at'],
  ['announcements', 'due_at'],
  ['publications', 'due_at'],
  ['audit_turns', 'audited_at'],
  ['source_health', 'not_before'],
  ['source_health', 'used_at'],
  ['disk_reservations', 'since'],
  ['tokens', 'rate_full_at', 1000],
]

const toleranceMs = 15_000
/** Machines whose clocks disagree for good must not keep cutting each other's pauses short. */
const restMs = 10 * 60_000

/** Notes the time in the ledger, and brings its waits back when the clock has gone back. */
export class ClockWatch {
  readonly #notify: (notice: Notice) => void
  #mendedAt = Number.NEGATIVE_INFINITY

  constructor(notify: (notice: Notice) => void) {
    this.#notify = notify
  }

  async look(db: Database): Promise<void> {
    const { seen_at } = await db.selectFrom('clock').select('seen_at').executeTakeFirstOrThrow()
    const now = Date.now()
    const backMs = seen_at - now
    if (backMs < -toleranceMs) {
      await db.updateTable('clock').set({ seen_at: now }).where('seen_at', '<', now).execute()
    } else if (backMs > toleranceMs && performance.now() - this.#mendedAt > restMs) {
      await db.transaction().execute((transaction) => bringBack(transaction, seen_at, now))
      this.#mendedAt = performance.now()
      const message = `This clock is ${formatDuration(backMs)} behind one that used the ledger before. Work that was put off has been moved to match`
      this.#notify({ level: 'warn', message })
    }
  }
}

async function bringBack(db: Database, seenAt: number, now: number): Promise<void> {
  const reset = db.updateTable('clock').set({ seen_at: now }).where('seen_at', '=', seenAt)
  // Another process was quicker.
  if ((await reset.executeTakeFirst()).numUpdatedRows === 0n) return
  await db.deleteFrom('rate_limits').execute()
  // The clock may have run on a little since it was noted.
  const latest = seenAt + 2 * toleranceMs
  for (const [table, name, ticks = 1] of awaitedTimes) {
    const [column, then, present] = [sql.id(name), sql.lit(latest * ticks), sql.lit(now * ticks)]
    await sql`update ${sql.id(table)}
      set ${column} = ${present} + case when ${column} > ${then} then ${column} - ${then} else 0 end
      where ${column} > ${present}`.execute(db)
  }
}
