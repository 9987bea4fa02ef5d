import type { Context } from '../../context.ts'

export type MigrateOperations = Record<never, never>

export function migrateOperations(_context: Context): MigrateOperations {
  return {}
}
