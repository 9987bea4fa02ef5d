import type { Dialect as KyselyDialect } from 'kysely'
import type { Dialect } from './ledger.ts'

export const postgresSchema = 'carpin'

/** What differs between SQLite and PostgreSQL. */
export interface Engine {
  name: Dialect
  /** Names the database in messages, with no secret. */
  label: string
  dialect: KyselyDialect
  /** Runs once the format is known to be ours, before the first write. */
  prepare(): Promise<void>
  durable(): Promise<void>
}
