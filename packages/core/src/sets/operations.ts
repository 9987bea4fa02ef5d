import type { Context } from '../context.ts'

export type SetsOperations = Record<never, never>

export function setsOperations(_context: Context): SetsOperations {
  return {}
}
