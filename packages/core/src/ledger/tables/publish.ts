import { defineTable } from './define.ts'
import type { Database } from './schema.ts'

/** What one publisher's name pointed to when this home last moved or read it. */
export interface PublicationRow {
  publisher: string
  /** Such as `ipns://example.org`. */
  address: string
  /** An `/ipfs/` or `/ipns/` path. */
  value: string
  ttl_ms: number
  /** The value before, which readers may have cached until `last_until`. Null there too if it is not known. */
  last_value: string | null
  last_until: number | null
  /** The signed IPNS record, in base64. It is public. */
  record: string | null
  failures: number
  /** When to put that record again. */
  due_at: number | null
}

export interface PublishTables {
  publications: PublicationRow
}

export async function addPublications(db: Database): Promise<void> {
  await defineTable(db, 'publications', 'publisher', {
    publisher: 'text',
    address: 'text',
    value: 'text',
    ttl_ms: 'bigint',
    last_value: 'text?',
    last_until: 'bigint?',
    record: 'text?',
    failures: 'integer',
    due_at: 'bigint?',
  }).execute()
}
