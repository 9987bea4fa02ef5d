import { sql } from 'kysely'
import { defineTable } from './define.ts'
import type { Database, Dialect } from './schema.ts'

/** What the database itself says to a process of an older format. Such a process shows it as it is. */
export const upgradedText = 'a newer carpin has upgraded it, so restart this process with that version'

export interface CoordinationTables {
  /** Processes that hold locks. Each renews its own row. `format` is the one that it writes. */
  holders: { id: string; machine: string; pid: number; expires_at: number; format: number }
  /** `slot` is empty for the exclusive lock on a name, and unique for each shared one. */
  locks: { id: string; name: string; slot: string; holder: string; format: number }
  /** Requests to remove a root that a process is making. Unlike a lock, one outlasts its holder's lease. */
  removals: { id: string; root: string; holder: string; machine: string; began_at: number }
  /** When each provider's next request may go out: under its rate limit, and after a `Retry-After`. */
  rate_limits: { provider: string; next_at: number; paused_until: number }
  /** One row: the latest time that any process's clock has shown. */
  clock: { seen_at: number }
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

export async function addClock(db: Database): Promise<void> {
  await sql`alter table rate_limits add column paused_until bigint not null default 0`.execute(db)
  await sql`create table clock (seen_at bigint not null)`.execute(db)
  await sql`insert into clock select coalesce(max(at), 0) from
    (select max(created_at) as at from pins union all select max(updated_at) from copies) as times`.execute(db)
}

/** The database refuses a lease or a lock to a process of an older format, even to one that never looks at the format. */
export async function fenceOlderProcesses(db: Database, dialect: Dialect): Promise<void> {
  const isOlder = sql`new.format < (select version from format)`
  const text = sql.lit(upgradedText)
  if (dialect === 'postgres') {
    await sql`create or replace function refuse_older() returns trigger language plpgsql as $$
      begin if ${isOlder} then raise exception ${text}; end if; return new; end $$`.execute(db)
  }
  const action =
    dialect === 'postgres'
      ? sql`execute function refuse_older()`
      : sql`when ${isOlder} begin select raise(abort, ${text}); end`
  for (const table of ['holders', 'locks']) {
    await sql`alter table ${sql.id(table)} add column format integer not null default 1`.execute(db)
    for (const event of ['insert', 'update']) {
      await sql`create trigger ${sql.id(`${table}_${event}_fence`)} before ${sql.raw(event)} on ${sql.id(table)}
        for each row ${action}`.execute(db)
    }
  }
}

export async function addRemovals(db: Database): Promise<void> {
  const columns = { root: 'text', id: 'text', holder: 'text', machine: 'text', began_at: 'bigint' } as const
  await defineTable(db, 'removals', ['root', 'id'], columns).execute()
}
