// A dry run: what would be fetched and sent, and what would not fit.

import * as dagPb from '@ipld/dag-pb'
import type { CID } from 'multiformats/cid'
import pLimit from 'p-limit'
import { inlineBlock } from '../../format/car/hash.ts'
import { codecs, isLeafCodec } from '../../format/car/links.ts'
import { claimedSize } from '../../format/unixfs/read/node.ts'
import { walkBelow } from '../../format/unixfs/read/walk.ts'
import { oneBlock, type Wanted, wantRoot } from '../../format/unixfs/read/wanted.ts'
import { assertWithinLimits } from '../../pins/send.ts'
import type { Sampler } from '../../read/retriever.ts'
import { defaultBudget, overBudget, withOverhead } from '../../space/budget.ts'
import type { RootRecord } from '../../store/store.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import { type CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { hashChild, scanChild } from './folder.ts'
import type { Follower } from './links.ts'
import { conclude, type Item, notSent } from './records.ts'
import { type Run, sourcesOf } from './run.ts'
import { takesStream } from './streamed.ts'
import { findNeeds, type Needs, sizesOf, takingUploads } from './survey.ts'
import type { MigrationCopy, MigrationPlan } from './types.ts'

export async function plan(run: Run, follower: Follower | undefined): Promise<MigrationPlan> {
  const { context, request, items, tally, signal } = run
  const { to: targets } = request
  const maxDisk = request.maxDisk ?? (await defaultBudget(context))
  const hashing = pLimit(2)
  const download = { pins: 0, bytes: 0, unsized: 0 }
  const rows = targets.map((provider) => ({ provider, has: 0, send: 0, bytes: 0, overLimit: 0, blocked: 0 }))
  /** Only roots that come under several names. */
  const counted = new Set<string>()

  const isChild = (item: Item): boolean => request.source.kind === 'folder' && !follower?.isLinked(item)

  async function identifyChild(item: Item): Promise<void> {
    const child = await scanChild(run, item.name)
    if (child.fingerprint === item.fingerprint) return
    tally.resize(item, child.size)
    item.cid = await hashing(() => hashChild(run, item, child))
    item.root = rootKey(item.cid)
  }

  /** Moves each target that the content would not reach to `blocked`. Gives how many times it will be read. */
  async function weigh(item: Item, { lacking, blocked, holders }: Needs): Promise<number> {
    let uploads = takingUploads(run, lacking, sizesOf(item), holders)
    const record = await context.store.describe(item.root)
    if (uploads.length === 0 || record?.stored) return 0
    const block = (error: unknown, chosen = uploads): void => {
      for (const target of chosen) if (!blocked.has(target)) blocked.set(target, toCarpinError(error))
    }
    const hasBlockCap = uploads.some((target) => context.providers.get(target)?.limits?.maxBlockSize !== undefined)
    let largestBlock = { cid: item.cid, size: 0 }
    // Every root is read, since a gateway may refuse some and serve the rest.
    if (!isChild(item)) {
      const glimpse = await peek(run, parseCid(item.cid), hasBlockCap && !record).catch((error) => void block(error))
      if (glimpse?.size !== undefined && !record && (hasBlockCap || item.size === null))
        tally.resize(item, Math.min(glimpse.size, 2 ** 50))
      largestBlock = glimpse?.largestBlock ?? largestBlock
    }
    const size = item.size ?? 0
    const claimed = { cid: item.cid, size, largestBlock, blocks: 0, stored: false }
    uploads = takingUploads(run, uploads, claimed, holders)
    for (const target of uploads) {
      try {
        assertWithinLimits(target, context.providers.get(target)?.limits, claimed)
      } catch (error) {
        block(error, [target])
      }
    }
    const needDisk = uploads.filter((target) => !takesStream(run, target))
    if (size > maxDisk) block(overBudget(`about ${formatSize(withOverhead(size))}`, maxDisk), needDisk)
    const reached = uploads.filter((target) => !blocked.has(target)).length
    const isStreamed = size > maxDisk && !isChild(item)
    return reached === 0 ? 0 : isStreamed ? 1 + reached : 1
  }

  async function isRepeat({ root, position }: Item): Promise<boolean> {
    let isShared = request.source.kind === 'folder'
    for await (const other of items.read({ root })) isShared ||= other.position !== position
    return isShared && counted.size === counted.add(root).size
  }

  async function consider(item: Item): Promise<MigrationCopy[]> {
    if (isChild(item)) await identifyChild(item)
    const needs = await findNeeds(run, item)
    const readings = await weigh(item, needs)
    const bytes = (await isRepeat(item)) ? undefined : (item.size ?? 0)
    if (readings > 0 && bytes !== undefined) {
      download.pins++
      download.bytes += readings * bytes
      if (item.size === null) download.unsized++
    }
    return targets.map((target) => count(target, needs.blocked.get(target), needs.lacking.includes(target), bytes))
  }

  function count(target: string, refusal: CarpinError | undefined, lacks: boolean, bytes = 0): MigrationCopy {
    const row = rows[targets.indexOf(target)] as MigrationPlan['targets'][number]
    row[refusal ? (refusal.code === 'limit_exceeded' ? 'overLimit' : 'blocked') : lacks ? 'send' : 'has']++
    if (lacks && !refusal) row.bytes += bytes
    return refusal ? notSent(target, refusal) : { provider: target, state: lacks ? 'missing' : 'pinned' }
  }

  async function planOne(item: Item): Promise<void> {
    const copies = await consider(item).catch((error) =>
      targets.map((target) => count(target, toCarpinError(error), true)),
    )
    signal.throwIfAborted()
    conclude(item, copies)
    await items.save(item)
    tally.ended(item, true)
    if (item.state !== 'failed') await follower?.read(item)
  }

  const planFrom = (from: number): Promise<void> => eachAtOnce(items.read({}, from), request.concurrency, planOne)
  await planFrom(0)
  await follower?.finish(planFrom)
  return { download, targets: rows }
}

interface Glimpse {
  /** What the root claims. Undefined where its codec does not say. */
  size: number | undefined
  largestBlock: RootRecord['largestBlock']
}

const maxDepth = 12

/**
 * Reads the root block and, with `descend`, follows the largest link down to a leaf. That is where a file with large
 * chunks shows, at the cost of a few blocks.
 */
function peek(run: Run, root: CID, descend: boolean): Promise<Glimpse> {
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
    const answer = await sampler.ask({ ...wanted, cid: wanted.cid, goal: oneBlock, next: undefined })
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
