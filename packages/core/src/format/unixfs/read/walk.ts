import { codecs, linksOf } from '../../car/links.ts'
import { DagWalk, type Visit } from '../../car/walk.ts'
import { chunksOf } from './file.ts'
import { linksOfFolder } from './folder.ts'
import { decodeNode } from './node.ts'
import { chained, type Wanted, wholeDag } from './wanted.ts'

/** One for each link, in order. A block that is not sound UnixFS still has links, though no path leads along them. */
export function childrenOf(wanted: Wanted, bytes: Uint8Array): Wanted[] {
  try {
    const node = wanted.cid.code === codecs.dagPb ? decodeNode(wanted, bytes) : undefined
    // A metadata node may have more links than the one that it reads as.
    if (node?.type === 'file' && node.links.length !== 1) return chunksOf({ wanted, node }, wholeDag)
    if (node?.type === 'file' && linksOf(wanted.cid, bytes).length === 1) return chunksOf({ wanted, node }, wholeDag)
    if (node?.type === 'folder') return linksOfFolder({ wanted, node }, wholeDag, wholeDag)
  } catch {
    // Its links are read below.
  }
  return linksOf(wanted.cid, bytes).map(({ cid }) => ({ cid, goal: wholeDag, parent: wanted }))
}

/** The DAG walk from `top`, with each block's place. Where `load` gives no bytes, it goes on past that block. */
export async function* walkBelow(
  top: Wanted,
  load: (wanted: Wanted) => Promise<Uint8Array | undefined>,
  repeats = false,
): AsyncGenerator<{ wanted: Wanted; bytes: Uint8Array }> {
  const walk = new DagWalk(top.cid, { repeats })
  const children = new WeakMap<Visit, Wanted[]>()
  for (let visit = walk.current; visit; visit = walk.current) {
    const siblings = visit.parent && children.get(visit.parent)
    const wanted = siblings?.[visit.index] ?? top
    const bytes = await load(wanted)
    walk.advance(bytes)
    if (!bytes) continue
    if (walk.current?.parent === visit) children.set(visit, chained(childrenOf(wanted, bytes)))
    yield { wanted, bytes }
  }
}
