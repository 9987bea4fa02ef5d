import type { Context } from '../context.ts'

export type ReadOperations = Record<never, never>

export function readOperations(_context: Context): ReadOperations {
  return {}
}
