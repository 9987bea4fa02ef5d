import type { StoreConfig } from '../../store/settings.ts'
import type { CallOptions } from '../../util/progress.ts'

export interface LedgerCounts {
  pins: number
  rows: number
}

export interface RebuildOptions extends CallOptions {
  /** The providers whose lists are read. All by default. */
  providers?: string[] | undefined
  /** Leaves out the roots that only a provider has. */
  storeOnly?: boolean | undefined
}

export interface RebuildResult {
  /** CARs and block lists found in the store. */
  roots: number
  /** Pins made for roots that had none. */
  recovered: number
  /** What could not be read. Running again picks up from there. */
  problems: string[]
}

export interface RestoreResult extends LedgerCounts, RebuildResult {}

export interface RestoreOptions extends CallOptions {
  /** Replaces a ledger that has pins. */
  force?: boolean | undefined
}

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
