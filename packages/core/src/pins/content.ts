// Where a root's content comes from: what a want says of that, and the one way to bring it into the store.

import type { CID } from 'multiformats/cid'
import type { PinRow } from '../ledger/tables/pins.ts'
import type { FetchOptions } from '../read/retriever.ts'
import type { HeldCar, StagingOptions } from '../store/store.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import type { PinParts } from './context.ts'
import { pinsOf } from './queries.ts'

export type Content =
  /** It was packed or imported on this machine. */
  | { from: 'here'; car: HeldCar }
  /** It is fetched at once, unless the store has seen it whole. */
  | { from: 'network' }
  /** It is fetched only if a copy turns out to need it, in whichever process sends that copy. */
  | { from: 'elsewhere'; provider?: string | undefined; budget?: string | undefined }

export interface BringOptions extends FetchOptions {
  /** The id of the budget to fetch within. */
  budget?: string | undefined
  /** The reconciler's fetches keep to the budget that the root's pins name. */
  isForCopy?: boolean | undefined
  /** For a budget: what the source says that it weighs. */
  size?: number | undefined
  /** For a budget: the largest CAR that is worth fetching, and the providers that take none larger. */
  cap?: { bytes: number; at: string } | undefined
}

export type Fetch = (options: StagingOptions) => Promise<HeldCar>

/** What `space/` gives, so that a fetch waits for room and keeps within it. */
export interface FetchBudget {
  fetch(root: CID, options: BringOptions, fetch: Fetch): Promise<HeldCar>
}

/**
 * Gives a whole DAG from the store, fetching what is missing first. It asks the caller's `providers` and `origins`,
 * and those that the root's pins name, ahead of its copies and the gateways.
 */
export async function bringContent(context: PinParts, root: CID, options: BringOptions = {}): Promise<HeldCar> {
  const stored = options.rebuild ? undefined : await context.store.open(root)
  if (stored) return stored
  const pins = await pinsOf(context.ledger.db, rootKey(root))
  const providers = new Set([...(options.providers ?? []), ...pins.map(({ source }) => source ?? '')])
  const origins = new Set([...(options.origins ?? []), ...originsOf(pins)])
  const known = [...providers].filter((name) => context.providers.has(name))
  const fetch: Fetch = (more) =>
    context.retriever.fetchDag(root, { ...options, providers: known, origins: [...origins], ...more })
  const id = options.isForCopy ? pins.findLast((pin) => pin.budget)?.budget : options.budget
  const budget = id && (await context.space.budgets.find(id))
  return (budget ? budget.fetch(root, options, fetch) : fetch({})).catch((error: unknown) => {
    const wasAddedHere = pins.some((pin) => pin.source === null)
    if (!options.isForCopy || !wasAddedHere || !(error instanceof CarpinError) || error.code !== 'unretrievable')
      throw error
    const hint = `If you have its files, pin them again, with --no-store if you gave that. ${error.hint ?? ''}`.trim()
    throw new CarpinError(error.code, error.message, { ...error, hint, cause: error })
  })
}

export function originsOf(pins: PinRow[]): string[] {
  return [...new Set(pins.flatMap((pin) => JSON.parse(pin.origins) as string[]))]
}
