import type { HomeContext } from '../ledger/context.ts'
import type { Places } from '../pins/places.ts'
import type { Calls } from '../providers/calls.ts'
import type { Provider } from '../providers/provider.ts'
import type { Retriever } from '../read/retriever.ts'
import type { StoreSettings } from '../store/settings.ts'
import type { Store } from '../store/store.ts'

export interface SpaceContext extends HomeContext<StoreSettings> {
  providers: ReadonlyMap<string, Provider>
  calls: Calls
  places: Places
  store: Store
  retriever: Retriever
}
