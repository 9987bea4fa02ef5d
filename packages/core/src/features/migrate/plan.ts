// A dry run: what would be fetched and sent, and what would not fit.

import pLimit from 'p-limit'
import { assertWithinLimits } from '../../pins/send.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { type CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { overDisk } from './disk.ts'
import { withOverhead } from './fetch.ts'
import { hashChild, scanChild } from './folder.ts'
import { findNeeds, type Needs } from './needs.ts'
import { conclude, notSent } from './outcome.ts'
import { peek } from './peek.ts'
import type { Item } from './records.ts'
import { eachAtOnce, type Run } from './run.ts'
import type { Target } from './target.ts'
import { diskLimit } from './transfer.ts'
import type { MigrationCopy, MigrationPlan } from './types.ts'

export async function plan(run: Run, onEnded: (item: Item) => void): Promise<MigrationPlan> {
  const { context, request, items, targets, tally, signal } = run
  const maxDisk = await diskLimit(run)
  const hashing = pLimit(2)
  const download = { pins: 0, bytes: 0, unsized: 0 }
  const rows = targets.map(({ name }) => ({ provider: name, has: 0, send: 0, bytes: 0, overLimit: 0, blocked: 0 }))
  /** Only roots that come under several names. */
  const counted = new Set<string>()

  async function identifyChild(item: Item): Promise<void> {
    const child = await scanChild(run, item.name)
    if (child.fingerprint === item.fingerprint) return
    tally.resize(item, child.size)
    item.cid = await hashing(() => hashChild(run, item, child))
    item.root = rootKey(item.cid)
  }

  /** Moves each target that the content would not reach to `blocked`. Gives whether it has to be brought here. */
  async function weigh(item: Item, { lacking, blocked }: Needs): Promise<boolean> {
    const uploads = lacking.filter(({ provider }) => provider.put)
    const record = await context.store.describe(item.root)
    if (uploads.length === 0 || record?.stored) return false
    const block = (error: unknown, chosen = uploads): void => {
      for (const target of chosen) if (!blocked.has(target)) blocked.set(target, toCarpinError(error))
    }
    const hasBlockCap = uploads.some(({ provider }) => provider.limits?.maxBlockSize !== undefined)
    let largestBlock = { cid: item.cid, size: 0 }
    if (!record && request.source.kind !== 'folder' && (hasBlockCap || item.size === null)) {
      const glimpse = await peek(run, parseCid(item.cid), hasBlockCap).catch((error) => void block(error))
      if (glimpse?.size !== undefined) tally.resize(item, Math.min(glimpse.size, 2 ** 50))
      largestBlock = glimpse?.largestBlock ?? largestBlock
    }
    const size = item.size ?? 0
    for (const target of uploads) {
      try {
        assertWithinLimits(target.name, target.provider.limits, {
          cid: item.cid,
          size,
          largestBlock,
          blocks: 0,
          stored: false,
        })
      } catch (error) {
        block(error, [target])
      }
    }
    if (size > maxDisk) block(overDisk(`about ${formatSize(withOverhead(size))}`, maxDisk))
    return uploads.some((target) => !blocked.has(target))
  }

  async function isRepeat({ root, position }: Item): Promise<boolean> {
    let isShared = request.source.kind === 'folder'
    for await (const other of items.read({ root })) isShared ||= other.position !== position
    return isShared && counted.size === counted.add(root).size
  }

  async function consider(item: Item): Promise<MigrationCopy[]> {
    if (request.source.kind === 'folder') await identifyChild(item)
    const needs = await findNeeds(run, item)
    const isNeeded = await weigh(item, needs)
    const bytes = (await isRepeat(item)) ? undefined : (item.size ?? 0)
    if (isNeeded && bytes !== undefined) {
      download.pins++
      download.bytes += bytes
      if (item.size === null) download.unsized++
    }
    return targets.map((target) => count(target, needs.blocked.get(target), needs.lacking.includes(target), bytes))
  }

  function count(target: Target, refusal: CarpinError | undefined, lacks: boolean, bytes = 0): MigrationCopy {
    const row = rows[targets.indexOf(target)] as MigrationPlan['targets'][number]
    row[refusal ? (refusal.code === 'limit_exceeded' ? 'overLimit' : 'blocked') : lacks ? 'send' : 'has']++
    if (lacks && !refusal) row.bytes += bytes
    return refusal ? notSent(target, refusal) : { provider: target.name, state: lacks ? 'missing' : 'pinned' }
  }

  await eachAtOnce(items.read(), request.concurrency, async (item) => {
    const copies = await consider(item).catch((error) =>
      targets.map((target) => count(target, toCarpinError(error), true)),
    )
    signal.throwIfAborted()
    conclude(item, copies)
    await items.save(item)
    if (item.state !== 'waiting') tally.ended(item, true)
    onEnded(item)
  })
  return { download, targets: rows }
}
