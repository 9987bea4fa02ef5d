import type { Context } from '../context.ts'
import { listAudits } from './results.ts'
import type { AuditOperations } from './types.ts'

export type { AuditOperations }

export function auditOperations(context: Context): AuditOperations {
  return {
    audit: async (options = {}) => (await import('./run.ts')).audit(context, options),
    audits: (filter = {}) => listAudits(context.ledger.db, filter.cids),
  }
}
