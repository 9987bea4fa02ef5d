import type { CID } from 'multiformats/cid'
import type { CallOptions } from '../util/progress.ts'
import type { Size } from '../util/units.ts'

export type ProfileName = 'unixfs-v1-2025' | 'unixfs-v0-2015' | 'kubo-v1' | 'storacha'

/**
 * When a folder is sharded: its `block` is over 256 KiB; its `links` (names plus CIDs) are over 256 KiB, or with
 * `links-inclusive` at least that; it has over 1,000 `entries`; or `never`.
 */
export type ShardRule = 'block' | 'links' | 'links-inclusive' | 'entries' | 'never'

export type Content = Uint8Array | Blob | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>

/** A file, a symlink or, with neither `content` nor `symlink`, a folder. */
export interface PackEntry {
  /** Relative, with `/` between its names on every system. */
  path: string
  /** A string here is the file's text. */
  content?: Content | string | undefined
  /** The target of a symlink. */
  symlink?: string | undefined
  /** Kept only with `preserveMode`. */
  mode?: number | undefined
  /** Kept only with `preserveMtime`. */
  mtime?: Date | undefined
}

export type PackEntries = Iterable<PackEntry> | AsyncIterable<PackEntry>

/** A string is a path. An async iterable that yields nothing is an empty file; `{ entries }` is always a folder. */
export type PackInput = string | Content | PackEntries | { entries: PackEntries }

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

/** Something in the input that was left out. A folder is reported once, without what is in it. */
export interface Skipped {
  /** Relative to the input, with `/` between its names. */
  path: string
  reason: 'hidden' | 'ignored' | 'excluded' | 'output' | 'symlink'
}

export interface PackOptions extends PackSettings, CallOptions {
  /** Worker threads; 0 for none. By default one for each core, up to 8, and none for a small input. */
  threads?: number | undefined
  /** Files or folders on disk to leave out, should they lie inside the input. */
  exclude?: readonly string[] | undefined
  onSkip?: ((skipped: Skipped) => void) | undefined
}

export interface PackToFileOptions extends PackOptions {
  output: string
  /** Waits until the CAR is on the disk, so that it outlasts a power cut. Like `cp`, `pack` does not by default. */
  sync?: boolean | undefined
}

export interface PackResult {
  root: CID
  /** The CAR's length in bytes. */
  size: number
  blocks: number
}
