import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import pLimit from 'p-limit'
import { sharedNow } from '../ledger/clock.ts'
import type { Database, Ledger } from '../ledger/ledger.ts'
import { prepared } from '../ledger/prepared.ts'
import { longestWaitMs } from '../net/retry.ts'
import { unlessAborted } from '../util/abort.ts'
import type { WaitNotices } from '../util/progress.ts'
import { formatDuration } from '../util/units.ts'
import type { ProviderLimits } from './provider.ts'

export interface Pacer {
  /** Returns when one more request may go out. */
  pace(signal: AbortSignal): Promise<void>
  /** Holds back every request for this long, as after a `Retry-After`. */
  pause(ms: number): Promise<void>
}

/** A shorter wait is not worth a word. */
export const silentWaitMs = 1000
/** Another process's pause is seen this late at most, as if the request had been on its way. */
const lookEveryMs = 20

/**
 * One provider's rate limit. No library's would do: its state is in the ledger, to hold across processes and machines.
 * A turn is taken only once it has come, so a caller that stops, or is killed, leaves none taken.
 */
export function createPacer(
  ledger: Ledger,
  provider: string,
  rate: ProviderLimits['rate'],
  notices: WaitNotices,
): Pacer {
  // A short burst, then a steady rate that keeps every window of `perMs` within `requests`.
  const burst = rate ? Math.max(1, Math.floor(rate.requests / 6)) : 1
  const intervalMs = rate ? Math.ceil(rate.perMs / Math.max(1, rate.requests - burst)) : 0
  const slackMs = (burst - 1) * intervalMs
  const line = pLimit(1)
  const now = sharedNow(ledger.dialect)
  // A time further off than any wait can be was written under a clock that was ahead, and counts for nothing.
  const timeLeft = (column: string, mostMs: number): ReturnType<typeof sql<number>> => {
    const left = sql`(${sql.ref(`rate_limits.${column}`)} - ${now})`
    return sql<number>`(case when ${left} between 0 and ${sql.lit(mostMs + silentWaitMs)} then ${left} else 0 end)`
  }
  const [owedMs, pausedMs] = [timeLeft('next_at', slackMs + intervalMs), timeLeft('paused_until', longestWaitMs)]

  const waits = prepared((db) =>
    db
      .selectFrom('rate_limits')
      .select([owedMs.as('owed'), pausedMs.as('paused')])
      .where('provider', '=', provider),
  )

  async function takeTurn(db: Database): Promise<boolean> {
    const { numInsertedOrUpdatedRows } = await db
      .insertInto('rate_limits')
      .values({ provider, next_at: sql`${now} + ${intervalMs}`, paused_until: 0 })
      .onConflict((conflict) =>
        conflict
          .column('provider')
          .doUpdateSet({ next_at: sql`${now} + ${owedMs} + ${intervalMs}`, paused_until: 0 })
          .where(sql<boolean>`${owedMs} <= ${slackMs} and ${pausedMs} = 0`),
      )
      .executeTakeFirst()
    return Boolean(numInsertedOrUpdatedRows)
  }

  /** Gives how long it is until a turn may be free, apart from any pause, which it sits out. */
  async function sitOutPause(signal: AbortSignal): Promise<number> {
    for (;;) {
      const [row] = (await waits(ledger.db)).rows
      if (!row?.paused) return (row?.owed ?? 0) - slackMs
      if (row.paused >= silentWaitMs) {
        notices.tell(
          `pause ${provider}`,
          () => `Waiting ${formatDuration(row.paused)} for ${provider}, which asked for a pause (Retry-After)`,
        )
      }
      await sleep(row.paused, undefined, { signal })
    }
  }

  async function awaitTurn({ requests, perMs }: NonNullable<typeof rate>, signal: AbortSignal): Promise<void> {
    for (let waitedMs = 0; ; ) {
      signal.throwIfAborted()
      const taken = await ledger.ifWritable(takeTurn)
      if (taken) return
      const dueInMs = await sitOutPause(signal)
      // With no ledger to write to, this process keeps to the rate by itself.
      const waitMs = taken === undefined ? intervalMs : Math.max(0, dueInMs)
      waitedMs += waitMs
      if (waitedMs + line.pendingCount * intervalMs >= silentWaitMs) {
        notices.tell(
          `rate ${provider}`,
          () => `Waiting for the rate limit of ${provider}: ${requests} requests in ${formatDuration(perMs)}`,
        )
      }
      // By chance, so that no process always comes first.
      await sleep(waitMs + Math.random() * Math.min(20, intervalMs / 10), undefined, { signal })
      if (taken === undefined) return
    }
  }

  let unpausedUntil = 0
  return {
    async pace(signal) {
      signal.throwIfAborted()
      if (rate) return unlessAborted(line(awaitTurn, rate, signal), signal)
      if (performance.now() < unpausedUntil) return
      await sitOutPause(signal)
      unpausedUntil = performance.now() + lookEveryMs
    },
    async pause(ms) {
      const wanted = sql.lit(Math.ceil(Math.min(ms, longestWaitMs)))
      const longer = sql<number>`${now} + case when ${pausedMs} > ${wanted} then ${pausedMs} else ${wanted} end`
      await ledger.ifWritable((db) =>
        db
          .insertInto('rate_limits')
          .values({ provider, next_at: 0, paused_until: sql`${now} + ${wanted}` })
          .onConflict((conflict) => conflict.column('provider').doUpdateSet({ paused_until: longer }))
          .execute(),
      )
      unpausedUntil = 0
    },
  }
}
