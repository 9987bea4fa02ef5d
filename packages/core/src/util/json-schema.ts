export type JsonSchema = Readonly<Record<string, unknown>>

/** An object that allows only the given keys. */
export function objectSchema(properties: Record<string, JsonSchema>, required: string[] = []): JsonSchema {
  return { type: 'object', properties, required, additionalProperties: false }
}
