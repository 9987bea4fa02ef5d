import type { LedgerCounts, MoveOptions } from './types.ts'

export type {
  FleetMember,
  LedgerCounts,
  MoveOptions,
  RebuildOptions,
  RebuildResult,
  RestoreOptions,
  RestoreResult,
} from './types.ts'

/** Copies a home's store and ledger to a bucket and PostgreSQL. */
export async function moveToFleet(options: MoveOptions): Promise<LedgerCounts> {
  return (await import('./move.ts')).moveToFleet(options)
}
