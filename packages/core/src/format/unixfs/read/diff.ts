// Compares two trees. Equal CIDs are equal content, so an equal subtree or shard is never entered.

import { codecs } from '../../car/links.ts'
import type { Change } from '../types.ts'
import { checkedShard, entryRuns, linksOfFolder } from './folder.ts'
import { type Limits, tooDeep, tooMany } from './limits.ts'
import { type FolderNode, type Loaded, loadNode } from './node.ts'
import { type Blocks, nodeKey, oneBlock, placeOf, type Wanted } from './wanted.ts'

export interface Tree {
  top: Wanted
  blocks: Blocks
  /** For blocks that are only the folders': whether this is one of them. */
  isFolder?(wanted: Wanted): boolean
}

type Folder = Loaded<FolderNode>
type Entries = AsyncIterable<Wanted> | Wanted[]
/** What the two trees have under one name. */
type Pair = [Wanted | undefined, Wanted | undefined]

const nameOf = (entry: Wanted | undefined): string => entry?.names?.[0] ?? ''
const areEqual = ([a, b]: Pair): boolean => !!a && !!b && nodeKey(a.cid) === nodeKey(b.cid)

async function openFolder({ blocks, isFolder }: Tree, wanted: Wanted | undefined): Promise<Folder | undefined> {
  if (wanted?.cid.code !== codecs.dagPb || isFolder?.(wanted) === false) return undefined
  const { node } = await loadNode(blocks, wanted)
  return node.type === 'folder' ? { wanted, node } : undefined
}

async function* entriesOf({ blocks }: Tree, folder: Folder | undefined): AsyncGenerator<Wanted> {
  if (folder) for await (const run of entryRuns(blocks, folder, oneBlock)) yield* run
}

/** Holds one side in memory, and streams the other. */
async function* pairByName(before: Entries, after: Entries, held: 'before' | 'after'): AsyncGenerator<Pair> {
  const pairOf = (ofHeld?: Wanted, ofOther?: Wanted): Pair =>
    held === 'before' ? [ofHeld, ofOther] : [ofOther, ofHeld]
  const unpaired = new Map<string, Wanted>()
  for await (const entry of held === 'before' ? before : after) unpaired.set(nameOf(entry), entry)
  for await (const entry of held === 'before' ? after : before) {
    yield pairOf(unpaired.get(nameOf(entry)), entry)
    unpaired.delete(nameOf(entry))
  }
  for (const entry of unpaired.values()) yield pairOf(entry)
}

/** In the order of the DAGs. Each path below a folder that came or went is a change of its own. */
export async function* diffTrees(before: Tree, after: Tree, limits: Limits): AsyncGenerator<Change> {
  let steps = 0
  function step(): void {
    if (++steps > limits.maxEntries) throw tooMany(placeOf(after.top), limits)
  }

  /** A name has the same slot in any two shards of one fan-out. */
  async function* pairBySlot(a: Folder, b: Folder, depth: number): AsyncGenerator<Pair> {
    const width = ((a.node.fanout ?? 1) - 1).toString(16).length
    function slotsOf(shard: Folder): Map<string | undefined, Wanted> {
      const slots = [...shard.node.links.pages()].flat().map(({ Name }) => Name?.slice(0, width))
      return new Map([...linksOfFolder(shard, oneBlock, oneBlock)].flat().map((link, at) => [slots[at], link]))
    }
    const innerShard = async (
      { blocks }: Tree,
      above: Folder,
      link: Wanted | undefined,
    ): Promise<Folder | undefined> =>
      link && !link.names ? checkedShard(await loadNode(blocks, link), above.node, depth + 1) : undefined
    const [slotsA, slotsB] = [slotsOf(a), slotsOf(b)]
    for (const slot of [...new Set([...slotsA.keys(), ...slotsB.keys()])].sort()) {
      const [inA, inB] = [slotsA.get(slot), slotsB.get(slot)]
      if (areEqual([inA, inB]) && nameOf(inA) === nameOf(inB)) continue
      step()
      const [shardA, shardB] = [await innerShard(before, a, inA), await innerShard(after, b, inB)]
      if (shardA && shardB) yield* pairBySlot(shardA, shardB, depth + 1)
      else {
        const entriesA = shardA ? entriesOf(before, shardA) : inA ? [inA] : []
        const entriesB = shardB ? entriesOf(after, shardB) : inB ? [inB] : []
        yield* pairByName(entriesA, entriesB, shardA ? 'after' : 'before')
      }
    }
  }

  function pairsIn(a: Folder | undefined, b: Folder | undefined): AsyncGenerator<Pair> {
    if (a?.node.fanout && a.node.fanout === b?.node.fanout) return pairBySlot(a, b, 0)
    return pairByName(entriesOf(before, a), entriesOf(after, b), a?.node.fanout ? 'after' : 'before')
  }

  async function* compare([a, b]: Pair, path: string, depth: number): AsyncGenerator<Change> {
    const [folderA, folderB] = [await openFolder(before, a), await openFolder(after, b)]
    const [was, is] = [a?.cid.toString(), b?.cid.toString()]
    if (a && b && !folderA === !folderB) {
      // A folder's CID changes with anything below it, which is no change of its own.
      const differs = !folderA || folderA.node.mode !== folderB?.node.mode || folderA.node.mtime !== folderB?.node.mtime
      if (differs) yield { change: 'changed', path, isFolder: !!folderA, before: was, after: is }
    } else {
      if (a) yield { change: 'removed', path, isFolder: !!folderA, before: was }
      if (b) yield { change: 'added', path, isFolder: !!folderB, after: is }
    }
    if (!folderA && !folderB) return
    if (depth > limits.maxDepth) throw tooDeep(placeOf(after.top), limits)
    for await (const pair of pairsIn(folderA, folderB)) {
      step()
      const name = nameOf(pair[0] ?? pair[1])
      if (!areEqual(pair)) yield* compare(pair, path ? `${path}/${name}` : name, depth + 1)
    }
  }

  if (!areEqual([before.top, after.top])) yield* compare([before.top, after.top], '', 1)
}
