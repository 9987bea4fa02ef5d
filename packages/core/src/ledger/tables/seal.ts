import type { Database, Dialect } from './schema.ts'

/** A public key. Its private half is a file in the home. */
export interface SigningKeyRow {
  did: string
  /** The key with the highest one signs next. */
  position: number
  created_at: number
}

export interface ReceiptRow {
  cid: string
  anchor: string
  sequence: number
  /** The key that may sign the receipt after it. */
  next_key: string
}

export interface ReceiptBlockRow {
  cid: string
  /** SQLite gives an ArrayBuffer. */
  bytes: Uint8Array
}

/** The newest receipt seen of any chain, ours or another's. */
export interface ChainHeadRow {
  anchor: string
  cid: string
  sequence: number
}

export interface EncryptionRow {
  /** Of the content and its recipients, keyed with a secret that stays in the home. */
  fingerprint: string
  /** The ciphertext's root. */
  cid: string
}

export interface SealTables {
  signing_keys: SigningKeyRow
  receipts: ReceiptRow
  receipt_blocks: ReceiptBlockRow
  chain_heads: ChainHeadRow
  encryptions: EncryptionRow
}

export async function createSealTables(db: Database, dialect: Dialect): Promise<void> {
  await db.schema
    .createTable('signing_keys')
    .addColumn('did', 'text', (column) => column.primaryKey())
    .addColumn('position', 'integer', (column) => column.notNull().unique())
    .addColumn('created_at', 'bigint', (column) => column.notNull())
    .execute()
  await db.schema
    .createTable('receipts')
    .addColumn('cid', 'text', (column) => column.primaryKey())
    .addColumn('anchor', 'text', (column) => column.notNull())
    .addColumn('sequence', 'integer', (column) => column.notNull())
    .addColumn('next_key', 'text', (column) => column.notNull())
    // Even a process that has lost its lock cannot fork the chain.
    .addUniqueConstraint('receipts_place', ['anchor', 'sequence'])
    .execute()
  await db.schema
    .createTable('receipt_blocks')
    .addColumn('cid', 'text', (column) => column.primaryKey())
    .addColumn('bytes', dialect === 'postgres' ? 'bytea' : 'blob', (column) => column.notNull())
    .execute()
  await db.schema
    .createTable('chain_heads')
    .addColumn('anchor', 'text', (column) => column.primaryKey())
    .addColumn('cid', 'text', (column) => column.notNull())
    .addColumn('sequence', 'integer', (column) => column.notNull())
    .execute()
  await db.schema
    .createTable('encryptions')
    .addColumn('fingerprint', 'text', (column) => column.primaryKey())
    .addColumn('cid', 'text', (column) => column.notNull())
    .execute()
}
