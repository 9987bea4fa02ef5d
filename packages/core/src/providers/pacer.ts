import { setTimeout as sleep } from 'node:timers/promises'
import { type Expression, sql } from 'kysely'
import type { Database } from '../ledger/ledger.ts'
import type { ProviderLimits } from './provider.ts'

export interface Pacer {
  /** Returns when one more request may go out. */
  pace(signal: AbortSignal): Promise<void>
  /** Holds back every request until then, as after a `Retry-After`. */
  pauseUntil(time: number): Promise<void>
}

/** One provider's rate limit. No library's would do: its state is in the ledger, to hold across processes and machines. */
export function createPacer(db: Database, provider: string, rate: ProviderLimits['rate']): Pacer {
  // A short burst, then a steady rate that keeps every window of `perMs` within `requests`.
  const burst = rate ? Math.max(1, Math.floor(rate.requests / 6)) : 0
  const intervalMs = rate ? Math.ceil(rate.perMs / Math.max(1, rate.requests - burst)) : 0

  const advance = async (notBefore: number, by: number): Promise<number> => {
    const row = await db
      .insertInto('rate_limits')
      .values({ provider, next_at: notBefore + by })
      .onConflict((conflict) => conflict.column('provider').doUpdateSet({ next_at: advanced(notBefore, by) }))
      .returning('next_at')
      .executeTakeFirstOrThrow()
    return row.next_at
  }
  const pausedUntil = async (): Promise<number> =>
    (await db.selectFrom('rate_limits').select('next_at').where('provider', '=', provider).executeTakeFirst())
      ?.next_at ?? 0

  return {
    async pace(signal) {
      signal.throwIfAborted()
      const turn = rate ? (await advance(Date.now(), intervalMs)) - burst * intervalMs : await pausedUntil()
      while (turn > Date.now()) await sleep(turn - Date.now(), undefined, { signal })
    },
    async pauseUntil(time) {
      await advance(time + (burst - 1) * intervalMs, 0)
    },
  }
}

function advanced(notBefore: number, by: number): Expression<number> {
  const current = sql.ref('rate_limits.next_at')
  return sql<number>`(case when ${current} > ${notBefore} then ${current} else ${notBefore} end) + ${by}`
}
