import type { CallOptions } from '../progress.ts'

export interface LedgerCounts {
  pins: number
  rows: number
}

export interface RebuildOptions extends CallOptions {
  /** The providers whose lists are read. All by default. */
  providers?: string[] | undefined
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
  members(): Promise<FleetMember[]>
}
