import type { Database, Dialect } from '../ledger.ts'

export type SetsTables = Record<never, never>

export async function createSetsTables(_db: Database, _dialect: Dialect): Promise<void> {}
