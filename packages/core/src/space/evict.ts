// When a CAR may be evicted: only while another copy of it is certain.

import { isDeepStrictEqual } from 'node:util'
import type { ExpressionBuilder, ExpressionWrapper, SqlBool } from 'kysely'
import type { Tables } from '../ledger/schema.ts'
import { evictCar, whileUnused } from '../store/remove.ts'
import type { SpaceContext } from './context.ts'
import { candidates, keepers, type Origin, type ProofOptions, prove } from './proof.ts'
import type { Eviction } from './types.ts'

type Condition = (eb: ExpressionBuilder<Tables, 'roots'>) => ExpressionWrapper<Tables, 'roots', SqlBool>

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

const hasLocalOnlyPin: Condition = (eb) =>
  eb.exists(
    eb
      .selectFrom('pins')
      .select('id')
      .whereRef('pins.root', '=', 'roots.root')
      .where((pin) => pin.not(pin.exists(pin.selectFrom('wants').select('pin_id').whereRef('pin_id', '=', 'pins.id')))),
  )

export const hasSafeCopy =
  (context: SpaceContext): Condition =>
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

export interface EvictOptions extends ProofOptions {
  dryRun?: boolean | undefined
  /** Is proved in place of the ledger's copies. Copies that are unfinished then fetch the content again from there. */
  origin?: Origin | undefined
  /** Asked last, under the lock, whether every pin of the root may rest on that origin. */
  mayRest?: (() => Promise<boolean>) | undefined
}

/** What might keep the root safe, or why its CAR stays whatever they say. */
async function standIns(context: SpaceContext, key: string, { origin }: EvictOptions): Promise<Origin[] | Eviction> {
  const root = await context.ledger.db
    .selectFrom('roots')
    .select((eb) => ['stored', hasWaitingCopy(eb).as('waiting'), hasLocalOnlyPin(eb).as('localOnly')])
    .where('root', '=', key)
    .executeTakeFirst()
  if (!root?.stored) return { evicted: false, reason: 'not_stored' }
  if (origin) return root.localOnly ? { evicted: false, reason: 'only_copy' } : [origin]
  if (root.waiting) return { evicted: false, reason: 'waiting' }
  const copies = await candidates(context, key)
  return copies.length > 0 ? copies : { evicted: false, reason: 'only_copy' }
}

export async function evictRoot(context: SpaceContext, key: string, options: EvictOptions): Promise<Eviction> {
  const { parts } = context.store
  const before = await standIns(context, key, options)
  if (!Array.isArray(before)) return before
  const inUse: Eviction = { evicted: false, reason: 'in_use' }
  const unconfirmed: Eviction = { evicted: false, reason: 'unconfirmed' }
  if (!(await parts.pool.vacate(key))) return inUse
  // Proved before the lock is taken, so that a slow provider holds up no reader.
  const proved = await prove(context, before, { ...options, readBack: options.origin !== undefined })
  if (!proved) return unconfirmed

  const eviction = await whileUnused(parts, key, async (row, lost): Promise<Eviction> => {
    const now = await standIns(context, key, options)
    if (!Array.isArray(now)) return now
    if (!row || !now.some((other) => isDeepStrictEqual(other, proved))) return unconfirmed
    if (options.mayRest && !(await options.mayRest())) return unconfirmed
    if (!options.dryRun) await evictCar(parts, row, lost)
    return { evicted: true, size: row.size }
  })
  return eviction ?? inUse
}
