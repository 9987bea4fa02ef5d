// What the rest of core may ask of the pins, copies and wants tables. `records.ts` has the writes that move a copy.
import { type AliasedSelectQueryBuilder, type RawBuilder, type SelectQueryBuilder, type SqlBool, sql } from 'kysely'
import type { Database } from '../ledger/ledger.ts'
import { prepared } from '../ledger/prepared.ts'
import { type CopyRow, damage, type PinRow, type WholePinRow } from '../ledger/tables/pins.ts'
import type { Tables } from '../ledger/tables/schema.ts'

export type Condition = RawBuilder<SqlBool>

/** `isConfirmed` of `state.ts`, in SQL. The concatenation keeps the database off the wide index of states. */
export const copyIsConfirmed: Condition = sql`copies.state || '' = 'pinned'`

// Conditions on a row of another table, which they name by its `root` column.

const hasCopy = (table: string, condition: Condition): Condition =>
  sql`exists (select 1 from copies where copies.root = ${sql.ref(`${table}.root`)} and (${condition}))`

export const isWanted: Condition = sql`exists (select 1 from pins where pins.root = roots.root)`

export const hasPin = (condition: Condition): Condition =>
  sql`exists (select 1 from pins where pins.root = roots.root and (${condition}))`

/** A pin of it wants no copy, and so counts on the store alone. */
export const hasLocalPin: Condition = sql`exists (select 1 from pins where pins.root = roots.root
  and not exists (select 1 from wants where pin_id = pins.id))`

/** A copy that still needs the CAR, or will. */
export const hasWaitingCopy: Condition = hasCopy(
  'roots',
  sql`copies.state in ('queued', 'sending', 'accepted', 'lost') or (copies.state = 'failed' and due_at is not null)`,
)

/** None has the empty name, and SQL has no empty list. */
const isAt = (providers: string[]): Condition => sql`provider in (${sql.join(['', ...providers])})`

/** `isIntact`, at one of these providers. One that was there before us counts only at those that are `reliedOn`. */
export const hasIntactCopy = (providers: string[], reliedOn: string[]): Condition =>
  hasCopy(
    'roots',
    sql`${copyIsConfirmed} and damaged = ${damage.none} and ${isAt(providers)} and (preexisting = 0 or ${isAt(reliedOn)})`,
  )

export const isBeingSent = (table: string): Condition => hasCopy(table, sql`copies.state in ('queued', 'sending')`)
export const isBeingRemoved = (table: string): Condition => hasCopy(table, sql`copies.state = 'removing'`)

/** For a query on `copies`: it is still wanted, and has not been confirmed anew since the time in this column. */
export const copyIsAsOf = (column: string): Condition =>
  sql`copies.state != 'removing' and (pinned_at is null or pinned_at <= ${sql.ref(column)})`

/** The same, of the copy at the row's `provider`. */
export const hasSameCopy = (table: string, since: string): Condition =>
  hasCopy(table, sql`copies.provider = ${sql.ref(`${table}.provider`)} and ${copyIsAsOf(`${table}.${since}`)}`)

/** A text that changes whenever a pin comes or goes. Indexes alone give it. */
export const pinsInBrief: RawBuilder<string> = sql`(select count(*) from pins) || ' ' ||
  (select coalesce(max(created_at), 0) from pins)`

/** For the tables that refer to pins by id, to join. */
export const pinRows = (db: Database): AliasedSelectQueryBuilder<PinRow, 'pin'> =>
  db.selectFrom('pins').selectAll().as('pin')

const pinById = prepared((db, id: string) => db.selectFrom('pins').selectAll().where('id', '=', id))

export async function findPin(db: Database, id: string): Promise<WholePinRow | undefined> {
  return (await pinById(db, id)).rows[0]
}

/** Every column of a pin but the two that may be long. */
const shortColumns = (
  [
    'id',
    'owner',
    'root',
    'cid',
    'name',
    'folded_name',
    'state',
    'providers',
    'min_copies',
    'source',
    'budget',
    'fetch_at',
    'fetch_failures',
    'max_size',
    'error',
    'error_code',
    'listed_size',
    'created_at',
    'sequence',
  ] as const
).map((column) => `pins.${column}` as const)

