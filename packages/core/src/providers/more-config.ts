import type { Size } from '../units.ts'
import type { CommonProviderConfig } from './config.ts'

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
