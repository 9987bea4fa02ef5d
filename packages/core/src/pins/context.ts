import type { ProfileName } from '../format/unixfs/types.ts'
import type { HomeContext } from '../ledger/context.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { Calls } from '../providers/calls.ts'
import type { Policy } from '../providers/policy.ts'
import type { Provider } from '../providers/provider.ts'
import type { Retriever } from '../read/retriever.ts'
import type { Store } from '../store/store.ts'
import type { FetchBudget } from './content.ts'
import type { Pins } from './pins.ts'
import type { Places } from './places.ts'
import type { Quota } from './quota.ts'
import type { ChangeListener } from './records.ts'
import type { ReplicationSettings } from './settings.ts'

/** What this layer needs of `space/`, which is built on it. */
export interface Room {
  /** Frees space if the store is over its limit. Cheap, and never throws. */
  trim(signal?: AbortSignal): Promise<void>
  usage(): Promise<{ bytes: number }>
  budgets: { find(id: string): Promise<FetchBudget | undefined> }
  /** Whether another copy proves, now, that the root will outlast the removal of this one. */
  isHeldElsewhere(leaving: CopyRow, signal: AbortSignal): Promise<boolean>
  /** Reads these copies back, so that the ledger learns of any that has gone. */
  retest(copies: CopyRow[], signal: AbortSignal): Promise<void>
  /** Whether the provider's files are the store's own. Throws if that cannot be found out. */
  isTheStore(provider: string, signal: AbortSignal): Promise<boolean>
}

/** What `Pins` is made from. */
export interface PinParts extends HomeContext<ReplicationSettings & { profile?: ProfileName | undefined }> {
  providers: ReadonlyMap<string, Provider>
  calls: Calls
  places: Places
  store: Store
  retriever: Retriever
  space: Room
}

/** For code that goes through `Pins`. */
export interface PinsContext extends PinParts {
  pins: Pins
}

/** For the code behind `Pins`, which alone writes the records. */
export interface ReconcilerContext extends PinParts {
  listeners: ChangeListener[]
  quota?: Quota
  policy: Policy
}
