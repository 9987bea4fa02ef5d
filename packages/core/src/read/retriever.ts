// The one way in to reading. The code behind it loads on first use, and a read from the store loads no network.
import type { CID } from 'multiformats/cid'
import type { Blocks } from '../format/unixfs/read/wanted.ts'
import type { HomeContext } from '../ledger/context.ts'
import type { HeldCar } from '../store/store.ts'
import type { Network } from './network/network.ts'
import type { FetchOptions, NetworkContext, SampleOptions, Sampler, StreamOptions } from './network/types.ts'
import type { ReaderContext } from './reader.ts'
import { networkSettings, type RetrievalSettings } from './settings.ts'
import type { ContentPath, ProbeOptions, ReadOperations, ReadOptions } from './types.ts'

export type { FetchOptions, SampleOptions, Sampler, StreamOptions }

export interface ReadContext extends NetworkContext, Pick<HomeContext<RetrievalSettings>, 'options'> {}

/** The pinner's read operations, without decryption, and some more for the layers above. */
export interface Retriever extends ReadOperations {
  /** A file or folder as a TAR, whose top entry is named by its CID. */
  getTar(path: ContentPath, options?: ReadOptions): AsyncIterable<Uint8Array>
  /** Gives a whole DAG from the store, fetching what is missing first. A fetch that stops resumes from staging. */
  fetchDag(root: CID, options?: FetchOptions): Promise<HeldCar>
  /** The DAG's canonical CAR, verified as it comes, with no use of the disk. It throws rather than end short. */
  streamDag(root: CID, options: StreamOptions): AsyncIterable<Uint8Array>
  /**
   * Reads the root block alone: from this provider and its gateway, or without one from anywhere. Gives what its links
   * claim that the DAG adds up to, where its codec says. Throws `unretrievable` if it cannot be had.
   */
  probe(root: CID, options?: ProbeOptions): Promise<{ size: number | undefined }>
  /** Gives `work` the verified blocks below a root, for a walk of its own. */
  withBlocks<T>(root: CID, options: ReadOptions, work: (blocks: Blocks) => AsyncIterable<T>): AsyncIterable<T>
  /** The same for a walk that wants each block once. Like `streamDag`, it makes no use of the disk. */
  streamBlocks<T>(root: CID, options: StreamOptions, work: (blocks: Blocks) => Promise<T>): Promise<T>
  /** Lets `work` ask the sources for blocks of its own choosing. */
  sample<T>(root: CID, options: SampleOptions, work: (sampler: Sampler) => Promise<T>): Promise<T>
}

let loadedReads: Promise<typeof import('./reads.ts')> | undefined
const reads = (): Promise<typeof import('./reads.ts')> => (loadedReads ??= import('./reads.ts'))

export function createRetriever(parts: ReadContext): Retriever {
  const { options: settings, closing, store, notify } = parts
  let opened: Promise<Network> | undefined
  const network = (): Promise<Network> =>
    (opened ??= import('./network/network.ts').then(({ Network }) => new Network(parts, networkSettings(settings))))
  const context: ReaderContext = { options: settings, closing, store, notify, network }
  return {
    async *get(path, options = {}) {
      yield* (await reads()).get(context, path, options)
    },
    async *entries(path, options = {}) {
      yield* (await reads()).entries(context, path, options)
    },
    async *getCar(path, options = {}) {
      yield* (await reads()).getCar(context, path, options)
    },
    async *streamDag(root, options) {
      yield* (await reads()).streamDag(context, root, options)
    },
    async *getTar(path, options = {}) {
      yield* (await reads()).getTar(context, path, options)
    },
    async *withBlocks(root, options, work) {
      yield* new (await import('./reader.ts')).Reader(context, root, options, 'repeats').stream(work)
    },
    streamBlocks: async (root, options, work) => (await reads()).streamingReader(context, root, options).run(work),
    stat: async (path, options = {}) => (await reads()).stat(context, path, options),
    resolve: async (path, options = {}) => (await reads()).resolve(context, path, options),
    getBlock: async (path, options = {}) => (await reads()).getBlock(context, path, options),
    extract: async (path, target, options = {}) => (await reads()).extract(context, path, target, options),
    probe: async (root, options = {}) => (await reads()).probe(context, root, options),
    gatewayHealth: async () => (await network()).gatewayHealth(),
    checkSources: async ({ signal } = {}) => (await network()).checkSources(signal),
    sample: async (root, options, work) => (await network()).sample(root, options, work),
    fetchDag: async (root, options = {}) => (await network()).fetchDag(root, options),
  }
}
