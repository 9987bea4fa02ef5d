import type { Context } from '../context.ts'

export type SealOperations = Record<never, never>

export function sealOperations(_context: Context): SealOperations {
  return {}
}
