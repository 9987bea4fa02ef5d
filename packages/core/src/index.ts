// The public API. Importing it must stay cheap: heavy parts load on use.
import type { RestoreOptions, RestoreResult } from './fleet/types.ts'
import type { PinnerOptions } from './options.ts'
import type { Pinner } from './pinner-type.ts'

export * from './car/public.ts'
export { parseCid } from './cid.ts'
export * from './config/public.ts'
export { CarpinError, type CarpinErrorOptions, type ErrorCode, toCarpinError } from './errors.ts'
export * from './fleet/public.ts'
export * from './pack/public.ts'
export * from './pins/public.ts'
export type { CallOptions, Notice, Progress } from './progress.ts'
export * from './providers/public.ts'
export * from './replicate/audit/public.ts'
export * from './replicate/migrate/public.ts'
export * from './retrieve/public.ts'
export * from './seal/public.ts'
export * from './service/public.ts'
export * from './sets/public.ts'
export * from './store/public.ts'
export { type Duration, formatDuration, formatSize, parseDuration, parseSize, type Size } from './units.ts'
export type { Pinner, PinnerOptions }

/** Opens a home, making it if need be. It reads no configuration file or variable: see `loadConfig`. */
export async function createPinner(options: PinnerOptions = {}): Promise<Pinner> {
  const { openPinner } = await import('./pinner.ts')
  return openPinner(options)
}

/** Replaces the ledger with a backup. No other process may have it open. */
export async function restore(file: string, options: PinnerOptions & RestoreOptions = {}): Promise<RestoreResult> {
  return (await import('./restore.ts')).restore(file, options)
}
