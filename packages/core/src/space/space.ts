import type { CID } from 'multiformats/cid'
import type { Chore } from '../ledger/work/chore.ts'
import type { Room } from '../pins/context.ts'
import type { Admission } from '../store/store.ts'
import type { Budgets } from './budget.ts'
import type { EvictOptions } from './evict.ts'
import type { Eviction, StoreOperations } from './types.ts'

/** Keeps the store within its limit, and decides what may be let go of. */
export interface Space extends Admission, Room {
  usage: StoreOperations['storeUsage']
  gc: StoreOperations['gc']
  evict(cid: CID | string, options?: EvictOptions): Promise<Eviction>
  budgets: Budgets
  chore: Chore
}
