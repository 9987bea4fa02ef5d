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

/** Something in the input that was left out. A folder is reported once, without what is in it. */
export interface Skipped {
  /** Relative to the input, with `/` between its names. */
  path: string
  reason: 'hidden' | 'ignored' | 'excluded' | 'output' | 'symlink'
}
