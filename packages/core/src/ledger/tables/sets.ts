import type { Database, Dialect } from './schema.ts'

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

export async function createSetsTables(db: Database, _dialect: Dialect): Promise<void> {
  const tables = [
    ['ipns_records', 'name', 'record', 'text'],
    ['set_runs', 'name', 'ended_at', 'bigint'],
    ['set_versions', 'pin_id', 'current_at', 'bigint'],
    ['oversized_roots', 'root', 'larger_than', 'bigint'],
  ] as const
  for (const [table, key, value, type] of tables) {
    await db.schema
      .createTable(table)
      .addColumn(key, 'text', (column) => column.primaryKey())
      .addColumn(value, type, (column) => column.notNull())
      .execute()
  }
  await db.schema
    .createTable('set_removals')
    .addColumn('owner', 'text', (column) => column.notNull())
    .addColumn('root', 'text', (column) => column.notNull())
    .addColumn('cid', 'text', (column) => column.notNull())
    .addColumn('name', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('set_removals_key', ['owner', 'root'])
    .execute()
}
