import type { Database, Dialect } from '../ledger.ts'

export type StoreTables = Record<never, never>

export async function createStoreTables(_db: Database, _dialect: Dialect): Promise<void> {}
