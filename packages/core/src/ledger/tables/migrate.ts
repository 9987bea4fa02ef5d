import type { Database, Dialect } from './schema.ts'

export interface MigrationRow {
  /** Follows from the source, the filters and the targets, so a rerun has the same one. */
  id: string
  /** JSON: the `Migration` as it last stood. */
  summary: string
  /** The process that is running it. Null once that has stopped in good order. */
  holder: string | null
  started_at: number
}

/** One pin of the source, as the latest run listed it. */
export interface MigrationItemRow {
  migration: string
  /** Its place in the listing. */
  position: number
  /** The root's key. Empty, like `cid`, for a folder that has not been packed. */
  root: string
  cid: string
  name: string
  /** The source's word until the content has been seen. */
  size: number | null
  /** For a folder: a digest of its files' names, sizes and times when they gave `cid`. */
  fingerprint: string | null
  state: 'waiting' | 'arrived' | 'failed'
  /** 1 if it failed for a cause that may pass. */
  retryable: number
  /** JSON: its state at each target. */
  copies: string
  error: string | null
}

export interface MigrateTables {
  migrations: MigrationRow
  migration_items: MigrationItemRow
}

export async function createMigrateTables(db: Database, _dialect: Dialect): Promise<void> {
  await db.schema
    .createTable('migrations')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('summary', 'text', (column) => column.notNull())
    .addColumn('holder', 'text')
    .addColumn('started_at', 'bigint', (column) => column.notNull())
    .execute()
  await db.schema
    .createTable('migration_items')
    .addColumn('migration', 'text', (column) => column.notNull())
    .addColumn('position', 'integer', (column) => column.notNull())
    .addColumn('root', 'text', (column) => column.notNull())
    .addColumn('cid', 'text', (column) => column.notNull())
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('size', 'bigint')
    .addColumn('fingerprint', 'text')
    .addColumn('state', 'text', (column) => column.notNull())
    .addColumn('retryable', 'integer', (column) => column.notNull())
    .addColumn('copies', 'text', (column) => column.notNull())
    .addColumn('error', 'text')
    .addPrimaryKeyConstraint('migration_items_key', ['migration', 'position'])
    .execute()
  await db.schema.createIndex('migration_items_root').on('migration_items').columns(['migration', 'root']).execute()
}
