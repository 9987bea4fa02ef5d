import type { ExtractLimits } from '../format/unixfs/types.ts'
import { type JsonSchema, objectSchema } from '../util/json-schema.ts'
import { type Duration, durationSchema, parseDuration, parseSize, type Size, sizeSchema } from '../util/units.ts'
import type { NetworkSettings } from './network/types.ts'
import { defaultGateways, defaultRouters } from './public-services.ts'

export interface RetrievalSettings {
  /** Origins, or templates in which `%s` stands for the CID. Three public gateways by default; an empty list for none. */
  gateways?: string[] | undefined
  /** Services that say who holds a CID, by `/routing/v1`. Two public ones by default, and none once `gateways` is set. */
  routers?: string[] | undefined
  retrieval?:
    | {
        /** A source that sends nothing for this long has failed. 30s by default. */
        stallTimeout?: Duration | undefined
        /** After this long without the next block, another source is asked too. 1s by default. */
        hedgeDelay?: Duration | undefined
        /** How long one read waits on gateways that answer 429 or 202, when no other has the content. 2m by default. */
        maxWait?: Duration | undefined
        /** The most that one answer may bring which nothing has yet tied to the CID: plain bytes, or blocks out of order. 4GiB by default. */
        maxUnproven?: Size | undefined
        /** Lets `get` and `extract` pass on a gateway's plain bytes when nothing can prove them. Pins are always verified. */
        allowUnverified?: boolean | undefined
        /** The name of a Kubo provider that searches the IPFS network for what no other source gives. */
        lastResort?: string | undefined
        limits?: ExtractLimits | undefined
      }
    | undefined
}

export function networkSettings({ gateways, routers, retrieval = {} }: RetrievalSettings): NetworkSettings {
  return {
    gateways: gateways ?? defaultGateways,
    // Whoever chose their gateways may have done so to keep their CIDs from public hosts.
    routers: routers ?? (gateways ? [] : defaultRouters),
    lastResort: retrieval.lastResort,
    stallMs: parseDuration(retrieval.stallTimeout ?? '30s'),
    hedgeMs: parseDuration(retrieval.hedgeDelay ?? '1s'),
    maxWaitMs: parseDuration(retrieval.maxWait ?? '2m'),
    maxUnproven: parseSize(retrieval.maxUnproven ?? '4GiB'),
  }
}

const httpUrl = '^[hH][tT][tT][pP][sS]?://\\S+$'

/** The schema of each top-level key above. */
export const retrievalSettingsSchema: Record<string, JsonSchema> = {
  gateways: {
    type: 'array',
    description: 'the gateways to read through, in order of preference',
    items: {
      type: 'string',
      pattern: httpUrl,
      description: 'an origin such as https://ipfs.filebase.io, or a template such as https://example.org/ipfs/%s',
    },
  },
  routers: {
    type: 'array',
    description: 'the routers to ask who holds a CID, in order of preference',
    items: { type: 'string', pattern: httpUrl, description: 'an origin such as https://delegated-ipfs.dev' },
  },
  retrieval: {
    description: 'how content is read from gateways and providers',
    ...objectSchema({
      stallTimeout: { ...durationSchema, description: 'how long a source may send nothing, such as 30s' },
      hedgeDelay: { ...durationSchema, description: 'how long to wait before asking a second source, such as 1s' },
      maxWait: { ...durationSchema, description: 'how long to wait on gateways that answer 429 or 202, such as 2m' },
      maxUnproven: { ...sizeSchema, description: 'the most plain or out-of-order bytes in one answer, such as 4GiB' },
      allowUnverified: { type: 'boolean', description: 'whether get may pass on plain bytes that cannot be verified' },
      lastResort: { type: 'string', description: 'a Kubo provider that searches the network for what no source gives' },
      limits: {
        description: 'the most that one DAG may expand to when it is read or extracted',
        ...objectSchema({
          maxSize: sizeSchema,
          maxEntries: { type: 'integer', minimum: 1, description: 'a number of files, folders and symlinks' },
          maxDepth: { type: 'integer', minimum: 1, description: 'a number of nested folders' },
        }),
      },
    }),
  },
}
