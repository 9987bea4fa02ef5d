import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { type Duration, durationSchema, type Size, sizeSchema } from '../../util/units.ts'

export interface ServiceSettings {
  /** Is told of every pin that is not a token's. `secret` is `whsec_` and at least 24 bytes in base64. */
  webhook?: { url: string; secret: string } | undefined
  service?:
    | {
        /** Seals callers' URLs in the ledger, and derives webhook secrets. `service.key` in the home by default. */
        key?: string | undefined
        /** Private addresses or CIDR ranges that callers' URLs and origins may name. */
        allowAddresses?: string[] | undefined
        /** The multiaddrs that pin requests are answered with. Those of the Kubo providers by default. */
        delegates?: string[] | undefined
        /** For each URL of an archive job. 4GiB and 1h by default. */
        downloads?: { maxSize?: Size | undefined; timeout?: Duration | undefined } | undefined
        /** 10s for an answer, and 20 tries that are from 5s to 6h apart, by default. */
        webhooks?:
          | {
              timeout?: Duration | undefined
              attempts?: number | undefined
              minDelay?: Duration | undefined
              maxDelay?: Duration | undefined
              /** Events that may wait for one webhook. 10,000 by default. */
              maxWaiting?: number | undefined
            }
          | undefined
      }
    | undefined
}

const count = (description: string): JsonSchema => ({ type: 'integer', minimum: 1, description })

/** The schema of each top-level key above. */
export const serviceSettingsSchema: Record<string, JsonSchema> = {
  webhook: {
    ...objectSchema({
      url: { type: 'string', pattern: '^https?://[^/\\s]', description: 'an http or https URL' },
      secret: {
        type: 'string',
        pattern: '^whsec_[A-Za-z0-9+/]{32,}={0,2}$',
        description: 'whsec_ followed by what "openssl rand -base64 32" prints',
      },
    }),
    required: ['url', 'secret'],
    description: "where to post what becomes of your own pins and the sets'",
  },
  service: {
    ...objectSchema({
      key: { type: 'string', minLength: 32, description: 'a random secret of at least 32 characters' },
      allowAddresses: {
        type: 'array',
        description: "the private addresses that callers' URLs and origins may name",
        items: {
          type: 'string',
          pattern: '^[0-9a-fA-F:.]+(/\\d{1,3})?$',
          description: 'an IP address or range, such as 10.0.0.0/8',
        },
      },
      delegates: {
        type: 'array',
        minItems: 1,
        maxItems: 20,
        description: 'the multiaddrs that clients are told to connect to',
        items: { type: 'string', pattern: '^(/\\S+)?/p2p/\\w+$', description: 'a multiaddr that ends in /p2p/PEER' },
      },
      downloads: {
        ...objectSchema({ maxSize: sizeSchema, timeout: durationSchema }),
        description: 'the most that one URL of an archive job may take',
      },
      webhooks: {
        ...objectSchema({
          timeout: durationSchema,
          attempts: count('a number of tries for each event'),
          minDelay: durationSchema,
          maxDelay: durationSchema,
          maxWaiting: count('a number of events that may wait for one webhook'),
        }),
        description: 'how webhooks are delivered',
      },
    }),
    description: 'the pinning service: pin requests, archive jobs and webhooks',
  },
}
