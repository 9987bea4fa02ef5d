import type { PBLink } from '@ipld/dag-pb'
import { findLink } from '../../car/pb.ts'
import { murmur64 } from '../murmur.ts'
import { type FolderNode, type Loaded, loadNode, malformed } from './node.ts'
import { type Blocks, chained, type Goal, nodeKey, type Wanted, wholeEntity } from './wanted.ts'

const hashBits = 64
/** How many entries lie under each large shard that was read to its end. A CID's answer never changes. */
const entriesUnder = new Map<string, number>()
const remembered = { shards: 20_000, leastEntries: 16 }

function remember(shard: string, entries: number): void {
  if (entries < remembered.leastEntries) return
  if (entriesUnder.size >= remembered.shards) entriesUnder.delete(entriesUnder.keys().next().value as string)
  entriesUnder.set(shard, entries)
}

/** In a shard, each link's name starts with its slot in hex. A link with no more than that is an inner shard. */
const prefixLength = (fanout: number | undefined): number => (fanout ? (fanout - 1).toString(16).length : 0)

function wantLink({ wanted, node }: Loaded<FolderNode>, link: PBLink, entryGoal: Goal, shardGoal: Goal): Wanted {
  const name = (link.Name ?? '').slice(prefixLength(node.fanout))
  return node.fanout && name === ''
    ? { cid: link.Hash, goal: shardGoal, parent: wanted, size: link.Tsize }
    : { cid: link.Hash, goal: entryGoal, parent: wanted, size: link.Tsize, names: [name] }
}

/** The entries and inner shards directly under one block of a folder, in pages. Only the entries have `names`. */
export function* linksOfFolder(folder: Loaded<FolderNode>, entryGoal: Goal, shardGoal: Goal): Generator<Wanted[]> {
  for (const page of folder.node.links.pages()) yield page.map((link) => wantLink(folder, link, entryGoal, shardGoal))
}

export function checkedShard({ wanted, node }: Loaded, above: FolderNode, depth: number): Loaded<FolderNode> {
  if (node.type !== 'folder' || node.fanout !== above.fanout) throw malformed(wanted, 'it is not a shard of its folder')
  if ((depth + 1) * Math.log2(node.fanout ?? 1) > hashBits) throw malformed(wanted, 'its shards are nested too deep')
  return { wanted, node }
}

/**
 * Every entry, in the DAG's order and in runs that need no further read. Only the folder's own blocks are read.
 * `skips` is offered each shard whose number of entries is known, and may pass over it unread.
 */
export async function* entryRuns(
  blocks: Blocks,
  folder: Loaded<FolderNode>,
  goal: Goal,
  skips?: (entries: number) => boolean,
): AsyncGenerator<Wanted[]> {
  // A shard that came twice would repeat its names, and a few such blocks can make a list with no end.
  const seen = new Set<string>()
  async function* under(shard: Loaded<FolderNode>, depth: number): AsyncGenerator<Wanted[], number> {
    let entries = 0
    for (const links of linksOfFolder(shard, goal, wholeEntity)) {
      entries += chained(links.filter((link) => link.names)).length
      let start = 0
      for (const [index, link] of links.entries()) {
        if (link.names) continue
        if (index > start) yield links.slice(start, index)
        start = index + 1
        const key = nodeKey(link.cid)
        if (seen.has(key)) throw malformed(link, 'its folder holds this shard twice')
        seen.add(key)
        let below = entriesUnder.get(key)
        if (below === undefined || !skips?.(below)) {
          below = yield* under(checkedShard(await loadNode(blocks, link), shard.node, depth + 1), depth + 1)
          if (skips) remember(key, below)
        }
        entries += below
      }
      if (links.length > start) yield links.slice(start)
    }
    return entries
  }
  yield* under(folder, 0)
}

/** Follows the first name of `goal.path`, reading only the shards on the way. */
export async function findEntry(
  load: (wanted: Wanted) => Promise<Loaded>,
  folder: Loaded<FolderNode>,
  goal: Goal,
): Promise<Wanted | undefined> {
  const [name = '', ...rest] = goal.path
  const entryGoal = { ...goal, path: rest }
  const { fanout } = folder.node
  if (!fanout) {
    const link = findLink(folder.node.links, name)
    return link && wantLink(folder, link, entryGoal, goal)
  }
  const hash = murmur64(name)
  for (let shard = folder, depth = 1; ; depth++) {
    const slot = (hash >> BigInt(hashBits - depth * Math.log2(fanout))) % BigInt(fanout)
    const prefix = slot.toString(16).toUpperCase().padStart(prefixLength(fanout), '0')
    const link = findLink(shard.node.links, prefix, prefix + name)
    const found = link && wantLink(shard, link, entryGoal, goal)
    if (!found || found.names) return found
    shard = checkedShard(await load(found), shard.node, depth)
  }
}
