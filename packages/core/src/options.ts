import type { ProfileName } from './pack/types.ts'
import type { Notice } from './progress.ts'
import type { Provider } from './providers/provider.ts'
import type { ProviderConfig } from './providers/registry.ts'
import type { AuditSettings } from './replicate/audit/settings.ts'
import type { ReplicationSettings } from './replicate/settings.ts'
import type { RetrievalSettings } from './retrieve/settings.ts'
import type { ServiceSettings } from './service/settings.ts'
import type { SetsSettings } from './sets/settings.ts'
import type { StoreSettings } from './store/settings.ts'

/** The keys are those of the configuration file. Each part declares its own in its `settings.ts`. */
export interface PinnerOptions
  extends StoreSettings,
    RetrievalSettings,
    ReplicationSettings,
    AuditSettings,
    SetsSettings,
    ServiceSettings {
  /** The folder for the store and the ledger. The platform's data folder by default. */
  home?: string | undefined
  /** A `postgres://` URL, for a fleet. SQLite in the home by default. */
  databaseUrl?: string | undefined
  profile?: ProfileName | undefined
  providers?: Record<string, ProviderConfig | Provider> | undefined
  onNotice?: ((notice: Notice) => void) | undefined
}
