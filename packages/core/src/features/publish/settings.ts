import { isRecord } from '../../util/documents/problem.ts'
import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { type Duration, durationSchema } from '../../util/units.ts'
import type { Context } from '../context.ts'
import type { KeySettings } from '../keys.ts'
import type { NamesSettings } from '../names/settings.ts'

export interface IpnsPublisherConfig {
  type: 'ipns'
  /** An Ed25519 private key in PEM, which decides the name. Without it, one is made in the home. */
  key?: string | undefined
  /** How long readers may cache the record. 5m by default. */
  ttl?: Duration | undefined
  /** How long its signature holds. 30d by default. */
  lifetime?: Duration | undefined
}

export interface DnslinkPublisherConfig {
  type: 'dnslink'
  domain: string
  /** How long readers may cache the record. That of the record there is by default, or else 5m. */
  ttl?: Duration | undefined
  /** Without it, the record is given to be set by hand. */
  cloudflare?:
    | {
        token: string
        /** The zone's id. It is looked up by default, for which the token must be allowed to read zones. */
        zone?: string | undefined
        /** Replaces `https://api.cloudflare.com/client/v4`. */
        url?: string | undefined
      }
    | undefined
}

export interface EnsPublisherConfig {
  type: 'ens'
  /** Such as `example.eth`. */
  name: string
}

export type PublisherConfig = IpnsPublisherConfig | DnslinkPublisherConfig | EnsPublisherConfig

export interface PublishSettings {
  /** The names that can be pointed at content. */
  publishers?: Record<string, PublisherConfig> | undefined
}

export type PublishContext = Context<PublishSettings & KeySettings & NamesSettings>

const text = (description: string): JsonSchema => ({ type: 'string', minLength: 1, description })
const domain = (description: string): JsonSchema => ({
  type: 'string',
  pattern: '^[^\\s/:.]+(\\.[^\\s/:.]+)+\\.?$',
  description,
})
const ttl = { ...durationSchema, description: 'how long readers may cache the record, such as 5m' }

const typeSchemas = new Map<unknown, JsonSchema>([
  [
    'ipns',
    objectSchema({
      type: { const: 'ipns' },
      key: text('the key that signs its records'),
      ttl,
      lifetime: { ...durationSchema, description: "how long a record's signature holds, such as 30d" },
    }),
  ],
  [
    'dnslink',
    objectSchema(
      {
        type: { const: 'dnslink' },
        domain: domain('a domain such as example.org'),
        ttl,
        cloudflare: objectSchema(
          {
            token: text('an API token that may edit DNS'),
            zone: { type: 'string', pattern: '^[0-9a-f]{32}$', description: "the zone's id, of 32 hex digits" },
            url: { type: 'string', pattern: '^https?://\\S+$', description: 'the URL of the API, up to /client/v4' },
          },
          ['token'],
        ),
      },
      ['domain'],
    ),
  ],
  ['ens', objectSchema({ type: { const: 'ens' }, name: domain('an ENS name such as example.eth') }, ['name'])],
])

const anyPublisher: JsonSchema = {
  type: 'object',
  description: 'a publisher, such as { type: ipns }',
  required: ['type'],
  properties: { type: { enum: [...typeSchemas.keys()] } },
}

/** The keys of the schema of `publishers`, for any file. */
export function anyPublishersSchema(): JsonSchema {
  const allOf = [...typeSchemas].map(([type, schema]) => ({
    if: { required: ['type'], properties: { type: { const: type } } },
    // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
    then: schema,
  }))
  return { additionalProperties: { ...anyPublisher, allOf } }
}

/** The same for these very publishers. Each gets its own type's, which makes for plain errors. */
export function publishersSchemaFor(publishers: unknown): JsonSchema {
  const schemas = Object.entries(isRecord(publishers) ? publishers : {}).map(([name, settings]) => [
    name,
    (isRecord(settings) && typeSchemas.get(settings.type)) || anyPublisher,
  ])
  return { properties: Object.fromEntries(schemas) }
}
