import type { AnnounceSettings } from './features/announce/settings.ts'
import type { AuditSettings } from './features/audit/settings.ts'
import type { KeySettings } from './features/keys.ts'
import type { NamesSettings } from './features/names/settings.ts'
import type { PublishSettings } from './features/publish/settings.ts'
import type { ServiceSettings } from './features/service/settings.ts'
import type { SetsSettings } from './features/sets/settings.ts'
import type { ProfileName } from './format/unixfs/types.ts'
import type { ReplicationSettings } from './pins/settings.ts'
import type { ProviderConfig } from './providers/adapters/config.ts'
import type { Provider } from './providers/provider.ts'
import type { RetrievalSettings } from './read/settings.ts'
import type { StoreSettings } from './store/settings.ts'
import type { Notice } from './util/progress.ts'

/** The keys are those of the configuration file. Each part declares its own in its `settings.ts`. */
export interface PinnerOptions
  extends StoreSettings,
    RetrievalSettings,
    ReplicationSettings,
    AuditSettings,
    SetsSettings,
    NamesSettings,
    AnnounceSettings,
    PublishSettings,
    KeySettings,
    ServiceSettings {
  /** The folder for the store and the ledger. The platform's data folder by default. */
  home?: string | undefined
  /** A `postgres://` URL, for a fleet. SQLite in the home by default. */
  databaseUrl?: string | undefined
  profile?: ProfileName | undefined
  providers?: Record<string, ProviderConfig | Provider> | undefined
  /** Abort it when the program is told to end: calls then stop waiting for a ledger that another process keeps locked. */
  signal?: AbortSignal | undefined
  onNotice?: ((notice: Notice) => void) | undefined
}
