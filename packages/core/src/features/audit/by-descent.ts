import { inlineBlock } from '../../format/car/hash.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { childrenOf } from '../../format/unixfs/read/walk.ts'
import { oneBlock, type Wanted, wantRoot } from '../../format/unixfs/read/wanted.ts'
import type { CopyRow } from '../../ledger/tables/pins.ts'
import type { SampleOptions, Sampler } from '../../read/retriever.ts'
import { allEnded } from '../../util/abort.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { shareDraws } from './sample.ts'
import { blocksAtOnce, type Tally } from './tally.ts'

/** Gives the block, or undefined if the source twice said that it lacks it or sent wrong bytes. Throws any other failure. */
async function ask(sampler: Sampler, wanted: Wanted, mayAskAgain = true): Promise<Uint8Array | undefined> {
  const answer = await sampler.ask(wanted)
  if ('bytes' in answer) return answer.bytes
  const failure = answer.lastFailure ?? new CarpinError('rate_limited', 'it is stalling, or has asked for a pause')
  if (failure.retryable || !['not_found', 'invalid_block'].includes(failure.code)) throw failure
  return mayAskAgain ? ask(sampler, wanted, false) : undefined
}

/**
 * Follows random links from the root down to leaves, with every block on the way from this one provider. It needs no
 * block list, and knows each block's path for a gateway that refuses the CIDs of children.
 */
export async function challengeByDescent(
  context: Context,
  copy: CopyRow,
  via: SampleOptions['via'],
  { sample, tally, signal }: { sample: number; tally: Tally; signal: AbortSignal },
): Promise<void> {
  const root = parseCid(copy.cid)
  const seen = new PackedSet()
  const stack = [{ wanted: wantRoot(root, oneBlock), draws: sample }]
  let passedOver = false

  async function visit(sampler: Sampler, { wanted, draws }: (typeof stack)[number]): Promise<void> {
    if (!seen.add(wanted.cid.bytes)) return
    const inline = inlineBlock(wanted.cid)
    let bytes = inline
    try {
      bytes ??= await ask(sampler, wanted)
    } catch (error) {
      sampler.signal.throwIfAborted()
      if (!(error instanceof CarpinError)) throw error
      tally.failure ??= error
      return
    }
    if (!inline) tally.count(wanted.cid, bytes)
    const children = bytes ? childrenOf(wanted, bytes) : []
    const shares = shareDraws(
      children.map(({ size }) => size ?? 1),
      draws,
    )
    for (let index = children.length - 1; index >= 0; index--) {
      const share = shares[index] as number
      if (share > 0) stack.push({ wanted: { ...(children[index] as Wanted), goal: oneBlock }, draws: share })
      else passedOver = true
    }
  }
  await context.retriever.sample(root, { only: copy.provider, via, signal }, async (sampler) => {
    while (stack.length > 0 && !tally.isOver)
      await allEnded(stack.splice(-blocksAtOnce).map((step) => visit(sampler, step)))
  })
  tally.exhaustive = !passedOver && !tally.isOver && tally.missing === 0
}
