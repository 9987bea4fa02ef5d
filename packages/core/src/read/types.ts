import type { CID } from 'multiformats/cid'
import type { ByteRange } from '../format/car/types.ts'
import type { Entry } from '../format/unixfs/types.ts'
import type { CallOptions } from '../util/progress.ts'
import type { ExtractResult, WriteOptions } from './extract/types.ts'
import type { GatewayHealth, SourceCheck } from './network/types.ts'

export type { GatewayHealth, SourceCheck }

/** `CID[/path]`, `/ipfs/CID[/path]`, `ipfs://CID[/path]` or a gateway URL. Only the URL forms are percent-decoded. */
export type ContentPath = CID | string

export interface ReadOptions extends CallOptions {
  /** Reads the store alone. What it lacks is `not_found`. */
  offline?: boolean | undefined
  /** With `false`, no router is asked, and nor is `retrieval.lastResort`. */
  routing?: boolean | undefined
}

export interface DecryptOptions {
  /** Decrypts with these age identities: `AGE-SECRET-KEY-1...`, or the text of an identity file. */
  identity?: string | readonly string[] | undefined
  passphrase?: string | undefined
}

export interface GetOptions extends ReadOptions, DecryptOptions {
  /** An `end` past the file's end is cut to fit. */
  range?: ByteRange | undefined
}

export interface EntriesOptions extends ReadOptions {
  /** Entries to skip. Skipping is cheap. */
  offset?: number | undefined
  limit?: number | undefined
  /** Lists all that is below the folder, with paths as names. */
  recursive?: boolean | undefined
}

/** A resolved path, so that one lookup serves both the headers and the body. It needs no closing. */
export interface ResolvedEntry extends Entry {
  /** The root, then the CID that each segment of the path led to. */
  roots: string[]
  /** A file's bytes, a symlink's target, a `data` block as it is, or a value inside one in that block's codec. */
  read(range?: ByteRange): AsyncIterable<Uint8Array>
  /** A folder's entries in the DAG's order, which is by hash in a sharded one. One block is read for each. */
  entries(page?: Pick<EntriesOptions, 'offset' | 'limit' | 'recursive'>): AsyncIterable<Entry>
  /** A folder's entry of this name, if there is one. */
  child(name: string): Promise<ResolvedEntry | undefined>
}

export interface GetCarOptions extends ReadOptions, DecryptOptions {
  /** `all`, the default: the whole DAG at the path. `entity`: one file, or one folder's listing. `block`: its top block. */
  scope?: 'all' | 'entity' | 'block' | undefined
  /** Part of a file, as a gateway's `entity-bytes`: `to` is included, and negative numbers count from the end. */
  entityBytes?: { from: number; to?: number | undefined } | undefined
  /** With `false`, the CAR's root is what the path leads to, and the blocks on the way there are left out. */
  pathBlocks?: boolean | undefined
}

export interface ProbeOptions extends CallOptions {
  provider?: string | undefined
}

export interface ExtractOptions extends ReadOptions, WriteOptions, DecryptOptions {}

/**
 * Verified reads: from the store, else from providers, gateways and those that routers name. A path that does not
 * exist is `not_found`, and content that no source gave is `unretrievable`.
 * An iterable throws rather than end short.
 */
export interface ReadOperations {
  /** A file's bytes. A folder is refused with `invalid_argument`. */
  get(path: ContentPath, options?: GetOptions): AsyncIterable<Uint8Array>
  stat(path: ContentPath, options?: ReadOptions): Promise<Entry>
  /** The options hold for every read through the result too. */
  resolve(path: ContentPath, options?: ReadOptions): Promise<ResolvedEntry>
  entries(path: ContentPath, options?: EntriesOptions): AsyncIterable<Entry>
  /**
   * A CARv1 as a trustless gateway sends it: the path's blocks, then those in scope, depth-first and none twice. Its
   * root is the path's first CID. A path that does not resolve throws before the first chunk.
   */
  getCar(path: ContentPath, options?: GetCarOptions): AsyncIterable<Uint8Array>
  /** The block that a CID or a path leads to. */
  getBlock(path: ContentPath, options?: ReadOptions): Promise<Uint8Array>
  /** Writes the file or folder at `path` as `target`. */
  extract(path: ContentPath, target: string, options?: ExtractOptions): Promise<ExtractResult>
  /** The configured gateways and the providers' own, in the order that they would be asked. */
  gatewayHealth(): Promise<GatewayHealth[]>
  /** Asks each of the `gateways` and `routers` for the empty block, to see whether it answers. */
  checkSources(options?: CallOptions): Promise<SourceCheck[]>
}
