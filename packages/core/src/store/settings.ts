import type { JsonSchema } from '../json-schema.ts'

export type StoreSettings = Record<never, never>

/** The schema of each top-level key above. */
export const storeSettingsSchema: Record<string, JsonSchema> = {}
