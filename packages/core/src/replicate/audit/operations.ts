import type { Context } from '../../context.ts'

export type AuditOperations = Record<never, never>

export function auditOperations(_context: Context): AuditOperations {
  return {}
}
