import { sql } from 'kysely'
import type { Database, Dialect } from './ledger.ts'

/** Makes transactions that name the same subject take turns. On SQLite they all do already. */
export async function serialize(transaction: Database, dialect: Dialect, subject: string): Promise<void> {
  if (dialect === 'postgres') {
    await sql`select pg_advisory_xact_lock(hashtextextended(${subject}, 0))`.execute(transaction)
  }
}
