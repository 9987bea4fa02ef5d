import type { ProfileName } from '../format/unixfs/types.ts'
import type { HomeContext } from '../ledger/context.ts'
import type { Pins } from '../pins/pins.ts'
import type { Places } from '../pins/places.ts'
import type { ReplicationSettings } from '../pins/settings.ts'
import type { Calls } from '../providers/calls.ts'
import type { Provider } from '../providers/provider.ts'
import type { Retriever } from '../read/retriever.ts'
import type { RetrievalSettings } from '../read/settings.ts'
import type { Space } from '../space/limit.ts'
import type { StoreSettings } from '../store/settings.ts'
import type { Store } from '../store/store.ts'
import { CarpinError } from '../util/errors.ts'

interface CoreSettings extends StoreSettings, RetrievalSettings, ReplicationSettings {
  databaseUrl?: string | undefined
  profile?: ProfileName | undefined
}

/** The parts of one open home. A feature that has settings of its own names them. */
export interface Context<Settings = object> extends HomeContext<CoreSettings & Settings> {
  providers: ReadonlyMap<string, Provider>
  calls: Calls
  places: Places
  store: Store
  retriever: Retriever
  pins: Pins
  space: Space
}

/** A pinner is known by one of its members, so that a caller's copy or wrapper of it is known too. */
type Known = { tokens: object }
const contexts = new WeakMap<object, Context>()

export const rememberContext = (pinner: Known, context: Context): void => void contexts.set(pinner.tokens, context)

/** Lets the server's and the command's helpers take a pinner that has no hidden members. */
export function contextOf(pinner: Known): Context {
  const context = contexts.get(pinner.tokens)
  if (!context) throw new CarpinError('invalid_argument', 'The pinner must be one that createPinner gave')
  return context
}
