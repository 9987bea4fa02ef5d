import { isUtf8 } from 'node:buffer'
import { constants } from 'node:fs'
import { readdir, realpath } from 'node:fs/promises'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { createFilter, type Filter } from '../format/unixfs/input/filter.ts'
import type { Pace } from '../format/unixfs/write/pace.ts'
import type { TreeEntry, TreeFolder } from '../format/unixfs/write/tree.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { Crew } from './disk/crew.ts'
import { errorOf, failureAt } from './disk/failure.ts'
import type { StatResult } from './disk/tasks.ts'
import type { PackOptions, Skipped } from './types.ts'

export interface ScanOptions extends PackOptions {
  crew: Crew
  pace: Pace
  skipSymlinks: boolean
  /** The CAR that is being written. */
  output?: string | undefined
}

/** A folder that was found. */
interface Place {
  folder: TreeFolder
  path: string
  /** From the top of the input. It is empty or ends in a slash. */
  prefix: string
}

/** Names to look at, each with its folder and its path on disk. */
interface Found {
  places: Place[]
  names: string[]
  paths: string[]
}

type Exclusions = Map<string, Skipped['reason']>

const statsPerTask = 512
const foldersPerTask = 64

/** Lists a path, with sizes. The path itself may be a symlink; those below it are not followed. */
export async function scanPath(input: string, options: ScanOptions): Promise<TreeEntry> {
  const path = await realpath(input).catch((error) => {
    throw toCarpinError(error, `Cannot read ${input || '""'}`)
  })
  const root = entryOf(basename(resolve(input)), path, await statPaths([path], options), 0)
  const output = options.output && (await locate(options.output))
  if (output === path) {
    throw new CarpinError('invalid_argument', `${input} is both the input and the output`, {
      hint: 'Name another output.',
    })
  }
  if (root.kind === 'file') options.crew.expect(1, root.size)
  if (root.kind !== 'folder') return root

  const excluded = await Promise.all((options.exclude ?? []).map(locate))
  const exclusions: Exclusions = new Map(excluded.map((other) => [other, 'excluded']))
  if (output) exclusions.set(output, 'output')
  // Looking up every path is not free, and only what lies inside the input can be met.
  for (const other of exclusions.keys()) if (!other.startsWith(path)) exclusions.delete(other)
  await new FolderScan(options, await createFilter(options), exclusions).fill({ folder: root, path, prefix: '' })
  return root
}

/** Fills a tree a level at a time, so that many small folders share a task. */
class FolderScan {
  readonly #options: ScanOptions
  readonly #filter: Filter
  readonly #exclusions: Exclusions
  #nextLevel: Place[] = []
  #entries = 0
  #bytes = 0

  constructor(options: ScanOptions, filter: Filter, exclusions: Exclusions) {
    this.#options = options
    this.#filter = filter
    this.#exclusions = exclusions
  }

