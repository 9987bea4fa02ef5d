import { join } from 'node:path'
import { checkWrap, type InputOptions, readInput, wrapped } from '../format/unixfs/input/read-input.ts'
import type { TreeEntry } from '../format/unixfs/write/tree.ts'
import { type ScanOptions, scanPath } from './scan.ts'
import type { PackInput } from './types.ts'

export type GatherOptions = ScanOptions & InputOptions

/** Turns any input into a tree. */
export async function gather(input: PackInput, options: GatherOptions): Promise<TreeEntry> {
  if (typeof input !== 'string') return readInput(input, options)
  const { wrap, subpath } = options
  checkWrap(wrap)
  return wrapped(await scanPath(subpath ? join(input, subpath) : input, options), wrap)
}
