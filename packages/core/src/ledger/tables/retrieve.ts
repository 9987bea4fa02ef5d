import type { Database, Dialect } from '../ledger.ts'

export type RetrieveTables = Record<never, never>

export async function createRetrieveTables(_db: Database, _dialect: Dialect): Promise<void> {}
