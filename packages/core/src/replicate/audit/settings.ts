import type { JsonSchema } from '../../json-schema.ts'

export type AuditSettings = Record<never, never>

/** The schema of each top-level key above. */
export const auditSettingsSchema: Record<string, JsonSchema> = {}
