import type { JsonSchema } from '../json-schema.ts'

export type SetsSettings = Record<never, never>

/** The schema of each top-level key above. */
export const setsSettingsSchema: Record<string, JsonSchema> = {}
