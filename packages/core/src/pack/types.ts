import type { CID } from 'multiformats/cid'
import type { Content, PackEntries, Skipped } from '../format/unixfs/input/types.ts'
import type { PackSettings } from '../format/unixfs/types.ts'
import type { CallOptions } from '../util/progress.ts'

export type { Content, PackEntries, PackEntry, Skipped } from '../format/unixfs/input/types.ts'

/** A string is a path. An async iterable that yields nothing is an empty file; `{ entries }` is always a folder. */
export type PackInput = string | Content | PackEntries | { entries: PackEntries }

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
