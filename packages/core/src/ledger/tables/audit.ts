import type { Database, Dialect } from '../ledger.ts'

export type AuditTables = Record<never, never>

export async function createAuditTables(_db: Database, _dialect: Dialect): Promise<void> {}
