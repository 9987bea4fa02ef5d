import type { ArchiveOperations } from './features/archive/types.ts'
import type { AuditOperations } from './features/audit/operations.ts'
import type { FleetOperations } from './features/fleet/types.ts'
import type { MigrateOperations } from './features/migrate/operations.ts'
import type { NameOperations } from './features/names/types.ts'
import type { SealOperations } from './features/receipts/operations.ts'
import type { ServiceOperations } from './features/service/operations.ts'
import type { SetsOperations } from './features/sets/types.ts'
import type { ProfileName } from './format/unixfs/types.ts'
import type { PinOperations } from './pins/types.ts'
import type { ReadOperations } from './read/types.ts'
import type { StoreOperations } from './space/operations.ts'

export interface Pinner
  extends PinOperations,
    ReadOperations,
    StoreOperations,
    MigrateOperations,
    AuditOperations,
    SealOperations,
    NameOperations,
    SetsOperations,
    ArchiveOperations,
    ServiceOperations,
    FleetOperations {
  readonly home: string
  /** What `pin` packs with unless it is told otherwise. */
  readonly profile: ProfileName
  /** @internal A folder for temporary files, on the store's disk. What a dead process left there is swept away. */
  scratchFolder(): Promise<string>
  /** Does background work (unfinished copies, fetches, audits, sets, webhooks) until the signal aborts or the pinner closes. */
  work(options?: { signal?: AbortSignal | undefined }): Promise<void>
  /** Stops what is running and lets go of the home. Unfinished work resumes later. */
  close(): Promise<void>
}
