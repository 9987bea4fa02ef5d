import type { JsonSchema } from '../util/json-schema.ts'
import { durationSchema, sizeSchema } from '../util/units.ts'
import type { Provider } from './provider.ts'

export interface ProviderPlace {
  /** The home that the provider is used from, if any. */
  home?: string | undefined
}

export interface ProviderType {
  summary: string
  /** Of one provider's whole configuration, `type` included. */
  schema: JsonSchema
  /** The keys whose values must never be shown. */
  secrets: string[]
  /** Loads the adapter, and contacts nobody. The registry applies the `limits` and `gateway` keys afterwards. */
  create(name: string, config: never, place: ProviderPlace): Promise<Provider>
}

export const textSchema = (description: string): JsonSchema => ({ type: 'string', minLength: 1, description })
export const urlSchema = (description: string): JsonSchema => ({ type: 'string', pattern: '^https?://.', description })

const commonKeys: Record<string, JsonSchema> = {
  url: urlSchema("an http or https URL that replaces all of the provider's hosts"),
  gateway: urlSchema('the http or https URL of a gateway that serves what the provider holds'),
  limits: {
    type: 'object',
    description: "limits that replace those of the provider's smallest plan",
    additionalProperties: false,
    properties: {
      maxCarSize: sizeSchema,
      maxBlockSize: sizeSchema,
      rate: {
        type: 'object',
        description: 'a rate such as { requests: 250, per: 1m }',
        additionalProperties: false,
        required: ['requests', 'per'],
        properties: { requests: { type: 'integer', minimum: 1 }, per: durationSchema },
      },
      concurrency: { type: 'integer', minimum: 1, description: 'the number of uploads at a time' },
      expiresAfter: durationSchema,
    },
  },
  stallTimeout: durationSchema,
  allowInsecure: { type: 'boolean', description: 'true to send credentials over plain http beyond loopback' },
}

interface TypeDefinition extends Omit<ProviderType, 'schema'> {
  /** Its own keys, besides the common ones. */
  keys: Record<string, JsonSchema>
  required?: string[]
}

export function defineType(type: string, { keys, required = [], ...rest }: TypeDefinition): ProviderType {
  const properties = { type: { const: type }, ...keys }
  const schema = {
    type: 'object',
    description: rest.summary,
    additionalProperties: false,
    required: ['type', ...required],
    properties: { ...properties, ...commonKeys, ...keys },
  }
  return { ...rest, schema }
}
