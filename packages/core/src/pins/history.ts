import type { Chore } from '../ledger/work/chore.ts'
import type { PinsContext } from './context.ts'
import { readTotals } from './totals.ts'
import type { HistoryPoint } from './types.ts'

const hourMs = 3_600_000
const keptHours = 365 * 24
const shownPoints = 200

export function historyChore(context: PinsContext): Chore {
  const { db } = context.ledger
  let noted = 0
  return {
    kind: 'history',
    concurrency: 1,
    async due() {
      const hour = Math.floor(Date.now() / hourMs)
      if (noted === hour) return []
      if (!(await db.selectFrom('history').select('hour').where('hour', '=', hour).executeTakeFirst()))
        return [`${hour}`]
      noted = hour
      return []
    },
    async run(key) {
      const hour = Number(key)
      const { bytes: store_bytes } = await context.space.usage()
      const provider_bytes = (await readTotals(context)).providers.reduce((sum, { bytes }) => sum + bytes, 0)
      await db
        .insertInto('history')
        .values({ hour, at: Date.now(), store_bytes, provider_bytes })
        .onConflict((conflict) => conflict.doNothing())
        .execute()
      await db
        .deleteFrom('history')
        .where('hour', '<', hour - keptHours)
        .execute()
    },
  }
}

export async function readHistory(context: PinsContext): Promise<HistoryPoint[]> {
  const rows = await context.ledger.db.selectFrom('history').selectAll().orderBy('hour').execute()
  const step = Math.ceil(rows.length / shownPoints)
  return rows
    .filter((_, index) => index % step === 0)
    .map((row) => ({
      time: new Date(row.at).toISOString(),
      storeBytes: row.store_bytes,
      providerBytes: row.provider_bytes,
    }))
}
