import { sql } from 'kysely'
import type { Database, Dialect } from '../ledger.ts'

/** A whole DAG that the store holds or once held. */
export interface RootRow {
  /** The root's key. */
  root: string
  /** The prefix of the root's own digest: its short name in `locator`. */
  tag: number
  /** As it was first spelled. `size` is for this spelling. */
  cid: string
  size: number
  blocks: number
  largest_cid: string
  largest_size: number
  /** 1 while the store has the CAR. */
  stored: number
  /** 1 if the store has its index file. A small CAR gets one only when it is evicted. */
  indexed: number
  used_at: number
}

export interface StoreTables {
  roots: RootRow
  /** Which roots may hold a block whose digest starts with `prefix`. Their indexes have the last word. */
  locator: { prefix: number; tag: number }
}

export async function createStoreTables(db: Database, dialect: Dialect): Promise<void> {
  await db.schema
    .createTable('roots')
    .addColumn('root', 'text', (column) => column.primaryKey())
    .addColumn('tag', 'bigint', (column) => column.notNull())
    .addColumn('cid', 'text', (column) => column.notNull())
    .addColumn('size', 'bigint', (column) => column.notNull())
    .addColumn('blocks', 'bigint', (column) => column.notNull())
    .addColumn('largest_cid', 'text', (column) => column.notNull())
    .addColumn('largest_size', 'bigint', (column) => column.notNull())
    .addColumn('stored', 'integer', (column) => column.notNull())
    .addColumn('indexed', 'integer', (column) => column.notNull())
    .addColumn('used_at', 'bigint', (column) => column.notNull())
    .execute()
  await db.schema.createIndex('roots_tag').on('roots').column('tag').execute()
  await db.schema.createIndex('roots_use').on('roots').columns(['stored', 'used_at', 'size']).execute()

  const locator = db.schema
    .createTable('locator')
    .addColumn('prefix', 'bigint', (column) => column.notNull())
    .addColumn('tag', 'bigint', (column) => column.notNull())
    .addPrimaryKeyConstraint('locator_key', ['prefix', 'tag'])
  await (dialect === 'sqlite' ? locator.modifyEnd(sql`without rowid`) : locator).execute()
}
