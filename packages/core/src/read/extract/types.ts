import type { Entry, ExtractLimits } from '../../format/unixfs/types.ts'
import type { CallOptions, Notice } from '../../util/progress.ts'

export interface WriteOptions extends CallOptions {
  /** Replaces files that exist, and merges into folders that do. */
  force?: boolean | undefined
  limits?: ExtractLimits | undefined
}

export interface UnpackOptions extends WriteOptions {
  /** What the root becomes. With several roots, a folder with one entry for each, named by its CID. */
  output: string
  /** Saves the files that are whole, even from a damaged CAR, and names the rest in `missing`. */
  partial?: boolean | undefined
  /** Told of what the CARs hold that is not written, and of the damage that `partial` passes over. */
  onNotice?: ((notice: Notice) => void) | undefined
}

export interface ExtractResult {
  cid: string
  path: string
  files: number
  folders: number
  symlinks: number
  /** How many of them point out of what was written. They are made as they are, and never followed. */
  outwardSymlinks: number
  bytes: number
  /** With `partial`: the paths that are not whole. The root's is empty. */
  missing?: string[] | undefined
}

/** A path, bytes or a stream. */
export type CarSource = string | Uint8Array | AsyncIterable<Uint8Array>

export interface InspectOptions extends CallOptions {
  /** The most items in each list: 1,000 by default. Counts are always complete. */
  limit?: number | undefined
  limits?: ExtractLimits | undefined
}

/** How many there are, and the first of them. */
export interface Listed<T> {
  count: number
  items: T[]
}

export interface InspectedCar {
  path?: string | undefined
  version: 1 | 2
  /** As its header names them. */
  roots: string[]
  blocks: number
  /** Why it could not be read to its end. */
  fault?: string | undefined
}

export interface InspectedEntry {
  /** Empty for the root. */
  path: string
  cid: string
  /** Unknown where its first block is missing. */
  type?: Entry['type'] | undefined
  size?: number | undefined
  /** Whether a block of its own is missing. A folder's entries answer for themselves. */
  isMissing: boolean
  /** Why it cannot be read as a file or a folder. */
  fault?: string | undefined
}

export interface InspectedRoot {
  cid: string
  isWhole: boolean
  /** The files that are whole, and their size. */
  files: number
  bytes: number
  entries: Listed<InspectedEntry>
  missingPaths: Listed<string>
  missingBlocks: Listed<string>
  /** Why it could not be followed to its end. */
  fault?: string | undefined
}

export interface Inspection {
  /** Every hash holds, there is a root, and every root is whole. */
  ok: boolean
  cars: InspectedCar[]
  roots: InspectedRoot[]
  blocks: Listed<{ cid: string; size: number }>
  damaged: Listed<{ cid: string; fault: string }>
  /** The good blocks that no root reaches. Unknown if a root has a `fault`. */
  unreachedBlocks?: number | undefined
}
