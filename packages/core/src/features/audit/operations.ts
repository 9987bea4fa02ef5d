import type { Context } from '../context.ts'
import { auditChore } from './chore.ts'
import { listAudits } from './results.ts'
import type { AuditOperations } from './types.ts'

export type { AuditOperations }

export function auditOperations(context: Context): AuditOperations {
  context.chores.add(auditChore(context))
  return {
    audit: async (options = {}) => (await import('./run.ts')).audit(context, options),
    audits: (filter = {}) => listAudits(context.ledger.db, filter.cids),
  }
}
