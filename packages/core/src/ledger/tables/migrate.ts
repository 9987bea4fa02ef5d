import type { Database, Dialect } from '../ledger.ts'

export type MigrateTables = Record<never, never>

export async function createMigrateTables(_db: Database, _dialect: Dialect): Promise<void> {}
