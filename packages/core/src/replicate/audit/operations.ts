import type { Context } from '../../context.ts'
import { listAudits } from './results.ts'
import type { AuditOperations } from './types.ts'

export type { AuditOperations }

export function auditOperations(context: Context): AuditOperations {
  return {
    audits: (filter?: { cids?: string[] }) => listAudits(context.ledger.db, filter?.cids),
  } as unknown as AuditOperations
}
