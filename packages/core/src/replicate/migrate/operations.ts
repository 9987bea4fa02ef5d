import type { Context } from '../../context.ts'
import { CarpinError } from '../../errors.ts'
import { describeItem, Items, readMigrations } from './records.ts'
import type { MigrateOperations } from './types.ts'

export type { MigrateOperations }

export function migrateOperations(context: Context): MigrateOperations {
  return {
    migrate: () => Promise.reject(new CarpinError('unsupported', 'This build cannot migrate')),
    migrations: () => readMigrations(context.ledger),
    async *migrationItems(id) {
      for await (const item of new Items(context.ledger, id).read()) yield describeItem(item)
    },
  }
}
