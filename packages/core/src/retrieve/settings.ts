import type { JsonSchema } from '../json-schema.ts'

export type RetrievalSettings = Record<never, never>

/** The schema of each top-level key above. */
export const retrievalSettingsSchema: Record<string, JsonSchema> = {}
