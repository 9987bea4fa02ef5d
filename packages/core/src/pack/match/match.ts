import type { CID } from 'multiformats/cid'
import type { PackSettings } from '../../format/unixfs/types.ts'
import { Pace } from '../../format/unixfs/write/pace.ts'
import type { TreeEntry } from '../../format/unixfs/write/tree.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { Crew } from '../disk/crew.ts'
import { type ScanOptions, scanPath } from '../scan.ts'
import { choicesFor } from './candidates.ts'
import { Hasher } from './hasher.ts'
import { Search, viewsOf } from './search.ts'
import type { MatchOptions, MatchResult } from './types.ts'

/** One scan of the input, and the digests that have been taken of it. */
export interface Survey {
  tree: TreeEntry
  hasher: Hasher
}

const unixfsCodecs = [0x55, 0x70]
const sha256Code = 0x12

export async function match(path: string, cid: CID | string, options: MatchOptions): Promise<MatchResult> {
  const target = parseCid(cid)
  if (typeof path !== 'string') throw new CarpinError('invalid_argument', 'Only a path can be matched')
  const { ignore, include = [], exclude, signal, source } = options
  const crew = new Crew(options.threads)
  const pace = new Pace(signal)

  async function survey(settings: PackSettings = {}): Promise<Survey> {
    const scan: ScanOptions = { ...settings, ignore, include, exclude, crew, pace, skipSymlinks: false }
    // What cannot be read among the dot files, such as a socket in .git, need not stop a match without them.
    const tree = await scanPath(path, { ...scan, hidden: include.length === 0 }).catch(() =>
      scanPath(path, { ...scan, hidden: false }),
    )
    return { tree, hasher: new Hasher(crew, pace, options.onProgress) }
  }

  try {
    const local = await survey()
    const obstacle = obstacleIn(target)
    if (obstacle) return { matched: false, tried: [], notes: [obstacle] }
    const search = new Search(target, ignore, include)
    const found = await search.run(viewsOf(local.tree), choicesFor(target), local.hasher)
    if (found) return { matched: true, ...found, tried: search.tried }
    if (!source) return { matched: false, tried: search.tried, notes: [] }
    const { consultDag } = await import('./consult.ts')
    return await consultDag({ target, source, signal, search, local, survey })
  } catch (error) {
    throw toCarpinError(error, 'Matching')
  }
}

function obstacleIn({ code, multihash }: CID): string | undefined {
  if (!unixfsCodecs.includes(code)) return `Its codec is 0x${code.toString(16)}, so it is not a file or a folder.`
  if (multihash.code === sha256Code && multihash.size === 32) return undefined
  return `Its hash function is 0x${multihash.code.toString(16)} of ${multihash.size} bytes, and carpin packs with SHA-256.`
}
