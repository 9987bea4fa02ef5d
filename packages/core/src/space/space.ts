import type { CID } from 'multiformats/cid'
import type { Chore } from '../ledger/work/chore.ts'
import type { Eviction, StoreOperations } from './types.ts'

/** Keeps the store within its limit. */
export interface Space extends Pick<StoreOperations, 'gc' | 'evict'> {
  usage: StoreOperations['storeUsage']
  /** Frees space if the store is over its limit and no background work is seeing to it. Cheap, and never throws. */
  trim(signal?: AbortSignal): Promise<void>
  /**
   * Evicts on the caller's proof that the content can be had again from outside the ledger, as from a migration's
   * source. Unfinished copies fetch it again. The CAR of a pin that is local only always stays.
   */
  evictIf(cid: CID | string, isHeldElsewhere: () => Promise<boolean>): Promise<Eviction>
  chore: Chore
}
