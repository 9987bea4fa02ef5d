// How much is pinned: now, for one owner, and hour by hour.
import { type RawBuilder, type SqlBool, sql } from 'kysely'
import type { Chore } from '../ledger/work/chore.ts'
import type { PinParts } from './context.ts'
import type { PinState } from './pin.ts'
import { copyIsConfirmed } from './queries.ts'
import { asShown, doubtCondition, isShortThrough, type Records } from './standing.ts'
import type { HistoryPoint, Totals } from './types.ts'

type CopySum = { provider: string; copies: number; bytes: number }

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

export async function readTotals(context: PinParts): Promise<Totals> {
  const { ledger, providers, places } = context
  const pins = await countByState(context)
  const copies = await ledger.db
    .selectFrom('copies')
    .leftJoin('roots', 'roots.root', 'copies.root')
    .select(({ fn }) => [
      'provider',
      'state',
      'place',
      fn.countAll<number>().as('count'),
      sql<number>`sum(case when ${copyIsConfirmed} then coalesce(size, 0) else 0 end)`.as('bytes'),
    ])
    .groupBy(['provider', 'state', 'place'])
    .execute()
  const names = new Set([...providers.keys(), ...copies.map((row) => row.provider)])
  return {
    pins,
    providers: [...names].map((provider) => {
      const total: Totals['providers'][number] = { provider, bytes: 0, copies: {} }
      for (const row of copies.filter((each) => each.provider === provider)) {
        const state = places.showsDoubts && row.state === 'pinned' && places.doubt(row) ? 'failed' : row.state
        total.copies[state] = (total.copies[state] ?? 0) + row.count
        if (state === 'pinned') total.bytes += row.bytes
      }
      return total
    }),
  }
}

/** The concatenation keeps the database off the owner's index, which is far wider than `link`. */
function isPinnedBy(owner: string | undefined, link: RawBuilder<SqlBool>): RawBuilder<SqlBool> {
  const isOwn = owner === undefined ? sql`1 = 1` : sql`pins.owner || '' = ${owner}`
  return sql`exists (select 1 from pins where ${link} and pins.error is null and ${isOwn})`
}

/** A condition on `roots`: this owner, or anyone, has a pin of it whose content has not failed to come. */
export const countsFor = (owner: string | undefined): RawBuilder<SqlBool> =>
  isPinnedBy(owner, sql`pins.root = roots.root`)

/** Gives what sums the confirmed copies of some roots, by provider. With an owner, only those that its pins want. */
export async function copySummer(
  records: Records,
  owner: string | undefined,
): Promise<(roots: string[]) => Promise<CopySum[]>> {
  const doubt = (await doubtCondition(asShown(records))) ?? sql`1 = 0`
  const isWanted = sql`exists (select 1 from wants where wants.root = copies.root
    and wants.provider = copies.provider and ${isPinnedBy(owner, sql`pins.id = wants.pin_id`)})`
  return async (roots) => {
    const { rows } = await sql<CopySum>`select provider, count(*) as copies, sum(size) as bytes
    from copies join roots on roots.root = copies.root
    where copies.root in (${sql.join(roots)}) and ${copyIsConfirmed} and not (${doubt})
      and ${owner === undefined ? sql`1 = 1` : isWanted}
    group by provider || '', provider`.execute(records.ledger.db)
    return rows
  }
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
