// When a CAR may be evicted: only while another copy of it is certain.

import type { ExpressionBuilder, ExpressionWrapper, SqlBool } from 'kysely'
import type { StoreContext } from '../features/context.ts'
import type { Tables } from '../ledger/schema.ts'
import type { StoreParts } from '../store/parts.ts'
import { findRow } from '../store/records.ts'
import { evictCar, whileUnused } from '../store/remove.ts'
import { sameRoot } from '../util/cid.ts'
import { isKeeper } from './keeper.ts'
import type { Eviction } from './types.ts'

type Condition = (eb: ExpressionBuilder<Tables, 'roots'>) => ExpressionWrapper<Tables, 'roots', SqlBool>

function keepers({ providers }: StoreContext): string[] {
  const safe = [...providers].filter(([, provider]) => isKeeper(provider))
  // No provider has the empty name, and SQL has no empty list.
  return ['', ...safe.map(([name]) => name)]
}

export const isWanted: Condition = (eb) =>
  eb.exists(eb.selectFrom('pins').select('id').whereRef('pins.root', '=', 'roots.root'))

export const hasWaitingCopy: Condition = (eb) =>
  eb.exists(
    eb
      .selectFrom('copies')
      .select('provider')
      .whereRef('copies.root', '=', 'roots.root')
      .where((copy) =>
        copy.or([
          copy('state', 'in', ['queued', 'sending', 'accepted', 'lost']),
          copy.and([copy('state', '=', 'failed'), copy('due_at', 'is not', null)]),
        ]),
      ),
  )

export const hasSafeCopy =
  (context: StoreContext): Condition =>
  (eb) =>
    eb.exists(
      eb
        .selectFrom('copies')
        .select('provider')
        .whereRef('copies.root', '=', 'roots.root')
        .where('state', '=', 'pinned')
        .where('damaged', '=', 0)
        .where('provider', 'in', keepers(context)),
    )

export interface EvictOptions {
  signal?: AbortSignal | undefined
  dryRun?: boolean | undefined
  /** Providers that failed to answer, and are not asked again in this run. */
  silent?: Set<string> | undefined
}

async function safeCopies(context: StoreContext, key: string): Promise<{ provider: string; cid: string }[] | Eviction> {
  const { db } = context.ledger
  const root = await db
    .selectFrom('roots')
    .select((eb) => ['stored', hasWaitingCopy(eb).as('waiting')])
    .where('root', '=', key)
    .executeTakeFirst()
  if (!root?.stored) return { evicted: false, reason: 'not_stored' }
  if (root.waiting) return { evicted: false, reason: 'waiting' }
  const copies = await db
    .selectFrom('copies')
    .select(['provider', 'cid', 'state', 'damaged'])
    .where('root', '=', key)
    .where('provider', 'in', keepers(context))
    .execute()
  const safe = copies.filter(({ state, damaged }) => state === 'pinned' && !damaged)
  return safe.length > 0 ? safe : { evicted: false, reason: 'only_copy' }
}

async function confirms(
  context: StoreContext,
  copy: { provider: string; cid: string },
  { signal, silent }: EvictOptions,
): Promise<boolean> {
  if (silent?.has(copy.provider)) return false
  try {
    const pin = await context.calls.run(copy.provider, (provider, call) => provider.status(copy.cid, call), { signal })
    return pin?.state === 'pinned' && sameRoot(pin.cid, copy.cid)
  } catch {
    signal?.throwIfAborted()
    silent?.add(copy.provider)
    return false
  }
}

export async function evictRoot(
  context: StoreContext,
  parts: StoreParts,
  key: string,
  options: EvictOptions,
): Promise<Eviction> {
  const copies = await safeCopies(context, key)
  if (!Array.isArray(copies)) return copies
  const inUse: Eviction = { evicted: false, reason: 'in_use' }
  if (!(await parts.pool.vacate(key))) return inUse
  // Asked before the lock is taken, so that a slow provider holds up no reader.
  let keeper: string | undefined
  for (const copy of copies) keeper ??= (await confirms(context, copy, options)) ? copy.provider : undefined
  if (!keeper) return { evicted: false, reason: 'unconfirmed' }

  const eviction = await whileUnused(parts, key, async (row, lost): Promise<Eviction> => {
    const now = await safeCopies(context, key)
    if (!Array.isArray(now)) return now
    if (!row || !now.some(({ provider }) => provider === keeper)) return { evicted: false, reason: 'unconfirmed' }
    if (!options.dryRun) await evictCar(parts, row, lost)
    return { evicted: true, size: row.size }
  })
  return eviction ?? inUse
}

export async function evictOnProof(
  parts: StoreParts,
  key: string,
  isHeldElsewhere: () => Promise<boolean>,
): Promise<Eviction> {
  const { ledger, pool } = parts
  const inUse: Eviction = { evicted: false, reason: 'in_use' }
  if (!(await findRow(ledger, key))?.stored) return { evicted: false, reason: 'not_stored' }
  if (!(await pool.vacate(key))) return inUse
  if (!(await isHeldElsewhere())) return { evicted: false, reason: 'unconfirmed' }
  const eviction = await whileUnused(parts, key, async (row, lost): Promise<Eviction> => {
    if (!row?.stored) return { evicted: false, reason: 'not_stored' }
    const localOnly = await ledger.db
      .selectFrom('pins')
      .select('id')
      .where('root', '=', key)
      .where((eb) => eb.not(eb.exists(eb.selectFrom('wants').select('pin_id').whereRef('pin_id', '=', 'pins.id'))))
      .executeTakeFirst()
    if (localOnly) return { evicted: false, reason: 'only_copy' }
    await evictCar(parts, row, lost)
    return { evicted: true, size: row.size }
  })
  return eviction ?? inUse
}
