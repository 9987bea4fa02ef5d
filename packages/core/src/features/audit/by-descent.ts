import { inlineBlock } from '../../format/car/hash.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { childrenOf } from '../../format/unixfs/read/walk.ts'
import { oneBlock, type Wanted, wantRoot } from '../../format/unixfs/read/wanted.ts'
import type { CopyRow } from '../../ledger/tables/pins.ts'
import { Lane } from '../../read/network/lane.ts'
import type { OpenOptions } from '../../read/network/network.ts'
import type { Session } from '../../read/network/session.ts'
import { networkOf } from '../../read/network/shared.ts'
import { BlockSpool } from '../../read/spool.ts'
import { allEnded } from '../../util/abort.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { shareDraws } from './sample.ts'
import { blocksAtOnce, type Tally } from './tally.ts'

/** Gives the block, or undefined if the source twice said that it lacks it or sent wrong bytes. Throws any other failure. */
async function ask(session: Session, wanted: Wanted, mayAskAgain = true): Promise<Uint8Array | undefined> {
  // A new lane has no answer under way, and so never turns to the store.
  const lane = new Lane(session)
  const bytes = await lane.pull(wanted).finally(() => lane.close())
  if (bytes) return bytes
  const failure = lane.failure ?? new CarpinError('rate_limited', 'it is stalling, or has asked for a pause')
  if (failure.retryable || !['not_found', 'invalid_block'].includes(failure.code)) throw failure
  return mayAskAgain ? ask(session, wanted, false) : undefined
}

/**
 * Follows random links from the root down to leaves, with every block on the way from this one provider. It needs no
 * block list, and knows each block's path for a gateway that refuses the CIDs of children.
 */
export async function challengeByDescent(
  context: Context,
  copy: CopyRow,
  via: OpenOptions['via'],
  { sample, tally, signal }: { sample: number; tally: Tally; signal: AbortSignal },
): Promise<void> {
  const root = parseCid(copy.cid)
  const network = await networkOf(context)
  const sink = new BlockSpool(() => context.store.scratchFolder())
  const session = await network.open(root, { sink, keep: 'none', only: copy.provider, via, signal })
  const seen = new PackedSet()
  const stack = [{ wanted: wantRoot(root, oneBlock), draws: sample }]
  let passedOver = false

  async function visit({ wanted, draws }: (typeof stack)[number]): Promise<void> {
    if (!seen.add(wanted.cid.bytes)) return
    const inline = inlineBlock(wanted.cid)
    let bytes = inline
    try {
      bytes ??= await ask(session, wanted)
    } catch (error) {
      session.signal.throwIfAborted()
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
  try {
    while (stack.length > 0 && !tally.isOver) await allEnded(stack.splice(-blocksAtOnce).map(visit))
    tally.exhaustive = !passedOver && !tally.isOver && tally.missing === 0
  } finally {
    await session.close()
    sink.close()
  }
}
