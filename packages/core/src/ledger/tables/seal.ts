import { defineTable } from './define.ts'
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
  await defineTable(db, 'signing_keys', 'did', {
    did: 'text',
    position: 'integer unique',
    created_at: 'bigint',
  }).execute()
  await defineTable(db, 'receipts', 'cid', { cid: 'text', anchor: 'text', sequence: 'integer', next_key: 'text' })
    // Even a process that has lost its lock cannot fork the chain.
    .addUniqueConstraint('receipts_place', ['anchor', 'sequence'])
    .execute()
  await defineTable(db, 'receipt_blocks', 'cid', {
    cid: 'text',
    bytes: dialect === 'postgres' ? 'bytea' : 'blob',
  }).execute()
  await defineTable(db, 'chain_heads', 'anchor', { anchor: 'text', cid: 'text', sequence: 'integer' }).execute()
  await defineTable(db, 'encryptions', 'fingerprint', { fingerprint: 'text', cid: 'text' }).execute()
}
