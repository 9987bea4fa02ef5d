import type { Database, Dialect } from '../ledger.ts'

export type ServiceTables = Record<never, never>

export async function createServiceTables(_db: Database, _dialect: Dialect): Promise<void> {}
