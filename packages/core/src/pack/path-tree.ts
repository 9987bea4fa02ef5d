// A path on disk as a tree that can be compared. It is hashed, and only the blocks of its folders are kept.

import { CID } from 'multiformats/cid'
import type { Tree } from '../format/unixfs/read/diff.ts'
import { decodeNode } from '../format/unixfs/read/node.ts'
import { nodeKey, oneBlock, wantRoot } from '../format/unixfs/read/wanted.ts'
import type { Survey } from './survey.ts'

export async function treeOf(files: Survey): Promise<Tree> {
  const folders = new Map<string, Uint8Array>()
  const root = await files.root({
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
