import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../format/car/types.ts'
import type { HeldCar } from '../store/store.ts'
import type { CallOptions } from '../util/progress.ts'

export interface FetchOptions extends CallOptions {
  /** Providers to ask first, besides those that the ledger says have a copy. */
  providers?: string[] | undefined
  /** Multiaddrs that a configured Kubo should dial for content that no gateway has. */
  origins?: string[] | undefined
  /** Builds the CAR anew, from its good blocks and other sources, although the store has one. */
  rebuild?: boolean | undefined
  /** Stops with `limit_exceeded` once the verified blocks pass this many bytes. */
  maxSize?: number | undefined
  /** Awaited for each chunk that arrives: for bandwidth and disk limits. It may throw to stop the fetch. */
  throttle?: ((bytes: number) => void | Promise<void>) | undefined
}

export interface ProbeOptions extends CallOptions {
  provider?: string | undefined
}

export interface ProbeResult {
  /** What the root's links claim that the DAG's blocks add up to. Undefined where its codec does not say. */
  size: number | undefined
}

/** `getBlock` reads one verified block from the store or else the network, and throws `unretrievable` without it. */
export interface Retriever extends BlockSource {
  /** Gives a whole DAG from the store, fetching what is missing first. A fetch that stops resumes from staging. */
  fetchDag(root: CID, options?: FetchOptions): Promise<HeldCar>
  /**
   * Reads the root block alone: from this provider and its gateway, or without one from any source. Throws
   * `unretrievable`, saying what each did, if it cannot be had.
   */
  probe(root: CID, options?: ProbeOptions): Promise<ProbeResult>
}
