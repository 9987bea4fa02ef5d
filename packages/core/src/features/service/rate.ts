import { sql } from 'kysely'
import type { Database } from '../../ledger/ledger.ts'
import type { TokenRow } from '../../ledger/tables/service.ts'
import { CarpinError } from '../../util/errors.ts'

type Rate = Pick<TokenRow, 'rate_requests' | 'rate_period'>

const periods: Record<string, number> = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 }

export function parseRate(rate: string | undefined): Rate {
  if (rate === undefined) return { rate_requests: null, rate_period: null }
  const [, requests, count = '1', unit = ''] = /^([1-9]\d{0,8})\/([1-9]\d{0,2})?([smhd])$/.exec(rate.trim()) ?? []
  const period = periods[unit]
  if (period) return { rate_requests: Number(requests), rate_period: Number(count) * period }
  throw new CarpinError('invalid_argument', `${JSON.stringify(rate.slice(0, 100))} is not a rate`, {
    hint: 'Give requests and a period, such as 10/s, 600/m or 100/15m.',
  })
}

export function formatRate({ rate_requests: requests, rate_period: period }: Rate): string | undefined {
  if (period === null) return undefined
  const [unit, length] = Object.entries(periods).find(([, length]) => period % length === 0) ?? ['ms', 1]
  return `${requests}/${period / length}${unit}`
}

/**
 * Takes one request from the token's allowance, which holds a period's worth and refills evenly. One statement checks
 * and takes, so that all processes share the limit.
 */
export async function countRequest(db: Database, token: TokenRow): Promise<void> {
  if (token.rate_requests === null || token.rate_period === null) return
  const now = Date.now() * 1000
  const cost = Math.floor((token.rate_period * 1000) / token.rate_requests)
  const latest = now + token.rate_period * 1000 - cost
  // A flood of refused requests writes nothing.
  if (token.rate_full_at <= latest) {
    const { numUpdatedRows } = await db
      .updateTable('tokens')
      .set({ rate_full_at: sql`(case when rate_full_at > ${now} then rate_full_at else ${now} end) + ${cost}` })
      .where('id', '=', token.id)
      .where('rate_full_at', '<=', latest)
      .executeTakeFirst()
    if (numUpdatedRows > 0n) return
  }
  const waitMicroseconds = token.rate_full_at > latest ? token.rate_full_at - latest : cost
  throw new CarpinError('rate_limited', `The token is over its limit of ${formatRate(token)} requests`, {
    retryAfterMs: Math.ceil(waitMicroseconds / 1000),
  })
}
