import type { Database } from './schema.ts'

export interface CoordinationTables {
  /** Processes that hold locks. Each renews its own row. */
  holders: { id: string; machine: string; pid: number; expires_at: number }
  /** `slot` is empty for the exclusive lock on a name, and unique for each shared one. */
  locks: { id: string; name: string; slot: string; holder: string }
  /** When each provider's next request may go out. */
  rate_limits: { provider: string; next_at: number }
}

export async function createCoordinationTables(db: Database): Promise<void> {
  await db.schema
    .createTable('holders')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('machine', 'text', (column) => column.notNull())
    .addColumn('pid', 'integer', (column) => column.notNull())
    .addColumn('expires_at', 'bigint', (column) => column.notNull())
    .execute()
  await db.schema
    .createTable('locks')
    .addColumn('id', 'text', (column) => column.notNull())
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('slot', 'text', (column) => column.notNull())
    .addColumn('holder', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('locks_key', ['name', 'slot'])
    .execute()
  await db.schema
    .createTable('rate_limits')
    .addColumn('provider', 'text', (column) => column.primaryKey())
    .addColumn('next_at', 'bigint', (column) => column.notNull())
    .execute()
}
