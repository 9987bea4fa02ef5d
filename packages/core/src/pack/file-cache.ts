// What the home remembers of the files under a path, as docs/formats.md describes it. Whatever goes wrong here, the
// files are only read again: nothing is synced, nothing is locked, and no failure is reported.

import { createHash } from 'node:crypto'
import { mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { digestLength } from '../format/bytes.ts'
import type { KnownLeaves } from '../format/unixfs/write/build.ts'
import type { Leaf } from '../format/unixfs/write/nodes.ts'
import type { Pace } from '../format/unixfs/write/pace.ts'
import type { Layout } from '../format/unixfs/write/profiles.ts'
import type { OnDisk, TreeFile } from '../format/unixfs/write/tree.ts'
import { replaceFile } from '../util/durable-file.ts'

/** A file's size, mtime, ctime and inode, each a double. */
const statLength = 32
const countLength = 4
export const cacheLimits = { paths: 1000, bytes: 256 * 2 ** 20 }

/** The bytes of one cache file, taken apart. */
interface Table {
  keys: string[]
  stats: DataView
  digests: Uint8Array
}

const noTable: Table = { keys: [], stats: new DataView(new ArrayBuffer(0)), digests: new Uint8Array(0) }

/**
 * Whether a change from `readAt` on would have given the file another time. A kernel's clock ticks every 16 ms at worst.
 * A time in whole seconds may be from a file system that keeps no more, and FAT keeps only every other second.
 */
export function hasSettled(timeMs: number, readAt: number): boolean {
  return timeMs + (timeMs % 1000 === 0 ? 2100 : 100) < readAt
}

/** The digests of the leaves of each file under one path, for one layout: those from before, and those hashed now. */
export class FileCache implements KnownLeaves {
  digests = new Uint8Array(0)
  /** The bytes in the files that need not be read. */
  knownBytes = 0
  readonly #location: string
  readonly #top: string
  readonly #chunkSize: number
  /** The checksum covers it, so that one path's file can never pass for another's. */
  readonly #identity: string
  #before = noTable
  /** Where each file's digests start. */
  readonly #files = new Map<TreeFile, { first: number; isKnown: boolean }>()
  #isSaved = false

  /** `top` is the real path of what is packed. */
  constructor(folder: string, top: string, layout: Layout) {
    this.#top = top
    this.#chunkSize = layout.chunkSize
    this.#identity = JSON.stringify(['carpin file cache 1', top, layout])
    this.#location = join(folder, createHash('sha256').update(this.#identity).digest('hex'))
  }

  /** Gives how many files it remembers. */
  async load(): Promise<number> {
    this.#before = await this.#read().catch(() => noTable)
    return this.#before.keys.length
  }

  /** Takes the files that there are now, and finds those that have not changed. */
  async match(files: TreeFile[], pace: Pace): Promise<void> {
    const { keys, stats, digests } = this.#before
    this.#before = noTable
    const rows = new Map<string, number>()
    const starts = new Float64Array(keys.length + 1)
    for (let row = 0; row < keys.length; row++) {
      rows.set(keys[row] as string, row)
      starts[row + 1] = (starts[row] as number) + this.#digestBytes(stats.getFloat64(row * statLength))
      if (pace.tick()) await pace.breathe()
    }
    this.digests = new Uint8Array(files.reduce((sum, { size }) => sum + this.#digestBytes(size), 0))
    this.#isSaved = files.length === keys.length
    let end = 0
    for (const file of files) {
      const row = rows.size > 0 ? rows.get(this.#keyOf(file)) : undefined
      const isKnown = row !== undefined && hasStat(stats, row * statLength, file)
      if (isKnown) {
        this.digests.set(digests.subarray(starts[row], starts[row + 1]), end)
        this.knownBytes += file.size
      } else this.#isSaved = false
      this.#files.set(file, { first: end / digestLength, isKnown })
      end += this.#digestBytes(file.size)
      if (pace.tick()) await pace.breathe()
    }
  }

  indexOf({ file, offset }: Leaf): number {
    const entry = this.#files.get(file)
    return entry?.isKnown ? entry.first + offset / this.#chunkSize : -1
  }

  /** Takes a leaf's digest, which is number `index` in `digests`. */
  learn({ file, offset }: Leaf, digests: Uint8Array, index: number): void {
    const { first } = this.#files.get(file) as { first: number }
    const to = (first + offset / this.#chunkSize) * digestLength
    for (let at = 0; at < digestLength; at++) this.digests[to + at] = digests[index * digestLength + at] as number
    this.#isSaved = false
  }

  /** For a file whose bytes proved not to be what its digests say. It shows at the next `save`. */
  distrust(file: TreeFile): void {
    ;(file.source as OnDisk).inode = undefined
    this.#isSaved = false
  }

  /** Call it once every leaf is known or learnt. None of them was read before `readAt`. */
  async save(readAt: number): Promise<void> {
    const folder = dirname(this.#location)
    try {
      if (this.#isSaved) return await utimes(this.#location, new Date(), new Date())
      const parts = this.#encode(readAt)
      await mkdir(folder, { recursive: true, mode: 0o700 })
      await replaceFile(this.#location, (temporary) => writeFile(temporary, parts), { sync: false })
      this.#isSaved = true
      await prune(folder, this.#location)
    } catch {
      // The next pin reads more.
    }
  }

  #digestBytes(fileSize: number): number {
    return Math.max(1, Math.ceil(fileSize / this.#chunkSize)) * digestLength
  }

  /** A file of one chunk has its mode and time in its leaf, where those are kept. No path holds a slash twice. */
  #keyOf({ source, metadata }: TreeFile): string {
    const path = (source as OnDisk).path.slice(this.#top.length)
    return metadata ? `${path}//${Buffer.from(metadata).toString('hex')}` : path
  }

  #checksum(parts: Uint8Array[]): Buffer {
    return parts.reduce((hash, part) => hash.update(part), createHash('sha256').update(this.#identity)).digest()
  }

  #encode(readAt: number): Uint8Array[] {
    const head = Buffer.allocUnsafe(countLength + this.#files.size * statLength)
    const view = new DataView(head.buffer, head.byteOffset, head.length)
    const keys: string[] = []
    for (const file of this.#files.keys()) {
      const { mtimeMs = readAt, ctimeMs = readAt, inode = Number.NaN } = file.source as OnDisk
      const at = countLength + keys.length * statLength
      view.setFloat64(at, file.size)
      view.setFloat64(at + 8, mtimeMs)
      view.setFloat64(at + 16, ctimeMs)
      // NaN equals no inode.
      view.setFloat64(at + 24, hasSettled(mtimeMs, readAt) && hasSettled(ctimeMs, readAt) ? inode : Number.NaN)
      keys.push(this.#keyOf(file))
    }
    view.setUint32(0, keys.length)
    const parts = [head, this.digests, Buffer.from(keys.join('\0'))]
    return [...parts, this.#checksum(parts)]
  }

  async #read(): Promise<Table> {
    const whole = await readFile(this.#location)
    const bytes = whole.subarray(0, -digestLength)
    if (!this.#checksum([bytes]).equals(whole.subarray(-digestLength))) return noTable
    const stats = new DataView(bytes.buffer, bytes.byteOffset + countLength, bytes.readUInt32BE() * statLength)
    const start = countLength + stats.byteLength
    let end = start
    for (let at = 0; at < stats.byteLength; at += statLength) end += this.#digestBytes(stats.getFloat64(at))
    const keys = end > start ? bytes.toString('utf8', end).split('\0') : []
    return { keys, stats, digests: new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start) }
  }
}

function hasStat(stats: DataView, at: number, { size, source }: TreeFile): boolean {
  const { mtimeMs, ctimeMs, inode } = source as OnDisk
  return (
    stats.getFloat64(at) === size &&
    stats.getFloat64(at + 8) === mtimeMs &&
    stats.getFloat64(at + 16) === ctimeMs &&
    stats.getFloat64(at + 24) === inode
  )
}

/** Removes what was used longest ago until the rest, without `newest`, leave a quarter of each limit free. */
async function prune(folder: string, newest: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name))
  // So many small ones cannot add up to much, and looking at each would cost a small pin more than its packing.
  if (paths.length <= cacheLimits.paths && (await stat(newest)).size < cacheLimits.bytes / cacheLimits.paths / 4) return
  const found = await Promise.all(
    paths.map((path) =>
      stat(path).then(
        ({ size, mtimeMs }) => [{ path, size, mtimeMs }],
        () => [],
      ),
    ),
  )
  let [count, bytes] = [0, 0]
  for (const { path, size } of found.flat().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    if (path === newest) continue
    count++
    bytes += size
    if (count > 0.75 * cacheLimits.paths || bytes > 0.75 * cacheLimits.bytes) await rm(path, { force: true })
  }
}
