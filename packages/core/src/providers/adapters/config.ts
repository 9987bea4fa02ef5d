import type { Duration, Size } from '../../util/units.ts'

/** The keys that every type of provider takes. */
export interface CommonProviderConfig {
  /** Replaces all of the provider's hosts, its default gateway included. */
  url?: string | undefined
  /** A gateway that serves what it holds: an origin, or a template with `%s`. */
  gateway?: string | undefined
  /** Replaces the limits of the provider's smallest plan. */
  limits?:
    | {
        maxCarSize?: Size | undefined
        maxBlockSize?: Size | undefined
        rate?: { requests: number; per: Duration } | undefined
        concurrency?: number | undefined
        /** 0 where pins do not expire. */
        expiresAfter?: Duration | undefined
      }
    | undefined
  /** Has it fetch the content, and not be sent it, while another provider serves it. */
  preferPinByCid?: boolean | undefined
  stallTimeout?: Duration | undefined
  /** Lets credentials go over plain http beyond loopback. */
  allowInsecure?: boolean | undefined
}

export interface KuboConfig extends CommonProviderConfig {
  type: 'kubo'
  token?: string | undefined
  username?: string | undefined
  password?: string | undefined
}

export interface PinataConfig extends CommonProviderConfig {
  type: 'pinata'
  token: string
  gatewayToken?: string | undefined
  group?: string | undefined
  partSize?: Size | undefined
}

export interface PinionConfig extends CommonProviderConfig {
  type: 'pinion'
  token: string
}

export interface LighthouseConfig extends CommonProviderConfig {
  type: 'lighthouse'
  token: string
}

export interface FulaConfig extends CommonProviderConfig {
  type: 'fula'
  token: string
}

export interface StorjConfig extends CommonProviderConfig {
  type: 'storj'
  username: string
  password: string
}

export interface Web3StorageConfig extends CommonProviderConfig {
  type: 'web3storage'
  token: string
  partSize?: Size | undefined
}

export interface S3Config extends CommonProviderConfig {
  type: 's3'
  bucket: string
  prefix?: string | undefined
  region?: string | undefined
  accessKeyId: string
  secretAccessKey: string
  sessionToken?: string | undefined
  pathStyle?: boolean | undefined
  partSize?: Size | undefined
}

export interface FilebaseConfig extends CommonProviderConfig {
  type: 'filebase'
  bucket: string
  accessKeyId: string
  secretAccessKey: string
  partSize?: Size | undefined
}

export interface ClusterConfig extends CommonProviderConfig {
  type: 'cluster'
  token?: string | undefined
  username?: string | undefined
  password?: string | undefined
  replicationMin?: number | undefined
  replicationMax?: number | undefined
  /** The RPC API of a peer's Kubo, or the cluster's proxy for it. The REST API cannot read content back. */
  ipfsUrl?: string | undefined
}

export interface PsaConfig extends CommonProviderConfig {
  type: 'psa'
  url: string
  token: string
}

export interface StorachaConfig extends CommonProviderConfig {
  type: 'storacha'
  agentKey: string
  /** In base64. Give this or `delegationFile`. */
  delegation?: string | undefined
  delegationFile?: string | undefined
  serviceDid?: string | undefined
  partSize?: Size | undefined
  filecoin?: boolean | undefined
}

export interface DirectoryConfig extends CommonProviderConfig {
  type: 'directory'
  path: string
}

/** It has either a `path` or the keys of a bucket. */
export interface StaticConfig extends Partial<Omit<S3Config, 'type' | 'partSize'>> {
  type: 'static'
  path?: string | undefined
  /** Where the folder or bucket is served. Without it, it is a cold copy. */
  publicUrl?: string | undefined
  /** Signs its announcements. */
  key?: string | undefined
}

export type ProviderConfig =
  | KuboConfig
  | PinataConfig
  | PinionConfig
  | LighthouseConfig
  | FulaConfig
  | StorjConfig
  | Web3StorageConfig
  | S3Config
  | FilebaseConfig
  | ClusterConfig
  | PsaConfig
  | StorachaConfig
  | DirectoryConfig
  | StaticConfig
