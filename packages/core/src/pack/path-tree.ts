// A path on disk as a tree that can be compared. It is hashed, and only the blocks of its folders are kept.

import { CID } from 'multiformats/cid'
import type { BlockSource } from '../format/car/types.ts'
import type { Tree } from '../format/unixfs/read/diff.ts'
import { decodeNode } from '../format/unixfs/read/node.ts'
import { nodeKey, oneBlock, wantRoot } from '../format/unixfs/read/wanted.ts'
import type { PackSettings, ProfileName } from '../format/unixfs/types.ts'
import { type Layout, profileNames, profiles } from '../format/unixfs/write/profiles.ts'
import { infer } from './match/infer.ts'
import { RemoteDag } from './match/remote.ts'
import { hashInput } from './pack.ts'
import type { PackOptions } from './types.ts'

export async function treeOfPath(path: string, options: PackOptions): Promise<Tree> {
  const folders = new Map<string, Uint8Array>()
  const root = await hashInput(path, options, {
    reserve: () => 0,
    fill(_, cid, block) {
      const wanted = wantRoot(CID.decode(cid), oneBlock)
      if (decodeNode(wanted, block).type === 'folder') folders.set(nodeKey(wanted.cid), new Uint8Array(block))
    },
    append() {},
    async drain() {},
  })
  return {
    top: wantRoot(root, oneBlock),
    blocks: { load: async ({ cid }) => folders.get(nodeKey(cid)) as Uint8Array },
    isFolder: ({ cid }) => folders.has(nodeKey(cid)),
  }
}

/** The settings that a DAG was packed under, as far as its blocks show. Where they leave a choice, `usual` decides. */
export async function settingsOf(root: CID, source: BlockSource, usual: ProfileName): Promise<PackSettings> {
  const { choices, hidden, metadata } = await infer(new RemoteDag(source, undefined), root)
  const departuresFrom = (profile: ProfileName): [string, unknown][] =>
    Object.entries<readonly unknown[]>(choices).flatMap(([key, values]): [string, unknown][] =>
      values.includes(profiles[profile][key as keyof Layout]) ? [] : [[key, values[0]]],
    )
  const profile = profileNames.reduce(
    (best, each) => (departuresFrom(each).length < departuresFrom(best).length ? each : best),
    usual,
  )
  return { profile, ...Object.fromEntries(departuresFrom(profile)), hidden, ...metadata }
}
