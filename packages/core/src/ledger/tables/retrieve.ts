import type { Database } from './schema.ts'

export interface SourceHealthRow {
  /** A hash of its URL, which may hold a secret. */
  id: string
  successes: number
  failures: number
  /** Failures since its last success. */
  streak: number
  latency_ms: number | null
  last_error: string | null
  /** It asked not to be called before this. */
  not_before: number
  used_at: number
}

export interface RetrieveTables {
  source_health: SourceHealthRow
}

export async function createRetrieveTables(db: Database): Promise<void> {
  await db.schema
    .createTable('source_health')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('successes', 'bigint', (column) => column.notNull())
    .addColumn('failures', 'bigint', (column) => column.notNull())
    .addColumn('streak', 'bigint', (column) => column.notNull())
    .addColumn('latency_ms', 'integer')
    .addColumn('last_error', 'text')
    .addColumn('not_before', 'bigint', (column) => column.notNull())
    .addColumn('used_at', 'bigint', (column) => column.notNull())
    .execute()
}
