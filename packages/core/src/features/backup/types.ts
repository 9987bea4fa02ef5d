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
