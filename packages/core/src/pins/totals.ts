import type { Database } from '../ledger/ledger.ts'
import type { PinsContext } from './context.ts'
import type { PinState } from './pin.ts'
import type { Totals } from './types.ts'

export async function countByState(db: Database, owner?: string): Promise<Record<PinState, number>> {
  const own = owner === undefined ? db.selectFrom('pins') : db.selectFrom('pins').where('owner', '=', owner)
  const pins = { queued: 0, pinning: 0, pinned: 0, failed: 0 }
  const states = own.select(({ fn }) => ['state', fn.countAll<number>().as('count')]).groupBy('state')
  for (const { state, count } of await states.execute()) pins[state] = count
  return pins
}

export async function readTotals({ ledger: { db }, providers }: PinsContext): Promise<Totals> {
  const pins = await countByState(db)
  const copies = await db
    .selectFrom('copies')
    .leftJoin('roots', 'roots.root', 'copies.root')
    .select(({ fn }) => [
      'provider',
      'state',
      fn.countAll<number>().as('count'),
      fn.sum<number | null>('size').as('bytes'),
    ])
    .groupBy(['provider', 'state'])
    .execute()
  const names = new Set([...providers.keys(), ...copies.map((row) => row.provider)])
  return {
    pins,
    providers: [...names].map((provider) => {
      const rows = copies.filter((row) => row.provider === provider)
      const bytes = rows.find((row) => row.state === 'pinned')?.bytes ?? 0
      return { provider, bytes, copies: Object.fromEntries(rows.map((row) => [row.state, row.count])) }
    }),
  }
}
