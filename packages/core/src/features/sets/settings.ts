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
  names?:
    | {
        /** Addresses such as `1.1.1.1` or `10.0.0.2:5353`, for DNSLink. The system's by default. */
        dnsServers?: string[] | undefined
        /** An Ethereum JSON-RPC URL, for ENS. */
        ethereumRpc?: string | undefined
        /** The ENS registry's address, for a chain where it is not the usual one. */
        ensRegistry?: string | undefined
        /** How long one lookup may take. 20s by default. */
        timeout?: Duration | undefined
      }
    | undefined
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

/** The schema of each top-level key above. */
export const setsSettingsSchema: Record<string, JsonSchema> = {
  sets: {
    type: 'object',
    description: 'the sets that a server or worker keeps in sync, by name',
    additionalProperties: setSchema,
  },
  names: {
    description: 'how IPNS, DNSLink and ENS names are resolved',
    ...objectSchema({
      dnsServers: {
        type: 'array',
        minItems: 1,
        description: "the DNS servers to ask in place of the system's",
        items: { type: 'string', description: 'an IP address, with or without a port' },
      },
      ethereumRpc: { type: 'string', pattern: '^https?://\\S+$', description: 'an Ethereum JSON-RPC URL' },
      ensRegistry: { type: 'string', pattern: '^0x[0-9a-fA-F]{40}$', description: "the ENS registry's address" },
      timeout: { ...durationSchema, description: 'how long one lookup may take, such as 20s' },
    }),
  },
}
