import { CID } from 'multiformats/cid'
import type { Block } from '../format/car/types.ts'
import { namesIn, TreeBuilder } from '../format/unixfs/input/tree-builder.ts'
import type { BlockSink } from '../format/unixfs/write/assembler.ts'
import { buildDag } from '../format/unixfs/write/build.ts'
import { Pace } from '../format/unixfs/write/pace.ts'
import { planDag } from '../format/unixfs/write/plan.ts'
import { resolveLayout } from '../format/unixfs/write/profiles.ts'
import type { PackOptions } from './types.ts'

export interface FolderLink {
  /** Slashes in it make folders. */
  name: string
  cid: CID
  /** The bytes in all the blocks under `cid`: a dag-pb link's Tsize. */
  size: number
}

export interface LinkedFolder {
  cid: CID
  size: number
  /** The folders' own blocks, each once, children first. */
  blocks: Block[]
}

/** Builds a UnixFS folder of DAGs that exist already, sharded where the profile says so. Dot names are kept. */
export async function buildFolder(
  links: Iterable<FolderLink> | AsyncIterable<FolderLink>,
  options: Pick<PackOptions, 'profile' | 'cidVersion' | 'shard' | 'signal'> = {},
): Promise<LinkedFolder> {
  const layout = resolveLayout(options)
  const pace = new Pace(options.signal)
  const builder = new TreeBuilder()
  for await (const link of links) {
    const { name, siblings } = builder.claim(namesIn(link.name))
    siblings.push({ kind: 'link', name, cid: link.cid.bytes, dagSize: link.size })
    if (pace.tick()) await pace.breathe()
  }

  const blocks = new Map<string, Block>()
  const append = (cidBytes: Uint8Array, bytes: Uint8Array): void => {
    const cid = CID.decode(new Uint8Array(cidBytes))
    blocks.set(cid.toString(), { cid, bytes: new Uint8Array(bytes) })
  }
  const sink: BlockSink = { reserve: () => 0, fill: (_, cid, bytes) => append(cid, bytes), append, async drain() {} }
  const plan = await planDag(builder.root, layout, pace)
  const root = await buildDag(plan, { layout, pace, sink })
  return { cid: CID.decode(root), size: plan.root.dagSize, blocks: [...blocks.values()] }
}
