import { defineTable } from './define.ts'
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
  await defineTable(db, 'source_health', 'id', {
    id: 'text',
    successes: 'bigint',
    failures: 'bigint',
    streak: 'bigint',
    latency_ms: 'integer?',
    last_error: 'text?',
    not_before: 'bigint',
    used_at: 'bigint',
  }).execute()
}
