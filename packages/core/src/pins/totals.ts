import type { Context } from '../context.ts'
import type { Totals } from './types.ts'

export async function readTotals({ ledger: { db }, providers }: Context): Promise<Totals> {
  const pins = { queued: 0, pinning: 0, pinned: 0, failed: 0 }
  const states = await db
    .selectFrom('pins')
    .select(({ fn }) => ['state', fn.countAll<number>().as('count')])
    .groupBy('state')
    .execute()
  for (const { state, count } of states) pins[state] = count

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
