import { CarpinError } from '../../util/errors.ts'
import type { JsonSchema } from '../../util/json-schema.ts'
import { durationSchema, parseDuration, parseSize, sizeSchema } from '../../util/units.ts'
import type { Provider, ProviderLimits } from '../provider.ts'
import type { CommonProviderConfig, ProviderConfig } from './config.ts'

interface ProviderType<Config = never> {
  summary: string
  /** Of one provider's whole configuration, `type` included. */
  schema: JsonSchema
  /** For a type that has several forms: the stricter schema of the one that these settings take. */
  formOf?(settings: object): JsonSchema
  /** The keys whose values must never be shown. */
  secrets: string[]
  /** Loads the adapter, and contacts nobody. `createProvider` applies the `limits` and `gateway` keys afterwards. */
  create(name: string, config: Config, home: string | undefined): Promise<Provider>
}

const textSchema = (description: string): JsonSchema => ({ type: 'string', minLength: 1, description })
const urlSchema = (description: string): JsonSchema => ({ type: 'string', pattern: '^https?://.', description })
const pathSchema = (description: string): JsonSchema => ({ ...textSchema(description), format: 'path' })
const peersSchema = (description: string): JsonSchema => ({ type: 'integer', minimum: -1, description })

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
  preferPinByCid: {
    type: 'boolean',
    description: 'true to have it fetch content from another provider, in place of an upload',
  },
  stallTimeout: durationSchema,
  allowInsecure: { type: 'boolean', description: 'true to send credentials over plain http beyond loopback' },
}

interface TypeDefinition<Type> extends Omit<ProviderType<Extract<ProviderConfig, { type: Type }>>, 'schema'> {
  /** Its own keys, besides the common ones. */
  keys: Record<string, JsonSchema>
  required?: string[]
}

function typeSchema(type: string, keys: Record<string, JsonSchema>, required: string[]): JsonSchema {
  return {
    type: 'object',
    additionalProperties: false,
    required: ['type', ...required],
    properties: { type: { const: type }, ...keys, ...commonKeys, ...keys },
  }
}

function defineType<Type extends string>(type: Type, definition: TypeDefinition<Type>): ProviderType {
  const { keys, required = [], ...rest } = definition
  return { ...rest, schema: { ...typeSchema(type, keys, required), description: rest.summary } }
}

const bucketKeys = {
  bucket: textSchema('the name of the bucket'),
  accessKeyId: textSchema('the id of an access key'),
  secretAccessKey: textSchema('the secret of that access key'),
}

const s3Keys = {
  prefix: textSchema('a folder in the bucket'),
  region: textSchema('the region of the bucket, us-east-1 by default'),
  sessionToken: textSchema('the session token of temporary credentials'),
  pathStyle: { type: 'boolean', description: 'true to put the bucket in the path, false for the host name' },
}

const servedKeys = {
  publicUrl: urlSchema('the https URL at which the folder or bucket is served'),
  key: textSchema('the key that signs its announcements'),
}
const staticFolderKeys = { path: pathSchema('a folder, which must exist, in place of a bucket'), ...servedKeys }
const staticBucketKeys = {
  ...bucketKeys,
  bucket: textSchema('the name of the bucket; for a folder, give path'),
  ...s3Keys,
  ...servedKeys,
}

