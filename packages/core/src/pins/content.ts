// Where a root's content comes from: what a want says of that, and the one way to bring it into the store.

import type { CID } from 'multiformats/cid'
import type { PinRow } from '../ledger/tables/pins.ts'
import type { FetchOptions } from '../read/retriever.ts'
import type { HeldCar } from '../store/store.ts'
import { rootKey } from '../util/cid.ts'
import type { PinParts } from './context.ts'
import { pinsOf } from './queries.ts'

export type Content =
  /** It was packed or imported on this machine. */
  | { from: 'here'; car: HeldCar }
  /** It is fetched at once, unless the store has seen it whole. */
  | { from: 'network' }
  /** It is fetched only if a copy turns out to need it, in whichever process sends that copy. */
  | { from: 'elsewhere'; provider?: string | undefined }

/**
 * Gives a whole DAG from the store, fetching what is missing first. It asks the caller's `providers` and `origins`,
 * and those that the root's pins name, ahead of its copies and the gateways.
 */
export async function bringContent(context: PinParts, root: CID, options: FetchOptions = {}): Promise<HeldCar> {
  const stored = options.rebuild ? undefined : await context.store.open(root)
  if (stored) return stored
  const pins = await pinsOf(context.ledger.db, rootKey(root))
  const providers = new Set([...(options.providers ?? []), ...pins.map(({ source }) => source ?? '')])
  const origins = new Set([...(options.origins ?? []), ...originsOf(pins)])
  return context.retriever.fetchDag(root, {
    ...options,
    providers: [...providers].filter((name) => context.providers.has(name)),
    origins: [...origins],
  })
}

export function originsOf(pins: PinRow[]): string[] {
  return [...new Set(pins.flatMap((pin) => JSON.parse(pin.origins) as string[]))]
}
