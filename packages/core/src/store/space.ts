import type { Chore } from '../work/chore.ts'
import type { StoreOperations } from './types.ts'

/** Keeps the store within its limit. */
export interface Space extends Pick<StoreOperations, 'gc' | 'evict'> {
  usage: StoreOperations['storeUsage']
  /** Frees space if the store is over its limit and no background work is seeing to it. Cheap, and never throws. */
  trim(signal?: AbortSignal): Promise<void>
  chore: Chore
}
