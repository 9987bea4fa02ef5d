export { defaultSample as defaultAuditSample } from './settings.ts'
export type { AuditOptions, AuditSummary, CopyAudit, RootAudit, Verdict } from './types.ts'
