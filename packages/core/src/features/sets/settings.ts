import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { type Duration, durationSchema } from '../../util/units.ts'
import type { SetFormat, SetPolicy } from './types.ts'

export const setFormats: readonly SetFormat[] = ['pins', 'list', 'objects', 'name', 'consortium', 'chain']

export interface SetConfig extends SetPolicy {
  /** A file, a URL, or an `ipfs://`, `ipns://`, `dnslink://` or `ens://` address. */
  source: string
  /** How often a server or worker syncs it. 5m by default. */
  interval?: Duration | undefined
}

export interface SetsSettings {
  sets?: Record<string, SetConfig> | undefined
}

export const policySchemas = {
  to: { type: 'array', items: { type: 'string' }, description: 'the names of the providers to pin at' },
  copies: { type: 'integer', minimum: 1, description: 'how many of those providers should hold a copy' },
  keep: { type: 'integer', minimum: 1, description: 'how many versions of a name pruning leaves' },
}

const setSchema = objectSchema(
  {
    source: {
      type: 'string',
      minLength: 1,
      format: 'path',
      description: 'a file, a URL, or an ipfs://, ipns://, dnslink:// or ens:// address',
    },
    format: { enum: setFormats, description: 'the format, where the source does not tell' },
    ...policySchemas,
    prune: { type: 'boolean', description: 'whether to unpin what the set no longer names' },
    maxDelete: { type: 'integer', minimum: 0, description: 'the most pins that one sync may remove' },
    anchor: { type: 'string', description: "the CID of a signed chain's first receipt" },
    interval: { ...durationSchema, description: 'how often to sync, such as 5m' },
  },
  ['source'],
)

export const setsSettingsSchema: Record<string, JsonSchema> = {
  sets: {
    type: 'object',
    description: 'the sets that a server or worker keeps in sync, by name',
    additionalProperties: setSchema,
  },
}
