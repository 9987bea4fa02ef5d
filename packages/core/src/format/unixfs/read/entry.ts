import { spellCid } from '../../../util/cid.ts'
import { CarpinError } from '../../../util/errors.ts'
import { codecs } from '../../car/links.ts'
import { checkRange } from '../../car/ranges.ts'
import type { ByteRange } from '../../car/types.ts'
import type { Entry } from '../types.ts'
import { readFile } from './file.ts'
import { entryRuns } from './folder.ts'
import { type Limits, tooDeep, tooLarge, tooMany } from './limits.ts'
import { type FolderNode, type Loaded, loadNode, refuseFlawed } from './node.ts'
import type { Resolved } from './resolve.ts'
import { type Blocks, type Goal, oneBlock, placeOf, type Wanted, wholeEntity } from './wanted.ts'

export function toEntry({ wanted, node, inside }: Resolved, name = (inside ?? wanted.names)?.at(-1) ?? ''): Entry {
  const entry: Entry = { name, cid: spellCid(wanted.cid), type: node.type, size: node.size }
  if (node.mode !== undefined) entry.mode = node.mode
  if (node.mtime !== undefined) entry.mtime = node.mtime
  if (node.type === 'symlink') entry.target = new TextDecoder('utf-8', { ignoreBOM: true }).decode(node.data)
  return entry
}

/** A raw block is a whole file, and its link gives its length. */
export const rawSize = (wanted: Wanted): number | undefined =>
  wanted.cid.code === codecs.raw ? wanted.size : undefined

/** The goal of reading a file, or a range of it. */
export function fileGoal(range: ByteRange | undefined): Goal {
  if (!range) return wholeEntity
  checkRange(range)
  const { start: from, end = Infinity } = range
  return { ...wholeEntity, bytes: { from, to: Number.isSafeInteger(end) ? Math.max(from, end - 1) : undefined } }
}

export async function* readEntry(
  blocks: Blocks,
  { wanted, node }: Loaded,
  range: ByteRange,
  limits: Limits,
): AsyncGenerator<Uint8Array> {
  checkRange(range)
  refuseFlawed({ wanted, node })
  if (node.type === 'folder') {
    throw new CarpinError('invalid_argument', `${placeOf(wanted)} is a folder`, {
      hint: 'Name a file in it, write it to disk with -o PATH, or take it as a CAR with --car.',
    })
  }
  const span = { start: range.start, end: Math.min(range.end ?? node.size, node.size) }
  if (span.end - span.start > limits.maxSize) throw tooLarge(placeOf(wanted), limits)
  if (span.start >= span.end) return
  if (node.type === 'file') yield* readFile(blocks, { wanted, node }, span, limits)
  else yield node.data.subarray(span.start, span.end)
}

export async function* listEntries(
  blocks: Blocks,
  { wanted, node }: Loaded,
  { offset = 0, limit = Infinity, recursive = false }: { offset?: number; limit?: number; recursive?: boolean },
  limits: Limits,
): AsyncGenerator<Entry> {
  refuseFlawed({ wanted, node })
  if (node.type !== 'folder') throw new CarpinError('invalid_argument', `${placeOf(wanted)} is not a folder`)
  const end = offset + limit
  let position = 0
  function skips(entries: number): boolean {
    if (recursive || position + entries > offset) return false
    position += entries
    return true
  }

  async function* under(folder: Loaded<FolderNode>, prefix: string, depth: number): AsyncGenerator<Entry> {
    if (depth > limits.maxDepth) throw tooDeep(placeOf(wanted), limits)
    for await (const run of entryRuns(blocks, folder, oneBlock, skips)) {
      for (const child of run) {
        if (position >= limits.maxEntries) throw tooMany(placeOf(wanted), limits)
        const shown = position++ >= offset
        const name = prefix + child.names?.[0]
        const size = rawSize(child)
        if (size !== undefined) {
          if (shown) yield { name, cid: spellCid(child.cid), type: 'file', size }
        } else if (shown || recursive) {
          const loaded = await loadNode(blocks, child)
          if (shown) yield toEntry(loaded, name)
          if (recursive && loaded.node.type === 'folder' && position < end) {
            yield* under({ wanted: child, node: loaded.node }, `${name}/`, depth + 1)
          }
        }
        if (position >= end) return
      }
    }
  }
  if (limit > 0) yield* under({ wanted, node }, '', 1)
}
