export type { AuditOptions, AuditSummary, CopyAudit, RootAudit, Verdict } from './types.ts'
