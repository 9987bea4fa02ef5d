import { defineTable } from './define.ts'
import type { Database } from './schema.ts'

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
  /** JSON object of strings: what the source keeps with the pin. */
  meta: string | null
}

export interface MigrateTables {
  migrations: MigrationRow
  migration_items: MigrationItemRow
}

export async function createMigrateTables(db: Database): Promise<void> {
  await defineTable(db, 'migrations', 'id', {
    id: 'text',
    summary: 'text',
    holder: 'text?',
    started_at: 'bigint',
  }).execute()
  await defineTable(db, 'migration_items', ['migration', 'position'], {
    migration: 'text',
    position: 'integer',
    root: 'text',
    cid: 'text',
    name: 'text',
    size: 'bigint?',
    fingerprint: 'text?',
    state: 'text',
    retryable: 'integer',
    copies: 'text',
    error: 'text?',
  }).execute()
  await db.schema.createIndex('migration_items_root').on('migration_items').columns(['migration', 'root']).execute()
}

export async function addItemMeta(db: Database): Promise<void> {
  await db.schema.alterTable('migration_items').addColumn('meta', 'text').execute()
}
