import type { Database } from '../ledger/ledger.ts'
import { tokenOf } from './tokens/state.ts'
import type { Usage } from './tokens/types.ts'

export async function readUsage(db: Database, providerNames: string[], owner: string | undefined): Promise<Usage> {
  const own = owner === undefined ? db.selectFrom('pins') : db.selectFrom('pins').where('owner', '=', owner)
  const pins = { queued: 0, pinning: 0, pinned: 0, failed: 0 }
  const states = own.select(({ fn }) => ['state', fn.countAll<number>().as('count')]).groupBy('state')
  for (const { state, count } of await states.execute()) pins[state] = count

  const roots = own.select('root').where('error', 'is', null)
  const sizes = db
    .selectFrom('roots')
    .select(({ fn }) => fn.sum<number | null>('size').as('used'))
    .where('root', 'in', roots)
  const total = (owner === undefined ? undefined : await tokenOf(db, owner)) ?? (await sizes.executeTakeFirst())

  const copies = await db
    .selectFrom('copies')
    .leftJoin('roots', 'roots.root', 'copies.root')
    .select(({ fn }) => ['provider', fn.countAll<number>().as('copies'), fn.sum<number | null>('size').as('bytes')])
    .where('state', '=', 'pinned')
    .$if(owner !== undefined, (query) =>
      query.where(({ exists, selectFrom }) =>
        exists(
          selectFrom('wants')
            .innerJoin('pins', 'pins.id', 'wants.pin_id')
            .select('pins.id')
            .whereRef('wants.root', '=', 'copies.root')
            .whereRef('wants.provider', '=', 'copies.provider')
            .where('pins.owner', '=', owner ?? '')
            .where('pins.error', 'is', null),
        ),
      ),
    )
    .groupBy('provider')
    .execute()
  const providers = [...new Set([...providerNames, ...copies.map((row) => row.provider)])].map((provider) => {
    const row = copies.find((held) => held.provider === provider)
    return { provider, copies: row?.copies ?? 0, bytes: row?.bytes ?? 0 }
  })
  return { pins, bytes: total?.used ?? 0, providers }
}