export const providerTypes: Record<string, ProviderType> = {
  pinata: defineType('pinata', {
    summary: 'Pinata, on a free or a paid plan',
    keys: {
      token: textSchema('the JWT of a Pinata API key'),
      gatewayToken: textSchema('the access token of a dedicated gateway'),
      group: textSchema('the id of the group that uploads go in'),
      partSize: sizeSchema,
    },
    required: ['token'],
    secrets: ['token', 'gatewayToken'],
    create: async (name, config, home) => (await import('./pinata.ts')).createPinata(name, config, home),
  }),
  storj: defineType('storj', {
    summary: "Storj's IPFS pinning proxy (the hosted beta may be gone; for Storj's lasting storage, use the type s3)",
    keys: { username: textSchema('the user name of the account'), password: textSchema('the password of the account') },
    required: ['username', 'password'],
    secrets: ['password'],
    create: async (name, config) => (await import('./storj.ts')).createStorj(name, config),
  }),
  web3storage: defineType('web3storage', {
    summary: 'A service with the token API of web3.storage (the hosted one takes no more uploads)',
    keys: { token: textSchema('an API token'), partSize: sizeSchema },
    required: ['token'],
    secrets: ['token'],
    create: async (name, config) => (await import('./web3storage.ts')).createWeb3Storage(name, config),
  }),
  pinion: defineType('pinion', {
    summary: 'Pinion',
    keys: { token: textSchema('a Pinion API token') },
    required: ['token'],
    secrets: ['token'],
    create: async (name, config) => (await import('./pinion.ts')).createPinion(name, config),
  }),
  lighthouse: defineType('lighthouse', {
    summary: 'Lighthouse',
    keys: { token: textSchema('a Lighthouse API key') },
    required: ['token'],
    secrets: ['token'],
    create: async (name, config) => (await import('./lighthouse.ts')).createLighthouse(name, config),
  }),
  fula: defineType('fula', {
    summary: 'Fula, by Functionland',
    keys: { token: textSchema('a Fula API key') },
    required: ['token'],
    secrets: ['token'],
    create: async (name, config) => (await import('./fula.ts')).createFula(name, config),
  }),
  kubo: defineType('kubo', {
    summary: 'A Kubo node, through its RPC API',
    keys: {
      token: textSchema('a bearer token, if the RPC API asks for one'),
      username: textSchema('a user name, if the RPC API asks for basic authentication'),
      password: textSchema('the password that goes with username'),
    },
    secrets: ['token', 'password'],
    create: async (name, config) => (await import('./kubo.ts')).createKubo(name, config),
  }),
  s3: defineType('s3', {
    summary: 'CARs in any S3 bucket, such as at Storj, R2 or MinIO (a cold copy: IPFS cannot read it)',
    keys: { ...bucketKeys, partSize: sizeSchema, ...s3Keys },
    required: ['bucket', 'accessKeyId', 'secretAccessKey'],
    secrets: ['secretAccessKey', 'sessionToken'],
    create: async (name, config) => (await import('./s3.ts')).createS3(name, config),
  }),
  filebase: defineType('filebase', {
    summary: 'An IPFS bucket at Filebase',
    keys: { ...bucketKeys, partSize: sizeSchema },
    required: ['bucket', 'accessKeyId', 'secretAccessKey'],
    secrets: ['secretAccessKey'],
    create: async (name, config) => (await import('./filebase.ts')).createFilebase(name, config),
  }),
  cluster: defineType('cluster', {
    summary: 'An IPFS Cluster, through its REST API',
    keys: {
      token: textSchema('a JWT, if the REST API asks for one'),
      username: textSchema('a user name, if the REST API asks for basic authentication'),
      password: textSchema('the password that goes with username'),
      replicationMin: peersSchema('the fewest peers that must hold each pin, or -1 for all'),
      replicationMax: peersSchema('the most peers that may hold each pin, or -1 for all'),
      ipfsUrl: urlSchema("the http or https URL of a peer's IPFS proxy or Kubo RPC API, to read content back"),
    },
    secrets: ['token', 'password'],
    create: async (name, config) => (await import('./cluster.ts')).createCluster(name, config),
  }),
  psa: defineType('psa', {
    summary: 'Any service with the Pinning Service API (it fetches from another provider, and takes no uploads)',
    keys: { url: urlSchema('the http or https URL of the API, without /pins'), token: textSchema('an access token') },
    required: ['url', 'token'],
    secrets: ['token'],
    create: async (name, config) => (await import('./psa.ts')).createPsa(name, config),
  }),
  storacha: defineType('storacha', {
    summary: "A service with Storacha's UCAN API (the hosted one takes no more uploads)",
    keys: {
      agentKey: textSchema('the ed25519 private key of an agent, which starts with Mg'),
      delegationFile: pathSchema('a file that holds a delegation of a space to that agent'),
      delegation: textSchema('that delegation in base64, in place of delegationFile'),
      serviceDid: { type: 'string', pattern: '^did:[a-z]+:.', description: 'a DID such as did:web:up.example.com' },
      partSize: sizeSchema,
      filecoin: { type: 'boolean', description: 'false to offer no shard to Filecoin, which saves hashing each again' },
    },
    required: ['agentKey'],
    secrets: ['agentKey', 'delegation'],
    create: async (name, config) => (await import('./storacha.ts')).createStoracha(name, config),
  }),
  directory: defineType('directory', {
    summary: 'CARs in a folder on a disk or NAS (a cold copy: IPFS cannot read it)',
    keys: { path: pathSchema('the folder, which must exist') },
    required: ['path'],
    secrets: [],
    create: async (name, config, home) => (await import('./directory.ts')).createDirectory(name, config, home),
  }),
  static: defineType('static', {
    summary: 'One file for each block, in a folder or an S3 bucket (with a publicUrl, IPFS can read it)',
    keys: { ...staticFolderKeys, ...staticBucketKeys },
    formOf: (settings) =>
      Reflect.get(settings, 'path') === undefined
        ? typeSchema('static', staticBucketKeys, ['bucket', 'accessKeyId', 'secretAccessKey'])
        : typeSchema('static', staticFolderKeys, ['path']),
    secrets: ['secretAccessKey', 'sessionToken', 'key'],
    create: async (name, config, home) => (await import('./static.ts')).createStatic(name, config, home),
  }),
}

