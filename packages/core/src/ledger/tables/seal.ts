import type { Database, Dialect } from '../ledger.ts'

export type SealTables = Record<never, never>

export async function createSealTables(_db: Database, _dialect: Dialect): Promise<void> {}