  async fill(top: Place): Promise<void> {
    const { crew, pace } = this.#options
    const stat = async (found: Found): Promise<[Found, StatResult]> => [
      found,
      await statPaths(found.paths, this.#options),
    ]
    for (let level = [top]; level.length > 0; level = this.#nextLevel) {
      this.#nextLevel = []
      for await (const [found, stats] of crew.inOrder(this.#list(level), stat)) {
        this.#add(found, stats)
        crew.expect(this.#entries, this.#bytes)
        await pace.breathe()
      }
    }
  }

  async *#list(level: Place[]): AsyncGenerator<Found> {
    const { crew } = this.#options
    const list = async (places: Place[]): Promise<[Place[], string[][]]> => {
      const paths = places.map(({ path }) => path)
      return [places, await listFolders(paths, crew)]
    }
    let found: Found = { places: [], names: [], paths: [] }
    for await (const [places, listings] of crew.inOrder(groupsOf(level), list)) {
      for (const [index, place] of places.entries()) {
        const names = listings[index] as string[]
        const above = place.path.endsWith(sep) ? place.path : place.path + sep
        this.#entries += names.length
        crew.expect(this.#entries, this.#bytes)
        const suspects = names.filter(
          (name) => mayNotBeUtf8(name) && !this.#filter(place.prefix + name, name, undefined),
        )
        if (suspects.length > 0) await checkUtf8(place.path, new Set(suspects))
        for (const name of names) {
          const path = above + name
          const exclusion = this.#exclusions.size > 0 ? this.#exclusions.get(path) : undefined
          if (this.#leavesOut(place, name, exclusion, undefined)) continue
          found.places.push(place)
          found.names.push(name)
          if (found.paths.push(path) < statsPerTask) continue
          yield found
          found = { places: [], names: [], paths: [] }
        }
      }
    }
    if (found.paths.length > 0) yield found
  }

  #add({ places, names, paths }: Found, stats: StatResult): void {
    for (let index = 0; index < paths.length; index++) {
      const place = places[index] as Place
      const name = names[index] as string
      const path = paths[index] as string
      const entry = entryOf(name, path, stats, index)
      // A glob to include may have let the name through only in case it was a folder's.
      if (this.#options.include && entry.kind !== 'folder' && this.#leavesOut(place, name, undefined, false)) continue
      if (entry.kind === 'file') this.#bytes += entry.size
      else if (entry.kind === 'folder') {
        if (this.#leavesOut(place, name, undefined, true)) continue
        this.#nextLevel.push({ folder: entry, path, prefix: `${place.prefix}${name}/` })
      } else if (this.#options.skipSymlinks && this.#leavesOut(place, name, 'symlink', false)) continue
      place.folder.entries.push(entry)
    }
  }

  #leavesOut(place: Place, name: string, known: Skipped['reason'] | undefined, isFolder: boolean | undefined): boolean {
    const path = place.prefix + name
    const reason = known ?? this.#filter(path, name, isFolder)
    if (reason) this.#options.onSkip?.({ path, reason })
    return reason !== undefined
  }
}

/** Small groups while there are few folders, since each may be large. */
function* groupsOf(level: Place[]): Generator<Place[]> {
  const size = Math.min(foldersPerTask, Math.ceil(level.length / 16))
  for (let start = 0; start < level.length; start += size) yield level.slice(start, start + size)
}

function statPaths(paths: string[], { crew, preserveMode, preserveMtime }: ScanOptions): Promise<StatResult> {
  return crew.run({ kind: 'stat', paths, preserveMode: Boolean(preserveMode), preserveMtime: Boolean(preserveMtime) })
}

function entryOf(name: string, path: string, stats: StatResult, index: number): TreeEntry {
  const type = (stats.modes[index] as number) & constants.S_IFMT
  const metadata = stats.metadata.get(index)
  if (type === constants.S_IFREG) {
    const source = {
      path,
      start: 0,
      mtimeMs: stats.mtimesMs[index],
      ctimeMs: stats.ctimesMs[index],
      inode: stats.inodes[index],
    }
    return { kind: 'file', name, metadata, size: stats.sizes[index] as number, source }
  }
  if (type === constants.S_IFDIR) return { kind: 'folder', name, metadata, entries: [] }
  const target = stats.targets.get(index)
  if (target) return { kind: 'symlink', name, metadata, target }
  const what = { [constants.S_IFIFO]: 'a FIFO', [constants.S_IFSOCK]: 'a socket' }[type] ?? 'a device'
  throw new CarpinError('unsupported', `Cannot pack ${path}: it is ${what}`, {
    hint: 'Leave it out with --ignore, or pipe its content in and give "-" as the path.',
  })
}

/** A path as the scan would spell it. It need not exist. */
function locate(path: string): Promise<string> {
  return realpath(path)
    .catch(async () => join(await realpath(dirname(path)), basename(path)))
    .catch(() => resolve(path))
}

/** The names in each folder. A folder may be vast, so it is never listed synchronously on the caller's thread. */
async function listFolders(paths: string[], crew: Crew): Promise<string[][]> {
  if (crew.hasThreads && paths.length > 1) {
    return (await crew.run({ kind: 'list', paths })).map((listing) => (listing ? listing.split('/') : []))
  }
  const list = (path: string): Promise<string[]> =>
    readdir(path).catch((error) => {
      throw errorOf(failureAt(path, error).failure)
    })
  return Promise.all(paths.map(list))
}

/** Bytes that are not UTF-8 are listed as U+FFFD, which a real name may hold too. */
function mayNotBeUtf8(name: string): boolean {
  return name.includes('\ufffd')
}

/** Throws if any of these names, as they were listed, stands for bytes that are not UTF-8. */
async function checkUtf8(folder: string, names: Set<string>): Promise<void> {
  const bad = (await readdir(folder, 'buffer')).find((name) => !isUtf8(name) && names.has(name.toString()))
  if (!bad) return
  const escaped = bad
    .toString('latin1')
    .replace(/[^ -~]/g, (byte) => `\\x${Buffer.from(byte, 'latin1').toString('hex')}`)
  throw new CarpinError('unsupported', `Cannot pack ${join(folder, escaped)}: its name is not UTF-8`, {
    hint: 'Rename it, or leave it out with --ignore.',
  })
}
