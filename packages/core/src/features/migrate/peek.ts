import * as dagPb from '@ipld/dag-pb'
import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../../format/car/hash.ts'
import { codecs, isLeafCodec } from '../../format/car/links.ts'
import { claimedSize } from '../../format/unixfs/read/node.ts'
import { walkBelow } from '../../format/unixfs/read/walk.ts'
import { oneBlock, type Wanted, wantRoot } from '../../format/unixfs/read/wanted.ts'
import type { Sampler } from '../../read/retriever.ts'
import type { RootRecord } from '../../store/store.ts'
import { type Run, sourcesOf } from './run.ts'

export interface Glimpse {
  /** What the root claims. Undefined where its codec does not say. */
  size: number | undefined
  largestBlock: RootRecord['largestBlock']
}

const maxDepth = 12

/**
 * Reads the root block and, with `descend`, follows the largest link down to a leaf. That is where a file with large
 * chunks shows, at the cost of a few blocks.
 */
export function peek(run: Run, root: CID, descend: boolean): Promise<Glimpse> {
  const options = { signal: run.signal, providers: sourcesOf(run) }
  return run.context.retriever.sample(root, options, (sampler) => glimpseOf(sampler, root, descend))
}

async function glimpseOf(sampler: Sampler, root: CID, descend: boolean): Promise<Glimpse> {
  const glimpse: Glimpse = { size: undefined, largestBlock: { cid: String(root), size: 0 } }
  const note = (cid: CID, size: number): void => {
    if (size > glimpse.largestBlock.size) glimpse.largestBlock = { cid: String(cid), size }
  }
  let next: CID | undefined = root
  let depth = 0
  const load = async (wanted: Wanted): Promise<Uint8Array | undefined> => {
    if (!next?.equals(wanted.cid)) return undefined
    next = undefined
    const inline = inlineBlock(wanted.cid)
    if (inline) return inline
    const answer = await sampler.ask({ ...wanted, goal: oneBlock, next: undefined })
    if ('bytes' in answer) return answer.bytes
    if (wanted.parent) return undefined
    throw answer.error
  }
  for await (const { wanted, bytes } of walkBelow(wantRoot(root, oneBlock), load)) {
    if (!wanted.parent) glimpse.size = claimedSize(wanted, bytes)
    note(wanted.cid, bytes.length)
    const links = descend && wanted.cid.code === codecs.dagPb ? dagPb.decode(bytes).Links : []
    for (const { Hash, Tsize = 0 } of links) if (isLeafCodec(Hash.code)) note(Hash, Tsize)
    const larger = links.filter(({ Tsize = 0 }) => Tsize > glimpse.largestBlock.size)
    next = larger.sort((a, b) => (b.Tsize ?? 0) - (a.Tsize ?? 0))[0]?.Hash
    if (!next || ++depth === maxDepth) break
  }
  return glimpse
}
