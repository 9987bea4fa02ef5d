import { CarpinError } from '../../../util/errors.ts'
import type { CallOptions } from '../../../util/progress.ts'
import { toUtf8 } from '../../bytes.ts'
import type { PackSettings } from '../types.ts'
import { encodeMetadata } from '../write/encode.ts'
import type { Pace } from '../write/pace.ts'
import { newFolder, type TreeEntry } from '../write/tree.ts'
import { asBytes, type Chunks, isBinary, isIterable, peek, piecesOf, readFrom } from './content.ts'
import { createFilter, type Filter } from './filter.ts'
import type { Intake } from './intake.ts'
import { namesIn, TreeBuilder } from './tree-builder.ts'
import type { PackEntry, Skipped } from './types.ts'

export interface InputOptions extends PackSettings, CallOptions {
  intake: Intake
  pace: Pace
  skipSymlinks: boolean
  onSkip?: ((skipped: Skipped) => void) | undefined
}

const largestPiece = 1024 * 1024

/** Turns any input but a path into a tree. */
export async function readInput(input: unknown, options: InputOptions): Promise<TreeEntry> {
  const { wrap, subpath } = options
  if (subpath) throw new CarpinError('invalid_argument', 'Only a path can have a subpath')
  checkWrap(wrap)
  if (wrap === true && !isNamedBlob(input)) {
    throw new CarpinError('invalid_argument', 'Content with no path needs a name to be wrapped under', {
      hint: "Give the name as the option's value, as in { wrap: 'notes.txt' }.",
    })
  }
  return wrapped(await new Reader(options).read(input), wrap)
}

export function checkWrap(wrap: PackSettings['wrap']): void {
  if (typeof wrap === 'string' && /^\.{0,2}$|[/\0\p{Surrogate}]/u.test(wrap)) {
    throw new CarpinError('invalid_argument', `${JSON.stringify(wrap)} is not a name for a file or folder`)
  }
}

export function wrapped(tree: TreeEntry, wrap: PackSettings['wrap']): TreeEntry {
  if (!wrap) return tree
  if (wrap !== true) tree.name = wrap
  return newFolder('', [tree])
}

function isNamedBlob(input: unknown): input is File {
  return input instanceof Blob && 'name' in input && typeof input.name === 'string' && /^[^/]+$/.test(input.name)
}

function isEntry(value: unknown): value is PackEntry {
  return typeof value === 'object' && value !== null && 'path' in value && typeof value.path === 'string'
}

/** An entry with no `content` is a folder, so a file that is given in another way would be lost without a word. */
function checkFolder(entry: PackEntry): void {
  const holdsBytes = (value: unknown): boolean => value instanceof Blob || isBinary(value)
  if (![entry, ...Object.values(entry)].some(holdsBytes)) return
  throw new CarpinError('invalid_argument', `The entry ${JSON.stringify(entry.path)} has bytes, but no "content"`, {
    hint: 'Give a file as { path, content: file }.',
  })
}

/** Reads an input that is not on disk, strictly in the order that it comes. */
class Reader {
  readonly #options: InputOptions
  readonly #skipped = new Set<string>()
  #bytes = 0

  constructor(options: InputOptions) {
    this.#options = options
  }

  async read(input: unknown): Promise<TreeEntry> {
    const { intake, signal } = this.#options
    const name = isNamedBlob(input) ? input.name : ''
    const referred = intake.refer?.(name, input, undefined)
    if (referred) return referred
    if (isBinary(input)) {
      const source = asBytes(input)
      return { kind: 'file', name: '', metadata: undefined, size: source.length, source }
    }
    if (!isIterable(input)) {
      const entries = (input as { entries?: unknown } | null | undefined)?.entries
      if (isIterable(entries)) return this.#readEntries(readFrom(entries, signal))
      return intake.take(name, this.#contentOf(input), undefined)
    }
    const { first, all } = await peek(readFrom(input, signal))
    const isFolder = first === undefined ? !(Symbol.asyncIterator in input) : isEntry(first)
    return isFolder ? this.#readEntries(all) : intake.take('', this.#bytesOf(all), undefined)
  }

  #contentOf(content: unknown): AsyncGenerator<Uint8Array> {
    return this.#bytesOf(readFrom(piecesOf(content), this.#options.signal))
  }

  async *#bytesOf(pieces: Chunks): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) {
      const bytes = asBytes(piece)
      for (let at = 0; at < bytes.length; at += largestPiece) {
        yield bytes.subarray(at, at + largestPiece)
        await this.#options.pace.breathe()
      }
      this.#bytes += bytes.length
      this.#options.onProgress?.({ phase: 'pack', bytes: this.#bytes })
    }
  }

  async #readEntries(entries: Chunks): Promise<TreeEntry> {
    const { intake, pace } = this.#options
    const filter = await createFilter(this.#options)
    const builder = new TreeBuilder()
    for await (const entry of entries) {
      if (!isEntry(entry)) throw new CarpinError('invalid_argument', 'Each entry must be an object with a path')
      const { content, symlink } = entry
      if (content === undefined && symlink === undefined) checkFolder(entry)
      const names = namesIn(entry.path)
      const keptDepth = this.#keptDepth(names, entry, filter)
      if (keptDepth < names.length) {
        // As on disk, the folders above it stay. Its stream is drained, since the next entry may wait on that.
        builder.folderAt(names.slice(0, keptDepth))
        if (isIterable(content) && !isBinary(content)) for await (const _ of this.#contentOf(content));
      } else if (content !== undefined) {
        const { name, siblings } = builder.claim(names)
        const metadata = this.#metadataOf(entry)
        siblings.push(
          intake.refer?.(name, content, metadata) ?? (await intake.take(name, this.#contentOf(content), metadata)),
        )
      } else if (symlink !== undefined) {
        const { name, siblings } = builder.claim(names)
        const metadata = this.#metadataOf({ ...entry, mode: undefined })
        siblings.push({ kind: 'symlink', name, metadata, target: toUtf8(symlink) })
      } else builder.folderAt(names).metadata = this.#metadataOf(entry)
      await pace.breathe()
    }
    return builder.root
  }

  /** How many of an entry's names come before one that is left out. */
  #keptDepth(names: string[], { content, symlink }: PackEntry, filter: Filter): number {
    let path = ''
    for (const [depth, name] of names.entries()) {
      path += depth === 0 ? name : `/${name}`
      const isLast = depth === names.length - 1
      let reason: Skipped['reason'] | undefined = filter(path, name, !isLast || (content ?? symlink) === undefined)
      if (isLast && symlink !== undefined && this.#options.skipSymlinks) reason ??= 'symlink'
      if (!reason) continue
      if (!this.#skipped.has(path)) this.#options.onSkip?.({ path, reason })
      this.#skipped.add(path)
      return depth
    }
    return names.length
  }

  #metadataOf({ path, mode, mtime }: PackEntry): Uint8Array | undefined {
    const { preserveMode, preserveMtime } = this.#options
    if (!preserveMtime || !mtime) return encodeMetadata(preserveMode ? mode : undefined, undefined)
    const seconds = Math.floor(Number(mtime) / 1000)
    if (Number.isNaN(seconds))
      throw new CarpinError('invalid_input', `The entry ${JSON.stringify(path)} has a bad time`)
    const nanoseconds = (Number(mtime) - seconds * 1000) * 1e6
    return encodeMetadata(preserveMode ? mode : undefined, { seconds, nanoseconds })
  }
}