/** Oldest first, and without their meta, since a root may have thousands. With a provider, those that want its copy. */
export function pinsOf(db: Database, root: string, provider?: string): Promise<PinRow[]> {
  const pins = db
    .selectFrom('pins')
    .select([...shortColumns, 'origins'])
    .where('root', '=', root)
    .orderBy('created_at')
  if (provider === undefined) return pins.execute()
  const wants = db.selectFrom('wants').select('pin_id').where('root', '=', root).where('provider', '=', provider)
  return pins.where('id', 'in', wants).execute()
}

/** The meta of the first of these pins that has any. */
export async function firstMeta(db: Database, pins: PinRow[]): Promise<Record<string, string> | undefined> {
  for (const { id } of pins) {
    const meta = (await findPin(db, id))?.meta ?? '{}'
    if (meta !== '{}') return JSON.parse(meta)
  }
  return undefined
}

/** One page of the roots that have a pin, in order. */
export async function pinnedRoots(db: Database, after: string, limit: number, owner?: string): Promise<string[]> {
  const roots = db.selectFrom('pins').select('root').distinct().where('root', '>', after).orderBy('root').limit(limit)
  return (await (owner === undefined ? roots : roots.where('owner', '=', owner)).execute()).map(({ root }) => root)
}

const copiesByRoot = prepared((db, root: string) =>
  db.selectFrom('copies').selectAll().where('root', '=', root).orderBy('provider'),
)

export async function copiesOf(db: Database, root: string): Promise<CopyRow[]> {
  return (await copiesByRoot(db, root)).rows
}

const copyByKey = prepared((db, root: string, provider: string) =>
  db.selectFrom('copies').selectAll().where('root', '=', root).where('provider', '=', provider),
)

export async function findCopy(db: Database, root: string, provider: string): Promise<CopyRow | undefined> {
  return (await copyByKey(db, root, provider)).rows[0]
}

/** There must be at least one id, since SQL has no empty list. */
export function wantsWithCopies(
  db: Database,
  ids: string[],
): SelectQueryBuilder<Tables, 'wants' | 'copies', { pin_id: string }> {
  return db
    .selectFrom('wants')
    .innerJoin('copies', (join) =>
      join.onRef('copies.root', '=', 'wants.root').onRef('copies.provider', '=', 'wants.provider'),
    )
    .select('pin_id')
    .where('pin_id', 'in', ids)
}

export async function copiesWantedBy(db: Database, ids: string[]): Promise<(CopyRow & { pin_id: string })[]> {
  return ids.length === 0 ? [] : wantsWithCopies(db, ids).selectAll('copies').execute()
}

/** The confirmed copies of an owner's pins that were at their provider before this home asked for them. */
export function foundCopies(
  db: Database,
  owner: string,
): Promise<(Pick<CopyRow, 'root' | 'cid' | 'provider'> & { pin_id: string })[]> {
  return db
    .selectFrom('pins')
    .innerJoin('wants', 'wants.pin_id', 'pins.id')
    .innerJoin('copies', (join) =>
      join.onRef('copies.root', '=', 'wants.root').onRef('copies.provider', '=', 'wants.provider'),
    )
    .select(['copies.root', 'copies.cid', 'copies.provider', 'pin_id'])
    .where('pins.owner', '=', owner)
    .where('preexisting', '=', 1)
    .where(copyIsConfirmed)
    .execute()
}

/** False if `from` does not own it. */
export async function changeOwner(db: Database, id: string, from: string, to: string): Promise<boolean> {
  const own = db.updateTable('pins').where('id', '=', id).where('owner', '=', from)
  return (await own.set({ owner: to }).executeTakeFirst()).numUpdatedRows > 0n
}

/** For a version that another home has pinned again since. */
export async function raiseSequence(db: Database, id: string, sequence: number): Promise<void> {
  await db.updateTable('pins').set({ sequence }).where('id', '=', id).where('sequence', '<', sequence).execute()
}

/** A restart is how a new token arrives, so copies that stopped on the old one get one more try. */
export async function reviveRefusedCopies(db: Database, provider: string): Promise<void> {
  await db
    .updateTable('copies')
    .set({ due_at: Date.now() })
    .where('provider', '=', provider)
    .where('state', 'in', ['failed', 'accepted', 'removing'])
    .where('error_code', 'in', ['unauthorized', 'invalid_config'])
    .where('due_at', 'is', null)
    .execute()
}

/** For a ledger that was restored: what was on its way out then may have been pinned again since. */
export async function forgetRemovals(db: Database): Promise<void> {
  await db.deleteFrom('copies').where('state', '=', 'removing').execute()
}
