import type { CID } from 'multiformats/cid'
import type { PackSettings } from '../format/unixfs/types.ts'
import type { CallOptions } from '../util/progress.ts'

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