export const typeNamed = (type: unknown): ProviderType | undefined =>
  typeof type === 'string' && Object.hasOwn(providerTypes, type) ? providerTypes[type] : undefined

export const schemaOf = (type: ProviderType, settings: object): JsonSchema => type.formOf?.(settings) ?? type.schema

function withOverrides(
  limits: ProviderLimits | undefined,
  { limits: given = {}, url }: CommonProviderConfig,
): ProviderLimits {
  const merged = { ...limits }
  // The default rate is that of a hosted plan. Another server has its own, and says so with a 429.
  if (url) merged.rate = undefined
  if (given.maxCarSize !== undefined) merged.maxCarSize = parseSize(given.maxCarSize) || undefined
  if (given.maxBlockSize !== undefined) merged.maxBlockSize = parseSize(given.maxBlockSize) || undefined
  if (given.expiresAfter !== undefined) merged.expiresAfterMs = parseDuration(given.expiresAfter) || undefined
  if (given.rate) merged.rate = { requests: given.rate.requests, perMs: parseDuration(given.rate.per) }
  if (given.concurrency) merged.concurrency = given.concurrency
  return merged
}

/** Loads the adapter on use, and contacts nobody. */
export async function createProvider(
  name: string,
  config: ProviderConfig,
  { home }: { home?: string } = {},
): Promise<Provider> {
  const type = typeNamed(config.type)
  if (!type) {
    throw new CarpinError('invalid_config', `Provider ${name} has the unknown type ${JSON.stringify(config.type)}`, {
      hint: `The types are ${Object.keys(providerTypes).join(', ')}.`,
    })
  }
  const missing = (schemaOf(type, config).required as string[]).find((key) => !Reflect.get(config, key))
  if (missing) {
    throw new CarpinError('invalid_config', `Provider ${name} has no ${missing}`, {
      hint: `Set providers.${name}.${missing}. If it comes from a variable, check that the variable is set.`,
    })
  }
  const provider = await type.create(name, config as never, home)
  const common: CommonProviderConfig = config
  if (common.preferPinByCid && !provider.pinByCid) {
    throw new CarpinError('invalid_config', `Provider ${name} is of the type ${config.type}, which cannot pin by CID`, {
      hint: `Remove providers.${name}.preferPinByCid.`,
    })
  }
  const gateway = common.gateway ? { ...provider.gateway, url: common.gateway } : provider.gateway
  return {
    ...provider,
    type: config.type,
    preferPinByCid: common.preferPinByCid,
    limits: withOverrides(provider.limits, common),
    gateway: gateway && { ...gateway, allowInsecure: common.allowInsecure },
  }
}
