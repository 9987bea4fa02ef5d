import type { HomeContext } from '../ledger/context.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { Places } from '../pins/places.ts'
import type { Calls } from '../providers/calls.ts'
import type { Provider } from '../providers/provider.ts'
import type { Retriever } from '../read/retriever.ts'
import type { StoreSettings } from '../store/settings.ts'
import type { Store } from '../store/store.ts'
import type { Finding } from './challenge.ts'

export interface SpaceContext extends HomeContext<StoreSettings> {
  providers: ReadonlyMap<string, Provider>
  calls: Calls
  places: Places
  store: Store
  retriever: Retriever
  /** Records what a challenge found, as an audit does. */
  recordFinding(copy: CopyRow, found: Finding): Promise<unknown>
}
