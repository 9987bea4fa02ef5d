import type { CID } from 'multiformats/cid'
import { code as rawCodec } from 'multiformats/codecs/raw'
import type { PackSettings, ShardRule } from '../../format/unixfs/types.ts'
import { linkLength, nestedLength } from '../../format/unixfs/write/encode.ts'
import { isSharded, maxChunkSize, maxWidth, shardRules } from '../../format/unixfs/write/profiles.ts'
import { type Choices, choicesFor } from './candidates.ts'
import type { RemoteDag, RemoteFolder, RemoteLink } from './remote.ts'

export interface Inference {
  /** The values that the blocks leave possible. */
  choices: Choices
  hidden: boolean
  metadata: Pick<PackSettings, 'preserveMode' | 'preserveMtime'>
  notes: string[]
}

const foldersToSample = 32
const maxDepth = 2048
const folderDataLength = 4

/** Reads a DAG's settings off its largest file, and the folders that have been opened so far. */
export async function infer(dag: RemoteDag, root: CID): Promise<Inference> {
  const file = await largestFile(dag, root)
  const { folders } = dag
  const entries = folders.flatMap((folder) => folder.entries)
  const { hasMode, hasMtime } = await dag.node(file?.cid ?? root)
  const notes: string[] = []
  const choices = { ...choicesFor(root), ...(file && (await inferFile(dag, file, notes))) }

  // The root may have been respelled, so its links tell better. A raw leaf is a CIDv1 under either version.
  const links = folders.length > 0 ? entries : (await dag.node(root)).links
  const version = links.find(({ cid }) => cid.code !== rawCodec)?.cid.version
  if (version !== undefined) choices.cidVersion = [version]
  const rules = shardRules.filter((rule) => folders.every((folder) => fits(rule, folder)))
  if (rules.length > 0) choices.shard = rules
  else notes.push('Its folders are sharded by a rule that carpin does not have.')
  if (hasMode || hasMtime) choices.rawLeaves = [false]

  const metadata = { ...(hasMode && { preserveMode: true }), ...(hasMtime && { preserveMtime: true }) }
  return { choices, hidden: entries.some(({ name }) => name.startsWith('.')), metadata, notes }
}

/** Opens the largest thing seen so far until that is a file. After a few folders it only goes down. */
async function largestFile(dag: RemoteDag, root: CID): Promise<RemoteLink | undefined> {
  let unopened: RemoteLink[] = [{ name: '', cid: root, dagSize: 0 }]
  for (let opened = 0; opened < maxDepth && unopened.length > 0; opened++) {
    const next = unopened.sort((a, b) => a.dagSize - b.dagSize).pop() as RemoteLink
    const folder = await dag.folder(next.cid)
    if (folder) unopened = [...(opened < foldersToSample ? unopened : []), ...folder.entries]
    else if (['file', 'raw'].includes((await dag.node(next.cid)).type)) return next
  }
  return undefined
}

function fits(rule: ShardRule, { entries, sharded }: RemoteFolder): boolean {
  const sum = (lengthOf: (cid: number, name: number, dagSize: number) => number): number =>
    entries.reduce(
      (total, link) => total + lengthOf(link.cid.bytes.length, Buffer.byteLength(link.name), link.dagSize),
      0,
    )
  const size = {
    entries: entries.length,
    linkBytes: () => sum((cid, name) => cid + name),
    blockBytes: () => folderDataLength + sum((cid, name, dagSize) => nestedLength(linkLength(cid, name, dagSize))),
  }
  return isSharded(rule, size) === sharded
}

async function inferFile(dag: RemoteDag, file: RemoteLink, notes: string[]): Promise<Partial<Choices>> {
  const known = choicesFor(file.cid)
  const atLeast = (values: readonly number[], least: number, otherwise: number): number[] => {
    const enough = values.filter((value) => value >= least)
    return enough.length > 0 ? enough : [otherwise]
  }
  // The blocks from the root down to the first leaf.
  const spine = [await dag.node(file.cid)]
  let leafCid = file.cid
  for (let first = spine[0]?.links[0]; first && spine.length < maxDepth; first = spine.at(-1)?.links[0]) {
    leafCid = first.cid
    spine.push(await dag.node(leafCid))
  }
  const rawLeaves = [leafCid.code === rawCodec]
  const [leaf, parent, grandparent] = spine.reverse()
  const [chunk = 0, ...rest] = parent?.sizes ?? []
  if (!parent || (rest.length === 0 && !grandparent)) {
    // A link's size counts the few bytes around a dag-pb leaf's chunk too.
    const least = parent ? chunk : file.dagSize - (rawLeaves[0] ? 0 : 64)
    return { rawLeaves, trickle: [parent !== undefined], chunkSize: atLeast(known.chunkSize, least, maxChunkSize) }
  }

  const last = parent.links.at(-1) as RemoteLink
  const firstSubtree = parent.sizes.findIndex((size) => size > chunk)
  const endsInSubtree = (await dag.node(last.cid)).links.length > 0
  let leaves = parent.links.length
  if (endsInSubtree) leaves = firstSubtree > 0 ? firstSubtree : leaves - 1
  const isEven =
    parent.sizes.slice(0, leaves - 1).every((size) => size === chunk) && (endsInSubtree || firstSubtree < 0)
  const isFull = endsInSubtree || grandparent !== undefined
  if (!isEven || chunk < 1 || chunk > maxChunkSize || leaves > maxWidth || (isFull && leaves < 2)) {
    notes.push('Its files are chunked in a way that carpin does not have, such as Rabin, so equal files may differ.')
    return { rawLeaves }
  }
  // With raw leaves, a trickle of one level looks like a balanced tree.
  const trickle = isFull ? [endsInSubtree] : rawLeaves[0] ? [false, true] : [leaf?.type === 'raw']
  return { rawLeaves, trickle, chunkSize: [chunk], width: isFull ? [leaves] : atLeast(known.width, leaves, leaves) }
}
