import type { Dialect as KyselyDialect } from 'kysely'
import { CarpinError } from '../util/errors.ts'
import type { Dialect } from './ledger.ts'
import { upgradedText } from './tables/coordination.ts'

export const postgresSchema = 'carpin'

/** What differs between SQLite and PostgreSQL. */
export interface Engine {
  name: Dialect
  /** Names the database in messages, with no secret. */
  label: string
  dialect: KyselyDialect
  /** Where one writer holds up all others: the same database, for writes that give up after a moment. */
  impatientDialect?: KyselyDialect
  /** Why it was opened only for reading, if it was. */
  readOnly?: CarpinError | undefined
  /** Runs once the format is known to be ours. `upgrade` is given if it is an old one, and must be run. */
  prepare(upgrade?: () => Promise<void>): Promise<void>
  durable(): Promise<void>
}

export function upgradedError(label: string): CarpinError {
  return new CarpinError('newer_format', `Cannot write to the ledger ${label}: ${upgradedText}`)
}
