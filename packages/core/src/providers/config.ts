import type { Duration, Size } from '../units.ts'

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
