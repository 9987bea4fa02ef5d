import type { JsonSchema } from '../json-schema.ts'

export type ServiceSettings = Record<never, never>

/** The schema of each top-level key above. */
export const serviceSettingsSchema: Record<string, JsonSchema> = {}
