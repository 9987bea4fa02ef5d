import { defineTable } from './define.ts'
import type { Database } from './schema.ts'

export interface SetsTables {
  /** The newest verified record of each IPNS name, in base64, so that an older one is refused. */
  ipns_records: { name: string; record: string }
  /** When each set in the configuration last finished a sync. */
  set_runs: { name: string; ended_at: number }
  /** When a pin last became its name's current version, where that is later than when it was made. */
  set_versions: { pin_id: string; current_at: number }
  /** Roots that a set has let go of, until every provider has too. */
  set_removals: { owner: string; root: string; cid: string; name: string }
  /** Roots whose fetch passed a quota, so that they are not fetched again to learn the same. */
  oversized_roots: { root: string; larger_than: number }
}

export async function createSetsTables(db: Database): Promise<void> {
  await defineTable(db, 'ipns_records', 'name', { name: 'text', record: 'text' }).execute()
  await defineTable(db, 'set_runs', 'name', { name: 'text', ended_at: 'bigint' }).execute()
  await defineTable(db, 'set_versions', 'pin_id', { pin_id: 'text', current_at: 'bigint' }).execute()
  await defineTable(db, 'oversized_roots', 'root', { root: 'text', larger_than: 'bigint' }).execute()
  await defineTable(db, 'set_removals', ['owner', 'root'], {
    owner: 'text',
    root: 'text',
    cid: 'text',
    name: 'text',
  }).execute()
}
