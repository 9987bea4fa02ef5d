// Renaming a provider in the ledger, and forgetting one. Neither calls a provider.
import { sql } from 'kysely'
import type { Database } from '../ledger/ledger.ts'
import { forgetInRecords, renameInRecords } from '../ledger/rename-provider.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import { CarpinError } from '../util/errors.ts'
import type { ReconcilerContext } from './context.ts'
import { failIfNowhere } from './drop.ts'
import { copiesOf, pinsOf } from './queries.ts'
import { changeRoot, RootChange } from './records.ts'
import { isInDoubt, standingOf } from './standing.ts'
import {
  areOnePlace,
  isConfirmed,
  isIntact,
  mayHoldBlocks,
  onForgotten,
  onInherited,
  providersOf,
  wantedCopies,
} from './state.ts'
import type { ProviderRemoval, RemoveProviderOptions } from './types.ts'

const namedInErrors = 5

/** The lists of providers that pins have, with this one in them. There are few, however many pins. */
async function listsNaming(db: Database, name: string): Promise<string[]> {
  const rows = await db.selectFrom('pins').select('providers').distinct().execute()
  return rows.map((row) => row.providers).filter((list) => (JSON.parse(list) as string[]).includes(name))
}

export async function isInLedger(db: Database, name: string): Promise<boolean> {
  const copy = await db.selectFrom('copies').select('root').where('provider', '=', name).limit(1).executeTakeFirst()
  return copy !== undefined || (await listsNaming(db, name)).length > 0
}

/** All at once or not at all. Gives the number of copies. Where both names have one, they become one. */
export async function renameProvider(context: ReconcilerContext, from: string, to: string): Promise<number> {
  const { ledger, listeners, places } = context
  const count = await ledger.transaction(async (db) => {
    const own = db.selectFrom('copies').where('provider', '=', from)
    const { count } = await own.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()
    const others = db.selectFrom('copies').select('root').where('provider', '=', to)
    const merged = new Set((await own.select('root').where('root', 'in', others).execute()).map(({ root }) => root))
    for (const root of merged) await keepBetter(new RootChange(db, root, await copiesOf(db, root), listeners), from, to)

    const wantingBoth = db.selectFrom('wants').select('pin_id').where('provider', '=', to)
    await db.deleteFrom('wants').where('provider', '=', from).where('pin_id', 'in', wantingBoth).execute()
    await db.updateTable('wants').set({ provider: to }).where('provider', '=', from).execute()
    await db.updateTable('copies').set({ provider: to }).where('provider', '=', from).execute()
    await db.updateTable('pins').set({ source: to }).where('source', '=', from).execute()
    for (const list of await listsNaming(db, from)) {
      const names = (JSON.parse(list) as string[]).map((name) => (name === from ? to : name))
      const providers = JSON.stringify([...new Set(names)])
      await db.updateTable('pins').set({ providers }).where('providers', '=', list).execute()
    }
    await renameInRecords(db, from, to)
    for (const root of merged) await new RootChange(db, root, await copiesOf(db, root), listeners).refreshPins()
    return count
  })
  await ledger.durable()
  await places.reload()
  return count
}

async function keepBetter(change: RootChange, from: string, to: string): Promise<void> {
  const rank = (copy: CopyRow): number => (isConfirmed(copy) ? 0 : copy.state === 'removing' ? 2 : 1)
  const [better, worse] = change.copiesAt([to, from]).sort((a, b) => rank(a) - rank(b)) as [CopyRow, CopyRow]
  if (worse.place === null || worse.place === better.place) await change.apply(better.provider, onInherited(worse))
  await change.apply(worse.provider, onForgotten)
}

/** Every root that has a copy at this provider, or a pin that names it. */
async function rootsAt(db: Database, name: string): Promise<string[]> {
  // No pin has the empty list, and SQL has none.
  const lists = sql.join(['', ...(await listsNaming(db, name))])
  const { rows } = await sql<{ root: string }>`select root from copies where provider = ${name}
    union select root from pins where providers in (${lists})`.execute(db)
  return rows.map(({ root }) => root)
}

