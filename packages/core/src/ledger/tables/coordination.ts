import { defineTable } from './define.ts'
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
  await defineTable(db, 'holders', 'id', {
    id: 'text',
    machine: 'text',
    pid: 'integer',
    expires_at: 'bigint',
  }).execute()
  await defineTable(db, 'locks', ['name', 'slot'], { id: 'text', name: 'text', slot: 'text', holder: 'text' }).execute()
  await defineTable(db, 'rate_limits', 'provider', { provider: 'text', next_at: 'bigint' }).execute()
}
