import type { CID } from 'multiformats/cid'
import { codecs, type KeptCid, packCid, scanLinks, unpackCid } from '../../car/links.ts'
import { linksInPage, mostLinksKeptDecoded } from '../../car/pb.ts'
import { DagWalk, type Visit } from '../../car/walk.ts'
import { chunksOf } from './file.ts'
import { linksOfFolder } from './folder.ts'
import { type DagNode, decodeNode } from './node.ts'
import { chained, type Goal, type Wanted, wholeDag } from './wanted.ts'

/** A link that is decoded and has been given its place. A level weighs as much as two. */
const weightOfPlacedLink = 900
const weightOfPackedLink = 72
/** What the blocks above the current one may weigh, with their decoded links. No file or folder comes near it. */
const heaviestLine = 16 * 2 ** 20

function tryDecode(wanted: Wanted, bytes: Uint8Array): DagNode | undefined {
  try {
    return wanted.cid.code === codecs.dagPb ? decodeNode(wanted, bytes) : undefined
  } catch {
    return undefined
  }
}

function* plainLinks(parent: Wanted, bytes: Uint8Array): Generator<Wanted[]> {
  const cids: KeptCid[] = []
  scanLinks(parent.cid, bytes, (cid) => cids.push(cids.length < linksInPage ? cid : packCid(cid)))
  for (let start = 0; start < cids.length; start += linksInPage) {
    yield cids.slice(start, start + linksInPage).map((cid) => ({ cid: unpackCid(cid), goal: wholeDag, parent }))
  }
}

function pagesOf(wanted: Wanted, bytes: Uint8Array): Iterable<Wanted[]> {
  const node = tryDecode(wanted, bytes)
  if (node?.type === 'folder') return linksOfFolder({ wanted, node }, wholeDag, wholeDag)
  // A metadata node may have more links than the one that it reads as.
  const isFile = node?.type === 'file' && (node.links.length !== 1 || scanLinks(wanted.cid, bytes) === 1)
  return isFile ? chunksOf({ wanted, node }, wholeDag) : plainLinks(wanted, bytes)
}

/** One for each link, in order. A block that is not sound UnixFS still has links, though no path leads along them. */
export function* childrenOf(wanted: Wanted, bytes: Uint8Array): Generator<Wanted, void> {
  for (const page of pagesOf(wanted, bytes)) yield* chained(page)
}

/** A block below the heaviest line. It has no name, size or siblings, and so weighs next to nothing. */
class Unplaced implements Wanted {
  readonly parent: Wanted
  readonly depth: number
  #cid: KeptCid

  constructor({ cid, depth }: Visit, parent: Wanted) {
    this.#cid = cid
    this.depth = depth
    this.parent = parent
  }

  get cid(): CID {
    return unpackCid(this.#cid)
  }

  /** For when the walk goes below it. */
  pack(): void {
    this.#cid = packCid(this.cid)
  }

  get goal(): Goal {
    return wholeDag
  }

  get isUnplaced(): boolean {
    return true
  }
}

/** A block that the walk is below. */
interface Level {
  children: Generator<Wanted, void>
  taken: number
  /** With all the levels above it. */
  weight: number
}

/**
 * The DAG walk from `top`, with each block's place. It comes to a block for each link to it, and goes on past one for
 * which `load` gives no bytes.
 */
export async function* walkBelow(
  top: Wanted,
  load: (wanted: Wanted) => Promise<Uint8Array | undefined>,
): AsyncGenerator<{ wanted: Wanted; bytes: Uint8Array }> {
  const walk = new DagWalk(top.cid, { repeats: true })
  const levels: Level[] = []
  let wanted = top

  function place(visit: Visit): Wanted {
    if (visit.depth > levels.length) {
      let parent = wanted
      while (parent instanceof Unplaced && parent !== top && parent.depth >= visit.depth) parent = parent.parent
      return new Unplaced(visit, parent)
    }
    levels.length = visit.depth
    const level = levels.at(-1)
    if (!level) return top
    while (level.taken++ < visit.index) level.children.next()
    return level.children.next().value as Wanted
  }

  for (let visit = walk.current; visit; visit = walk.current) {
    wanted = place(visit)
    const bytes = await load(wanted)
    const links = walk.advance(bytes)
    if (!bytes) continue
    const above = levels.at(-1)?.weight ?? 0
    if (links > 0 && wanted instanceof Unplaced && wanted !== top) wanted.pack()
    else if (links > 0 && above <= heaviestLine) {
      const packed = wanted.cid.code === codecs.dagPb ? 0 : weightOfPackedLink * links
      const weight = above + bytes.length + packed + weightOfPlacedLink * (2 + Math.min(links, mostLinksKeptDecoded))
      levels.push({ children: childrenOf(wanted, bytes), taken: 0, weight })
    }
    yield { wanted, bytes }
  }
}
