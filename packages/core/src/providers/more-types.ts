import type { JsonSchema } from '../json-schema.ts'
import { sizeSchema } from '../units.ts'
import type {
  ClusterConfig,
  DirectoryConfig,
  FilebaseConfig,
  PsaConfig,
  S3Config,
  StorachaConfig,
} from './more-config.ts'
import { defineType, type ProviderType, textSchema, urlSchema } from './provider-type.ts'

export type MoreProviderConfig =
  S3Config | FilebaseConfig | ClusterConfig | PsaConfig | StorachaConfig | DirectoryConfig

const pathSchema = (description: string): JsonSchema => ({ ...textSchema(description), format: 'path' })
const peersSchema = (description: string): JsonSchema => ({ type: 'integer', minimum: -1, description })

const bucketKeys = {
  bucket: textSchema('the name of the bucket'),
  accessKeyId: textSchema('the id of an access key'),
  secretAccessKey: textSchema('the secret of that access key'),
  partSize: sizeSchema,
}

export const moreTypes: Record<string, ProviderType> = {
  s3: defineType('s3', {
    summary: 'CARs in any S3 bucket, such as at Storj, R2 or MinIO (a cold copy: IPFS cannot read it)',
    keys: {
      ...bucketKeys,
      prefix: textSchema('a folder in the bucket'),
      region: textSchema('the region of the bucket, us-east-1 by default'),
      sessionToken: textSchema('the session token of temporary credentials'),
      pathStyle: { type: 'boolean', description: 'true to put the bucket in the path, false for the host name' },
    },
    required: ['bucket', 'accessKeyId', 'secretAccessKey'],
    secrets: ['secretAccessKey', 'sessionToken'],
    create: async (name, config: S3Config) => (await import('./s3.ts')).createS3(name, config),
  }),
  filebase: defineType('filebase', {
    summary: 'An IPFS bucket at Filebase',
    keys: bucketKeys,
    required: ['bucket', 'accessKeyId', 'secretAccessKey'],
    secrets: ['secretAccessKey'],
    create: async (name, config: FilebaseConfig) => (await import('./filebase.ts')).createFilebase(name, config),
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
    create: async (name, config: ClusterConfig) => (await import('./cluster.ts')).createCluster(name, config),
  }),
  psa: defineType('psa', {
    summary: 'Any service with the Pinning Service API (it fetches from another provider, and takes no uploads)',
    keys: { url: urlSchema('the http or https URL of the API, without /pins'), token: textSchema('an access token') },
    required: ['url', 'token'],
    secrets: ['token'],
    create: async (name, config: PsaConfig) => (await import('./psa.ts')).createPsa(name, config),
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
    create: async (name, config: StorachaConfig) =>
      (await import('./storacha/storacha.ts')).createStoracha(name, config),
  }),
  directory: defineType('directory', {
    summary: 'CARs in a folder on a disk or NAS (a cold copy: IPFS cannot read it)',
    keys: { path: pathSchema('the folder, which must exist') },
    required: ['path'],
    secrets: [],
    create: async (name, config: DirectoryConfig, { home }) =>
      (await import('./directory/directory.ts')).createDirectory(name, config, home),
  }),
}
