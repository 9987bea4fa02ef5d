// When a CAR may be evicted: only while another copy of it is certain.

import { isDeepStrictEqual } from 'node:util'
import { hasLocalPin, hasWaitingCopy } from '../pins/queries.ts'
import { evictCar, whileUnused } from '../store/remove.ts'
import type { SpaceContext } from './context.ts'
import { candidates, type Origin, type ProofOptions, prove } from './proof.ts'
import type { Eviction } from './types.ts'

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
    .select(['stored', hasWaitingCopy.as('waiting'), hasLocalPin.as('localOnly')])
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
