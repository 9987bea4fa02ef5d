import type { Context } from '../context.ts'
import { describeItem, Items, readMigrations } from './records.ts'
import type { MigrateOperations } from './types.ts'

export type { MigrateOperations }

export function migrateOperations(context: Context): MigrateOperations {
  return {
    migrate: async (options) => (await import('./migrate.ts')).migrate(context, options),
    migrations: () => readMigrations(context.ledger),
    async *migrationItems(id) {
      for await (const item of new Items(context.ledger, id).read()) yield describeItem(item)
    },
  }
}
