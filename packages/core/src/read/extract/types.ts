import type { ExtractLimits } from '../../format/unixfs/types.ts'
import type { CallOptions } from '../../util/progress.ts'

export interface WriteOptions extends CallOptions {
  /** Replaces files that exist, and merges into folders that do. */
  force?: boolean | undefined
  limits?: ExtractLimits | undefined
}

export interface UnpackOptions extends WriteOptions {
  /** What the root becomes. With several roots, a folder with one entry for each, named by its CID. */
  output: string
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
}
