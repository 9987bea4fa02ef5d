import { sql } from 'kysely'
import { createIndexes, defineTable } from './define.ts'
import type { Database, Dialect } from './schema.ts'

/** All of it follows from other tables, so no backup holds it. `pins/tally.ts` explains it. */
export interface TallyTables {
  /** Roots whose rows have changed since they were tallied. Triggers fill it. */
  changed_roots: { root: string }
  /** What each root was last counted as. */
  tallied: { root: string; shape: string; size: number }
  /** `shape` is a digest of `facts`, which is JSON. */
  tallies: { shape: string; facts: string; roots: number; bytes: number }
}

const talliedColumns = {
  pins: 'owner, error',
  wants: 'pin_id, provider',
  copies: 'provider, state, place, pinned_at',
  roots: 'size',
  audits: 'provider, verdict, audited_at',
}

export async function addTallies(db: Database, dialect: Dialect): Promise<void> {
  await defineTable(db, 'tallied', 'root', { root: 'text', shape: 'text', size: 'bigint' }).execute()
  await defineTable(db, 'tallies', 'shape', {
    shape: 'text',
    facts: 'text',
    roots: 'bigint',
    bytes: 'bigint',
  }).execute()
  await createIndexes(db, 'audits', ['provider', 'verdict', 'audited_at'])
  await db.schema.createIndex('roots_lost').on('roots').column('root').where(sql.ref('loss'), 'is not', null).execute()
  if (dialect === 'sqlite') await sql`create table changed_roots (root text primary key) without rowid`.execute(db)
  else await addMarksOnPostgres(db)

  for (const [table, columns] of Object.entries(talliedColumns)) {
    const events = { insert: 'insert', update: `update of ${columns}`, delete: 'delete' }
    for (const [name, event] of Object.entries(events)) {
      const row = name === 'delete' ? 'old' : 'new'
      const mark =
        dialect === 'sqlite'
          ? `begin insert into changed_roots values (${row}.root) on conflict do nothing; end`
          : 'execute function mark_root()'
      await sql.raw(`create trigger ${table}_${name}_mark after ${event} on ${table} for each row ${mark}`).execute(db)
    }
  }
  await sql`insert into changed_roots select root from roots union select root from copies`.execute(db)
}

/** A mark is never merged with an earlier one, which might be cleared before the writer commits. So none waits, either. */
async function addMarksOnPostgres(db: Database): Promise<void> {
  await sql`create table changed_roots (root text not null)`.execute(db)
  await createIndexes(db, 'changed_roots', ['root'])
  await sql`create or replace function mark_root() returns trigger language plpgsql set search_path from current as $$
    begin insert into changed_roots values (coalesce(new.root, old.root)); return null; end $$`.execute(db)
}
