import type { CID } from 'multiformats/cid'
import type { CallOptions } from '../util/progress.ts'

export interface StoreUsage {
  /** The folder or `s3://` URL. */
  location: string
  cars: number
  /** The length of all stored CARs, in which bytes that they share count once. */
  bytes: number
  /** The length of unfinished fetches, which count towards the limit too. Undefined for a bucket, which holds none. */
  staging?: number | undefined
  /** In bytes, as it stands now. Undefined for a bucket that was given no size. */
  limit?: number | undefined
}

export interface GcOptions extends CallOptions {
  /** Reports what would go, and removes nothing. It still makes the proofs. */
  dryRun?: boolean | undefined
  /** Evicts every CAR that has a confirmed copy, even under the limit. */
  all?: boolean | undefined
}

/**
 * Why a CAR stays. `only_copy`: a pin keeps it local, or this home has made no copy at a provider that can be read
 * back and whose pins do not expire. `unconfirmed`: it has, and that copy failed its proof just now. `waiting`: a copy
 * is unfinished.
 */
export type KeptReason = 'only_copy' | 'unconfirmed' | 'waiting' | 'in_use'

export interface CarTotal {
  cars: number
  bytes: number
}

export interface GcResult {
  dryRun: boolean
  /** Bytes of all that was removed. */
  freed: number
  /** CARs that no pin wants. */
  unwanted: CarTotal
  /** CARs that a provider holds. Their block lists stay. */
  evicted: CarTotal
  /** Unfinished fetches that no pin wants. */
  staging: CarTotal
  /** The first 1,000 of all three. */
  removed: { cid: string; size: number; reason: 'unwanted' | 'evicted' | 'staging' }[]
  /** CARs that had to go to reach the limit, or with `all`, and could not. */
  kept: Record<KeptReason, CarTotal>
  /** The first 1,000 of those of which there is more to say, such as how a copy failed its proof. */
  explained: { cid: string; reason: KeptReason; detail: string }[]
  /** CAR files in the store that the ledger does not list. They are never removed. */
  unknown: number
  /** Bytes of content that no pin wants, and that stay because other CARs borrow from the same files. */
  lingering: number
  /** As it is afterwards, or would be. */
  usage: StoreUsage
  overLimit: boolean
}

/** `size` is the bytes that were freed, which leaves out what other CARs borrow. */
export type Eviction =
  { evicted: true; size: number } | { evicted: false; reason: KeptReason | 'not_stored'; detail?: string }

export interface StoreOperations {
  /** Removes what no pin wants, then evicts the least recently used CARs until the store is within its limit. */
  gc(options?: GcOptions): Promise<GcResult>
  /** Removes one CAR from the store if blocks that are read back from a provider prove its copy. The pin and its block list stay. */
  evict(cid: CID | string, options?: CallOptions): Promise<Eviction>
  storeUsage(): Promise<StoreUsage>
}
