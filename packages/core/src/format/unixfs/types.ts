import type { Size } from '../../util/units.ts'

export type ProfileName = 'unixfs-v1-2025' | 'unixfs-v0-2015' | 'kubo-v1' | 'storacha'

/**
 * When a folder is sharded: its `block` is over 256 KiB; its `links` (names plus CIDs) are over 256 KiB, or with
 * `links-inclusive` at least that; it has over 1,000 `entries`; or `never`.
 */
export type ShardRule = 'block' | 'links' | 'links-inclusive' | 'entries' | 'never'

/** Everything that can change a CID. All but `profile` are departures from the profile. */
export interface PackSettings {
  profile?: ProfileName | undefined
  /** Takes in names that start with a dot. */
  hidden?: boolean | undefined
  /** Puts the input in a folder, under its own name or the name given. */
  wrap?: boolean | string | undefined
  /** Packs only this file or folder inside a path. */
  subpath?: string | undefined
  /** Globs to leave out. One with no slash matches a name at any depth; a final slash matches only folders. */
  ignore?: readonly string[] | undefined
  /** Globs for the dot files to take in without `hidden`, such as `.well-known`. `ignore` beats them. */
  include?: readonly string[] | undefined
  /** Turns raw leaves off, as Kubo does. */
  preserveMode?: boolean | undefined
  /** Turns raw leaves off, as Kubo does. */
  preserveMtime?: boolean | undefined
  chunkSize?: Size | undefined
  /** The most links in one block of a file. */
  width?: number | undefined
  rawLeaves?: boolean | undefined
  cidVersion?: 0 | 1 | undefined
  trickle?: boolean | undefined
  shard?: ShardRule | undefined
}

/** `data` is a block that is not UnixFS, such as dag-cbor, or a value inside one. */
export type EntryType = 'file' | 'folder' | 'symlink' | 'data'

/** What a path leads to. Plain data, safe for JSON. */
export interface Entry {
  /** The last segment of its path. Empty for a root. */
  name: string
  cid: string
  type: EntryType
  /** How many bytes reading it gives. For a folder, the size that its links claim for all that is in it. */
  size: number
  mode?: number | undefined
  /** Milliseconds since 1970. */
  mtime?: number | undefined
  /** Where a symlink points. */
  target?: string | undefined
}

/** One path at which two trees differ. Plain data, safe for JSON. */
export interface Change {
  /** A folder is `changed` only in its own mode or time. A file that becomes a folder is removed and added. */
  change: 'added' | 'removed' | 'changed'
  /** From the top of the trees, whose own path is empty. */
  path: string
  isFolder: boolean
  /** Its CID in the first tree. */
  before?: string | undefined
  /** Its CID in the second. */
  after?: string | undefined
}

/** A few small blocks can describe terabytes, so what a DAG expands to is capped. */
export interface ExtractLimits {
  /** Bytes written in all. 1 TB by default. */
  maxSize?: Size | undefined
  /** Files, folders and symlinks. 10 million by default. */
  maxEntries?: number | undefined
  /** Folders within folders. 256 by default. */
  maxDepth?: number | undefined
}
