import { sql } from 'kysely'
import { defineTable } from './define.ts'
import type { Database } from './schema.ts'

/** When one host's IPNI chain needs a look. The chain itself is kept with the host's content. */
export interface AnnouncementRow {
  /** A `static` provider's `publicUrl`, or `server`. */
  host: string
  /** The public URL that it announces. */
  url: string
  /** The peer ID of the key that signs its chain. */
  peer: string | null
  /** Grows whenever the provider's roots may have changed. */
  changes: number
  /** What the host's roots were, in brief, when the last run began. */
  seen: string | null
  /** A digest of the `indexers`, and the head that they were last told of. */
  told: string | null
  /** Why the last run failed. */
  error: string | null
  failures: number
  /** When to run even if nothing has changed. */
  due_at: number
}

export interface AnnounceTables {
  announcements: AnnouncementRow
}

export async function addAnnouncements(db: Database): Promise<void> {
  await defineTable(db, 'announcements', 'host', {
    host: 'text',
    url: 'text',
    peer: 'text?',
    changes: 'bigint',
    seen: 'text?',
    told: 'text?',
    error: 'text?',
    failures: 'integer',
    due_at: 'bigint',
  }).execute()
  await sql`alter table tokens add column announce integer not null default 0`.execute(db)
}
