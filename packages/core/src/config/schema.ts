import { announceSettingsSchema } from '../features/announce/settings.ts'
import { auditSettingsSchema } from '../features/audit/settings.ts'
import { keySettingsSchema } from '../features/keys.ts'
import { namesSettingsSchema } from '../features/names/settings.ts'
import { anyPublishersSchema, publishersSchemaFor } from '../features/publish/settings.ts'
import { serviceSettingsSchema } from '../features/service/settings.ts'
import { setsSettingsSchema } from '../features/sets/settings.ts'
import { profileNames } from '../format/unixfs/write/profiles.ts'
import { replicationSettingsSchema } from '../pins/settings.ts'
import { providerTypes, schemaOf, typeNamed } from '../providers/adapters/registry.ts'
import { retrievalSettingsSchema } from '../read/settings.ts'
import { storeSettingsSchema } from '../store/settings.ts'
import { isRecord, propertiesOf } from '../util/documents/problem.ts'
import { type JsonSchema, objectSchema } from '../util/json-schema.ts'

export const providerName: JsonSchema = {
  type: 'string',
  pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$',
  description: 'a name of up to 64 letters, digits, dots, dashes and underscores',
}

const anyProvider: JsonSchema = {
  type: 'object',
  description: 'a provider, such as { type: kubo, url: "http://127.0.0.1:5001" }',
  required: ['type'],
  properties: { type: { enum: Object.keys(providerTypes) } },
}

function providerSchema(settings: unknown): JsonSchema {
  if (!isRecord(settings)) return anyProvider
  const type = typeNamed(settings.type)
  return type ? schemaOf(type, settings) : anyProvider
}

function withProviders(
  providers: JsonSchema,
  publishers: JsonSchema,
  sections: Record<string, JsonSchema>,
): JsonSchema {
  return objectSchema({
    $schema: { type: 'string', description: "this schema's location, for editors" },
    home: { type: 'string', minLength: 1, format: 'path', description: 'the folder for the store and the ledger' },
    databaseUrl: { type: 'string', pattern: '^postgres(ql)?://', description: 'a postgres:// URL, for a fleet' },
    profile: {
      enum: [...profileNames],
      description: 'how files become a DAG',
    },
    providers: { type: 'object', description: 'providers by name', propertyNames: providerName, ...providers },
    publishers: { type: 'object', description: 'publishers by name', propertyNames: providerName, ...publishers },
    ...storeSettingsSchema,
    ...retrievalSettingsSchema,
    ...replicationSettingsSchema,
    ...auditSettingsSchema,
    ...setsSettingsSchema,
    ...namesSettingsSchema,
    ...announceSettingsSchema,
    ...keySettingsSchema,
    ...serviceSettingsSchema,
    server: { type: 'object', description: "the server's settings" },
    ...sections,
  })
}

/** The schema for these very settings: each provider gets its own type's, which makes for plain errors. */
export function schemaFor(settings: unknown, sections: Record<string, JsonSchema> = {}): JsonSchema {
  const providers = isRecord(settings) && isRecord(settings.providers) ? Object.entries(settings.providers) : []
  const properties = providers.map(([name, provider]) => [name, providerSchema(provider)])
  const publishers = publishersSchemaFor(isRecord(settings) ? settings.publishers : undefined)
  return withProviders({ properties: Object.fromEntries(properties) }, publishers, sections)
}

/** The schema of any configuration file, for editors. */
export function configSchema(sections: Record<string, JsonSchema> = {}): JsonSchema {
  const allOf = Object.keys(providerTypes).map((type) => ({
    if: { required: ['type'], properties: { type: { const: type } } },
    // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
    then: providerTypes[type]?.schema,
  }))
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: "carpin's configuration",
    ...withProviders({ additionalProperties: { ...anyProvider, allOf } }, anyPublishersSchema(), sections),
  }
}

/** The schema of a key or an item within `schema`. Alternatives are searched for the first that has one. */
export function childSchema(schema: JsonSchema, key: string | number): JsonSchema | undefined {
  const properties = propertiesOf(schema)
  const named = Object.hasOwn(properties, key) ? properties[key] : schema.additionalProperties
  const child = typeof key === 'number' ? schema.items : named
  if (isRecord(child)) return child
  const alternatives = (schema.anyOf ?? schema.oneOf ?? []) as JsonSchema[]
  return alternatives.map((alternative) => childSchema(alternative, key)).find(Boolean)
}
