// How much is pinned: now, for one owner, and hour by hour.
import type { Chore } from '../ledger/work/chore.ts'
import type { PinParts } from './context.ts'
import type { CopyState, PinState } from './pin.ts'
import { asShown, doubtCondition, isShortThrough, type Records } from './standing.ts'
import { readTallies, type Tally } from './tally.ts'
import type { HistoryPoint, Totals } from './types.ts'

const hourMs = 3_600_000
const keptHours = 365 * 24
const shownPoints = 200

export async function countByState(records: Records, owner?: string): Promise<Record<PinState, number>> {
  const { db } = records.ledger
  const own = owner === undefined ? db.selectFrom('pins') : db.selectFrom('pins').where('owner', '=', owner)
  const pins = { queued: 0, pinning: 0, pinned: 0, failed: 0 }
  const states = own.select(({ fn }) => ['state', fn.countAll<number>().as('count')]).groupBy('state')
  for (const { state, count } of await states.execute()) pins[state] = count
  const doubt = await doubtCondition(asShown(records))
  if (!doubt) return pins
  const short = own.select(({ fn }) => fn.countAll<number>().as('count')).where(isShortThrough(doubt))
  const { count } = await short.executeTakeFirstOrThrow()
  return { ...pins, pinned: pins.pinned - count, failed: pins.failed + count }
}

export async function countRoots({ ledger }: Records): Promise<number> {
  const roots = ledger.db.selectFrom('pins').select(({ fn }) => fn.count<number>('root').distinct().as('count'))
  return (await roots.executeTakeFirstOrThrow()).count
}

/** As a caller sees it: one whose place is in doubt has failed. */
export const shownCopyState = ({ places }: Records, copy: Tally['copies'][number]): CopyState =>
  places.showsDoubts && copy.state === 'pinned' && places.doubt(copy) ? 'failed' : copy.state

export async function readTotals(context: PinParts): Promise<Totals> {
  const pins = await countByState(context)
  const none = (provider: string): Totals['providers'][number] => ({ provider, bytes: 0, copies: {} })
  const totals = new Map([...context.providers.keys()].map((provider) => [provider, none(provider)]))
  for (const { copies, roots, bytes } of await readTallies(context.ledger)) {
    for (const copy of copies) {
      const total = totals.get(copy.provider) ?? none(copy.provider)
      const state = shownCopyState(context, copy)
      total.copies[state] = (total.copies[state] ?? 0) + roots
      if (state === 'pinned') total.bytes += bytes
      totals.set(copy.provider, total)
    }
  }
  return { pins, providers: [...totals.values()] }
}

export function historyChore(context: PinParts): Chore {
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

export async function readHistory(context: PinParts): Promise<HistoryPoint[]> {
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
