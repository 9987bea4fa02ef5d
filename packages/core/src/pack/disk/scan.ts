import { isUtf8 } from 'node:buffer'
import { constants } from 'node:fs'
import { readdir, realpath } from 'node:fs/promises'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { CarpinError, toCarpinError } from '../../errors.ts'
import { createFilter } from '../filter.ts'
import type { Pace } from '../pace.ts'
import { newFolder, type TreeEntry, type TreeFolder } from '../tree.ts'
import type { PackOptions, Skipped } from '../types.ts'
import type { Crew } from './crew.ts'
import type { StatResult } from './stat-job.ts'

export interface ScanOptions extends PackOptions {
  crew: Crew
  pace: Pace
  skipSymlinks: boolean
  /** The CAR that is being written. */
  output?: string | undefined
}

/** A folder that was found. Both prefixes end in their separator, or are empty. */
interface Place {
  folder: TreeFolder
  diskPrefix: string
  relativePrefix: string
}

/** Names to look at, each with its folder and its path on disk. */
interface Found {
  places: Place[]
  names: string[]
  paths: string[]
}

const statsPerJob = 512
const listingsAtOnce = 64

/** Lists a path a level at a time, with sizes. The path itself may be a symlink; those below it are not followed. */
export async function scanPath(input: string, options: ScanOptions): Promise<TreeEntry> {
  const { crew, pace, onSkip, preserveMode = false, preserveMtime = false } = options
  const rootPath = await realpath(input).catch((error) => {
    throw toCarpinError(error, `Cannot read ${input || '""'}`)
  })
  const filter = await createFilter(options)
  const excluded = new Map<string, Skipped['reason']>()
  for (const path of options.exclude ?? []) excluded.set(await locate(path), 'excluded')
  if (options.output) excluded.set(await locate(options.output), 'output')
  const stat = async (found: Found): Promise<[Found, StatResult]> => [
    found,
    await crew.run({ kind: 'stat', paths: found.paths, preserveMode, preserveMtime }),
  ]
  let level: Place[] = []
  let entries = 0
  let bytes = 0

  async function* list(places: Place[]): AsyncGenerator<Found> {
    let found: Found = { places: [], names: [], paths: [] }
    for (let start = 0; start < places.length; start += listingsAtOnce) {
      const group = places.slice(start, start + listingsAtOnce)
      const listings = group.map(({ diskPrefix }) => listNames(diskPrefix))
      for (const listing of listings) listing.catch(() => {})
      for (const [index, place] of group.entries()) {
        const names = await (listings[index] as Promise<string[]>)
        entries += names.length
        crew.expect(entries, bytes)
        for (const name of names) {
          const path = place.diskPrefix + name
          if (leaveOut(place, name, excluded.size > 0 ? excluded.get(path) : undefined, false)) continue
          found.places.push(place)
          found.names.push(name)
          if (found.paths.push(path) < statsPerJob) continue
          yield found
          found = { places: [], names: [], paths: [] }
        }
      }
    }
    if (found.paths.length > 0) yield found
  }

  function leaveOut(place: Place, name: string, known: Skipped['reason'] | undefined, isFolder: boolean): boolean {
    const path = place.relativePrefix + name
    const reason = known ?? filter(path, name, isFolder)
    if (reason) onSkip?.({ path, reason })
    return reason !== undefined
  }

  function add({ places, names, paths }: Found, stats: StatResult): void {
    for (let index = 0; index < paths.length; index++) {
      const place = places[index] as Place
      const name = names[index] as string
      const entry = entryOf(name, paths[index] as string, stats, index)
      if (entry.kind === 'file') bytes += entry.size
      else if (entry.kind === 'symlink' && options.skipSymlinks && leaveOut(place, name, 'symlink', false)) continue
      else if (entry.kind === 'folder') {
        if (leaveOut(place, name, undefined, true)) continue
        level.push({ folder: entry, diskPrefix: paths[index] + sep, relativePrefix: `${place.relativePrefix + name}/` })
      }
      place.folder.entries.push(entry)
    }
  }

  const [, rootStats] = await stat({ places: [], names: [], paths: [rootPath] })
  const root = entryOf(basename(resolve(input)), rootPath, rootStats, 0)
  if (root.kind === 'folder') level.push({ folder: root, diskPrefix: join(rootPath, sep), relativePrefix: '' })
  else crew.expect(1, rootStats.sizes[0] as number)
  if (excluded.get(rootPath) === 'output') {
    throw new CarpinError('invalid_argument', `${input} is both the input and the output`, {
      hint: 'Name another output.',
    })
  }
  // Only what lies inside the input can be met, and looking up every path is not free.
  for (const path of excluded.keys()) if (!path.startsWith(rootPath)) excluded.delete(path)

  while (level.length > 0) {
    const places = level
    level = []
    for await (const [found, stats] of crew.inOrder(list(places), stat)) {
      add(found, stats)
      crew.expect(entries, bytes)
      await pace.breathe()
    }
  }
  return root
}

function entryOf(name: string, path: string, stats: StatResult, index: number): TreeEntry {
  const type = (stats.modes[index] as number) & constants.S_IFMT
  const metadata = stats.metadata.get(index)
  if (type === constants.S_IFREG) {
    const source = { path, start: 0, mtimeMs: stats.mtimesMs[index] }
    return { kind: 'file', name, metadata, size: stats.sizes[index] as number, source }
  }
  if (type === constants.S_IFDIR) return Object.assign(newFolder(name), { metadata })
  const target = stats.targets.get(index)
  if (target) return { kind: 'symlink', name, metadata, target }
  const what = { [constants.S_IFIFO]: 'a FIFO', [constants.S_IFSOCK]: 'a socket' }[type] ?? 'a device'
  throw new CarpinError('unsupported', `Cannot pack ${path}: it is ${what}`, {
    hint: 'Leave it out with --ignore, or pipe its content in and give "-" as the path.',
  })
}

async function listNames(folder: string): Promise<string[]> {
  try {
    const names = await readdir(folder)
    // Bytes that are not UTF-8 are read as U+FFFD, which a real name may hold too.
    const suspect = names.some((name) => name.includes('\ufffd') || /\p{Surrogate}/u.test(name))
    const bad = suspect && (await readdir(folder, 'buffer')).find((name) => !isUtf8(name))
    if (!bad) return names
    const escaped = bad.toString('latin1').replace(/[^ -~]/g, (c) => `\\x${Buffer.from(c, 'latin1').toString('hex')}`)
    throw new CarpinError('unsupported', `Cannot pack ${folder}${escaped}: its name is not UTF-8`, {
      hint: 'Rename it.',
    })
  } catch (error) {
    throw toCarpinError(error, `Cannot list ${folder}`)
  }
}

/** A path as the scan would spell it. It need not exist. */
function locate(path: string): Promise<string> {
  return realpath(path)
    .catch(async () => join(await realpath(dirname(path)), basename(path)))
    .catch(() => resolve(path))
}
