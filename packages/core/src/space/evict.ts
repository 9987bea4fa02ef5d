// When a CAR may be evicted: only while another copy of it is certain.

import type { CopyRow } from '../ledger/tables/pins.ts'
import { copiesOf, hasLocalPin, hasWaitingCopy } from '../pins/queries.ts'
import { isConfirmed } from '../pins/state.ts'
import { bytesFreedBy } from '../store/loans.ts'
import { evictCar, whileUnused } from '../store/remove.ts'
import { toCarpinError } from '../util/errors.ts'
import type { SpaceContext } from './context.ts'
import {
  couldKeep,
  isCandidate,
  isIndependent,
  isTheStore,
  type Origin,
  type ProofOptions,
  whyUnproved,
} from './proof.ts'
import type { Eviction, KeptReason } from './types.ts'

export interface EvictOptions extends ProofOptions {
  dryRun?: boolean | undefined
  /** The roots that a dry run has removed so far. */
  gone?: ReadonlySet<string> | undefined
  /** Is proved in place of the ledger's copies. Copies that are unfinished then fetch the content again from there. */
  origin?: Origin | undefined
  /** Asked last, under the lock, whether every pin of the root may rest on that origin. */
  mayRest?: (() => Promise<boolean>) | undefined
}

const kept = (reason: KeptReason | 'not_stored', detail?: string): Eviction =>
  detail === undefined ? { evicted: false, reason } : { evicted: false, reason, detail }

/** The root's copies, or why the ledger alone says that its CAR stays. */
async function copiesBehind(context: SpaceContext, key: string, options: EvictOptions): Promise<CopyRow[] | Eviction> {
  const root = await context.ledger.db
    .selectFrom('roots')
    .select(['stored', hasWaitingCopy.as('waiting'), hasLocalPin.as('localOnly')])
    .where('root', '=', key)
    .executeTakeFirst()
  if (!root?.stored) return kept('not_stored')
  if (root.waiting && !options.origin) return kept('waiting')
  if (root.localOnly) return kept('only_copy')
  const copies = await copiesOf(context.ledger.db, key)
  if (options.origin || copies.some((copy) => isCandidate(context, copy))) return copies
  const anothers = copies.find((copy) => couldKeep(context, copy))
  const [doubt] = copies.filter(isConfirmed).flatMap((copy) => context.places.doubt(copy) ?? [])
  return kept('only_copy', anothers ? whyNotReliedOn(anothers.provider) : doubt)
}

export function whyNotReliedOn(provider: string): string {
  return `the copy at ${provider} was not made from this home, and whoever made it may remove it. If nobody else does, list ${provider} in store.relyOn`
}

/** What may be asked for the proof, or why the CAR stays whatever they would say. */
async function standIns(context: SpaceContext, copies: CopyRow[], options: EvictOptions): Promise<Origin[] | Eviction> {
  const { origin, signal } = options
  const silent = new Map<string, string>()
  for (const { provider } of origin && 'provider' in origin ? [origin, ...copies] : copies) {
    if (!context.providers.has(provider)) continue
    try {
      if (await isTheStore(context, provider, options)) return kept('only_copy', `${provider} is the store itself`)
    } catch (error) {
      signal?.throwIfAborted()
      silent.set(provider, `${provider}: ${toCarpinError(error).message}`)
    }
  }
  const unconfirmed = kept('unconfirmed', [...silent.values()].join('; '))
  if (origin) return 'provider' in origin && silent.has(origin.provider) ? unconfirmed : [origin]
  let candidates = copies.filter((copy) => isCandidate(context, copy) && !silent.has(copy.provider))
  if (candidates.length === 0) return unconfirmed
  // A removal that is unfinished, as after a crash, may yet take another copy with it.
  for (const { provider: leaving, state } of copies) {
    if (state !== 'removing' || !context.providers.has(leaving)) continue
    const outlast = await Promise.all(candidates.map((copy) => isIndependent(context, copy.provider, leaving, signal)))
    candidates = candidates.filter((_, index) => outlast[index])
    if (candidates.length === 0) return kept('waiting', `its removal from ${leaving} is not finished`)
  }
  return candidates
}

const summary = (copies: CopyRow[]): string =>
  JSON.stringify(copies.map(({ provider, state, damaged, pinned_at }) => [provider, state, damaged, pinned_at]))

export async function evictRoot(context: SpaceContext, key: string, options: EvictOptions): Promise<Eviction> {
  const { parts } = context.store
  const before = await copiesBehind(context, key, options)
  if (!Array.isArray(before)) return before
  if (!(await parts.pool.vacate(key))) return kept('in_use')
  await parts.ownership.assertMayRemove()
  const among = await standIns(context, before, options)
  if (!Array.isArray(among)) return among
  // Proved before the lock is taken, so that a slow provider holds up no reader.
  const doubt = await whyUnproved(context, among, options)
  if (doubt !== undefined) return kept('unconfirmed', doubt)
  const changed = kept('unconfirmed', 'its pins or copies changed during the proof')

  const eviction = await whileUnused(parts, key, async (row, lost): Promise<Eviction> => {
    const now = await copiesBehind(context, key, options)
    if (!Array.isArray(now)) return now
    if (!row || (!options.origin && summary(now) !== summary(before))) return changed
    if (options.mayRest && !(await options.mayRest())) return changed
    const size = await bytesFreedBy(context.ledger.db, row, options.gone)
    if (!options.dryRun) await evictCar(parts, row, lost)
    return { evicted: true, size }
  })
  return eviction ?? kept('in_use')
}
