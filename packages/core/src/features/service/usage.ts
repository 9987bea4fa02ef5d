import { setImmediate as nextTurn } from 'node:timers/promises'
import { type RawBuilder, type SqlBool, sql } from 'kysely'
import type { Database } from '../../ledger/ledger.ts'
import { countByState } from '../../pins/totals.ts'
import { tokenIdOf } from './owners.ts'
import type { Usage } from './types.ts'

type Held = Usage['providers'][number]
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
            and ${isPinnedBy(owner, sql<SqlBool>`pins.root = roots.root`)} order by root limit ${rootsAtOnce}`
        : sql<SizedRoot>`select root, size from charges
            where token_id = ${tokenId} and root > ${last} order by root limit ${rootsAtOnce}`
    const { rows } = await query.execute(db)
    if (rows.length > 0) yield rows
    last = rows[rootsAtOnce - 1]?.root
  }
}

/** The concatenation keeps the database off the owner's index, which is far wider than `link`. */
function isPinnedBy(owner: string | undefined, link: RawBuilder<SqlBool>): RawBuilder<SqlBool> {
  const isOwn = owner === undefined ? sql`1 = 1` : sql`pins.owner || '' = ${owner}`
  return sql<SqlBool>`exists (select 1 from pins where ${link} and pins.error is null and ${isOwn})`
}

async function copiesOf(db: Database, roots: string[], owner: string | undefined): Promise<Held[]> {
  const isWanted = sql<SqlBool>`exists (select 1 from wants where wants.root = copies.root
    and wants.provider = copies.provider and ${isPinnedBy(owner, sql<SqlBool>`pins.id = wants.pin_id`)})`
  const { rows } = await sql<Held>`select provider, count(*) as copies, sum(size) as bytes
    from copies join roots on roots.root = copies.root
    where copies.root in (${sql.join(roots)}) and state || '' = 'pinned' and ${owner === undefined ? sql`1 = 1` : isWanted}
    group by provider || '', provider`.execute(db)
  return rows
}

export async function readUsage(db: Database, providerNames: string[], owner: string | undefined): Promise<Usage> {
  const pins = await countByState(db, owner)
  let bytes = 0
  const providers = new Map(providerNames.map((provider) => [provider, { provider, copies: 0, bytes: 0 }]))
  for await (const page of rootPages(db, owner)) {
    for (const { size } of page) bytes += size
    const roots = page.map(({ root }) => root)
    for (const held of await copiesOf(db, roots, owner)) {
      const sum = providers.get(held.provider) ?? { copies: 0, bytes: 0 }
      providers.set(held.provider, { ...held, copies: sum.copies + held.copies, bytes: sum.bytes + held.bytes })
    }
  }
  return { pins, bytes, providers: [...providers.values()] }
}
