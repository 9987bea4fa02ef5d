import type { Context } from '../context.ts'

export type StoreOperations = Record<never, never>

export function storeOperations(_context: Context): StoreOperations {
  return {}
}
