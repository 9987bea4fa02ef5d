import { setImmediate as nextTurn } from 'node:timers/promises'
import { type RawBuilder, sql } from 'kysely'
import type { Database } from '../../ledger/ledger.ts'
import { copySummer, countByState, countsFor } from '../../pins/totals.ts'
import type { Context } from '../context.ts'
import { tokenIdOf } from './owners.ts'
import type { Usage } from './types.ts'

type SizedRoot = { root: string; size: number }

/** SQLite runs on the event loop, so one query over every root would hold up all other requests. */
const rootsAtOnce = 500

/** A token's roots are the ones that it pays for. */
async function* rootPages(db: Database, owner: string | undefined): AsyncIterable<SizedRoot[]> {
  const tokenId = owner === undefined ? undefined : tokenIdOf(owner)
  for (let last: string | undefined = ''; last !== undefined; await nextTurn()) {
    const query: RawBuilder<SizedRoot> =
      tokenId === undefined
        ? sql<SizedRoot>`select root, size from roots where root > ${last}
            and ${countsFor(owner)} order by root limit ${rootsAtOnce}`
        : sql<SizedRoot>`select root, size from charges
            where token_id = ${tokenId} and root > ${last} order by root limit ${rootsAtOnce}`
    const { rows } = await query.execute(db)
    if (rows.length > 0) yield rows
    last = rows[rootsAtOnce - 1]?.root
  }
}

/** The `bytes` of `readUsage`, without the far slower sum of the copies. */
export async function readPinnedBytes({ ledger }: Context, owner: string | undefined): Promise<number> {
  const tokenId = owner === undefined ? undefined : tokenIdOf(owner)
  const roots = tokenId === undefined ? sql`roots where ${countsFor(owner)}` : sql`charges where token_id = ${tokenId}`
  const { rows } = await sql<{ bytes: number | null }>`select sum(size) as bytes from ${roots}`.execute(ledger.db)
  return rows[0]?.bytes ?? 0
}

export async function readUsage(context: Context, owner: string | undefined): Promise<Usage> {
  const { db } = context.ledger
  const pins = await countByState(context, owner)
  const sumCopies = await copySummer(context, owner)
  let bytes = 0
  const providers = new Map(
    [...context.providers.keys()].map((provider) => [provider, { provider, copies: 0, bytes: 0 }]),
  )
  for await (const page of rootPages(db, owner)) {
    for (const { size } of page) bytes += size
    const roots = page.map(({ root }) => root)
    for (const held of await sumCopies(roots)) {
      const sum = providers.get(held.provider) ?? { copies: 0, bytes: 0 }
      providers.set(held.provider, { ...held, copies: sum.copies + held.copies, bytes: sum.bytes + held.bytes })
    }
  }
  return { pins, bytes, providers: [...providers.values()] }
}
