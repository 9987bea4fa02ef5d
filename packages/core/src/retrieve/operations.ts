import type { Context } from '../context.ts'
import type { ReadOperations } from './types.ts'

export type { ReadOperations }

export function readOperations(_context: Context): ReadOperations {
  return {} as ReadOperations
}
