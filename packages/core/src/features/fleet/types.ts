import type { StoreConfig } from '../../store/settings.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { LedgerCounts, RebuildOptions, RebuildResult, RestoreOptions } from '../backup/types.ts'

export interface MoveOptions extends RestoreOptions {
  /** The home to move. The platform's data folder by default. */
  home?: string | undefined
  /** Its store's folder, if that is not in the home. */
  fromStore?: string | undefined
  databaseUrl: string | undefined
  store: StoreConfig | undefined
}

/** A process that has the ledger open. */
export interface FleetMember {
  host: string
  pid: number
  /** Uploads, fetches and other work that it has in hand. */
  locks: number
}

export interface FleetOperations {
  /** Writes the ledger, as of one moment, to a file. Others may go on working. */
  backup(file: string, options?: CallOptions): Promise<LedgerCounts>
  /** Makes a pin for each root in the store or at a provider that the ledger lacks. It removes and sends nothing. */
  rebuild(options?: RebuildOptions): Promise<RebuildResult>
  fleetMembers(): Promise<FleetMember[]>
}