/** Root by root, so a run that was cut short is finished by the next. */
export async function forgetProvider(
  context: ReconcilerContext,
  name: string,
  { force, signal }: RemoveProviderOptions,
): Promise<Pick<ProviderRemoval, 'copies' | 'short'>> {
  const { ledger, places } = context
  await places.reload()
  const roots = await rootsAt(ledger.db, name)
  if (!force) await refuseOnlyCopies(context, name, roots, signal)
  const result: Pick<ProviderRemoval, 'copies' | 'short'> = { copies: 0, short: [] }
  for (const root of roots) {
    signal?.throwIfAborted()
    await changeRoot(context, root, async (change) => {
      if (change.copies.has(name)) result.copies++
      result.short.push(...(await forgetCopy(context, change, name)))
    })
  }
  await ledger.transaction(async (db) => {
    await db.updateTable('pins').set({ source: '' }).where('source', '=', name).execute()
    await forgetInRecords(db, name)
  })
  await ledger.durable()
  await places.reload()
  return result
}

async function refuseOnlyCopies(
  { ledger: { db }, places, store }: ReconcilerContext,
  name: string,
  roots: string[],
  signal: AbortSignal | undefined,
): Promise<void> {
  const only: string[] = []
  for (const root of roots) {
    signal?.throwIfAborted()
    const copies = await copiesOf(db, root)
    const own = copies.find(({ provider }) => provider === name)
    if (!own || copies.some((copy) => copy !== own && isIntact(copy) && !isInDoubt(places, copy))) continue
    // A removal waits for as long as content that is still pinned cannot be fetched.
    const isAwaited = own.state === 'removing' && own.pinned_at !== null && (await pinsOf(db, root)).length > 0
    if (!mayHoldBlocks(own) && !isAwaited) continue
    // The ledger's word is not enough: the store may be on a disk that is not mounted.
    if ((await store.check(own.cid, { sample: 1, signal })).state !== 'whole') only.push(own.cid)
  }
  if (only.length === 0) return
  const more = only.length > namedInErrors ? ` and ${only.length - namedInErrors} more` : ''
  throw new CarpinError(
    'invalid_argument',
    `${name} has the only copy of ${only.slice(0, namedInErrors).join(', ')}${more}`,
    {
      hint: 'Nothing was changed. Pin that at another provider first; or, if it is lost already, add --force.',
    },
  )
}

/** Gives the pins that this leaves with fewer copies than they wanted. */
async function forgetCopy(
  { places }: ReconcilerContext,
  change: RootChange,
  name: string,
): Promise<ProviderRemoval['short']> {
  const { db, root } = change
  const own = change.copies.get(name)
  const short: ProviderRemoval['short'] = []
  const pins = (await pinsOf(db, root)).filter((pin) => providersOf(pin).includes(name))
  for (const pin of pins) {
    const before = change.copiesAt(await change.wantsOf(pin.id))
    const left = before.filter((copy) => copy !== own)
    const [copies, wanted] = [
      standingOf({ places }, pin, left).copies.filter(isConfirmed).length,
      wantedCopies(pin, before),
    ]
    if (left.length < before.length && copies < wanted) {
      short.push({ id: pin.id, cid: pin.cid, name: pin.name, copies, wantedCopies: wanted })
    }
    const providers = JSON.stringify(providersOf(pin).filter((provider) => provider !== name))
    await db.updateTable('pins').set({ providers }).where('id', '=', pin.id).execute()
  }
  await db.deleteFrom('wants').where('root', '=', root).where('provider', '=', name).execute()
  await change.apply(name, onForgotten)
  for (const other of [...change.copies.values()]) {
    if (own && areOnePlace(own, other)) await change.apply(other.provider, onInherited(own))
  }
  for (const { id } of pins) await failIfNowhere(change, id)
  await change.refreshPins()
  return short
}
