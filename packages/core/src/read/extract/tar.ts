// A file or folder as a TAR stream. Whoever unpacks it may check nothing, so no entry can lead out of its top folder.
import { posix } from 'node:path'
import { tarEnd, tarHeader, tarPadding } from '../../format/tar.ts'
import { readEntry, toEntry } from '../../format/unixfs/read/entry.ts'
import { entryRuns } from '../../format/unixfs/read/folder.ts'
import { type Limits, tooDeep, tooLarge, tooMany } from '../../format/unixfs/read/limits.ts'
import { type Loaded, loadNode } from '../../format/unixfs/read/node.ts'
import { type Blocks, placeOf, type Wanted, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import { refusedName } from './measure.ts'
import { permissionBits } from './write-tree.ts'

const batchSize = 64 * 1024
const maxPathLength = 4096
const maxSymlinkText = 16 * 2 ** 20
const defaultModes = { file: 0o644, folder: 0o755, symlink: 0o777 }

/** Some file systems take these for one name. */
const folded = (path: string): string => path.normalize('NFD').toUpperCase().toLowerCase()

/** The paths of one archive. */
class TarPaths {
  readonly #top: string
  readonly #symlinks = new Set<string>()
  #symlinkText = 0

  constructor(top: string) {
    this.#top = top
  }

  /** A name may hold `/` and `..`, as Kubo allows, so long as it stays below the top. */
  of(entry: Wanted, folder: string): string {
    const name = entry.names?.[0] ?? ''
    if (name === '') throw refusedName(entry, 'it is empty')
    if (name.includes('\0')) throw refusedName(entry, 'it holds a null character')
    const path = posix.join(folder, name).replace(/\/$/, '')
    if (path.length > maxPathLength) throw refusedName(entry, `its path is longer than ${maxPathLength} characters`)
    // On Windows a backslash parts names too.
    const steps = path.split(/[/\\]/)
    if (!path.startsWith(`${this.#top}/`) || steps.includes('..')) {
      throw refusedName(entry, 'it would lead out of the archive')
    }
    if (this.#passesSymlink(steps)) throw refusedName(entry, 'it would be written through a symlink')
    return path
  }

  addSymlink(path: string): void {
    this.#symlinks.add(folded(path.replaceAll('\\', '/')))
    this.#symlinkText += path.length
    if (this.#symlinkText > maxSymlinkText) {
      throw new CarpinError('limit_exceeded', `${this.#top} has too many symlinks for a TAR`, {
        hint: 'Take it as a CAR.',
      })
    }
  }

  #passesSymlink(steps: string[]): boolean {
    if (this.#symlinks.size === 0) return false
    let above = ''
    return steps.some((step) => {
      const path = above + folded(step)
      above = `${path}/`
      return this.#symlinks.has(path)
    })
  }
}

async function* tarParts(blocks: Blocks, top: Loaded, limits: Limits): AsyncGenerator<Uint8Array> {
  const place = placeOf(top.wanted)
  const topName = top.wanted.cid.toString()
  const paths = new TarPaths(topName)
  const now = Date.now()
  let [entries, bytes] = [0, 0]

  async function* add({ wanted, node }: Loaded, path: string, depth: number): AsyncGenerator<Uint8Array> {
    const type = node.type === 'data' ? 'file' : node.type
    const size = type === 'file' ? node.size : 0
    bytes += size
    if (bytes > limits.maxSize) throw tooLarge(place, limits)
    if (++entries > limits.maxEntries) throw tooMany(place, limits)
    const { mode = defaultModes[type], mtime = now, target } = toEntry({ wanted, node })
    if (target !== undefined) {
      if (target === '' || target.includes('\0')) throw refusedName(wanted, 'it is a symlink to no valid path')
      paths.addSymlink(path)
    }
    yield tarHeader({ path, type, size, mode: mode & permissionBits, mtime, target })
    if (type === 'file') {
      yield* readEntry(blocks, { wanted, node }, { start: 0 }, limits)
      yield tarPadding(size)
    } else if (node.type === 'folder') {
      if (depth > limits.maxDepth) throw tooDeep(place, limits)
      for await (const run of entryRuns(blocks, { wanted, node }, wholeDag)) {
        for (const child of run) {
          const childPath = paths.of(child, path)
          yield* add(await loadNode(blocks, child), childPath, depth + 1)
        }
      }
    }
  }
  yield* add(top, topName, 1)
  yield tarEnd()
}

/** The top entry is named by its CID. Small parts are joined into chunks that are worth a write. */
export async function* exportTar(blocks: Blocks, top: Loaded, limits: Limits): AsyncGenerator<Uint8Array> {
  const pending: Uint8Array[] = []
  let size = 0
  for await (const part of tarParts(blocks, top, limits)) {
    const isLarge = part.length >= batchSize
    if (isLarge || size >= batchSize) {
      yield Buffer.concat(pending.splice(0))
      size = 0
    }
    if (isLarge) yield part
    else {
      pending.push(part)
      size += part.length
    }
  }
  yield Buffer.concat(pending)
}
