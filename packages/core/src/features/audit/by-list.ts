import { blockMatches } from '../../format/car/hash.ts'
import type { CopyRow } from '../../ledger/tables/pins.ts'
import type { BlockList } from '../../store/store.ts'
import { allEnded } from '../../util/abort.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { drawBlocks } from './sample.ts'
import { blocksAtOnce, type Tally } from './tally.ts'

/** Asks a provider's own storage for blocks from the root's block list, which outlives the CAR. */
export async function challengeByList(
  { calls }: Context,
  copy: CopyRow,
  list: BlockList,
  { sample, tally, signal }: { sample: number; tally: Tally; signal: AbortSignal },
): Promise<void> {
  const numbers = drawBlocks(list.count, sample)
  async function askInTurn(): Promise<void> {
    for (let next = numbers.next(); !next.done && !tally.isOver; next = numbers.next()) {
      const { cid, ...location } = await list.at(next.value)
      try {
        const bytes = await calls.run(
          copy.provider,
          async (provider, call) => provider.readBlock?.(cid, { ...call, root: copy.cid, location }),
          { signal },
        )
        tally.count(cid, bytes && blockMatches(cid, bytes) ? bytes : undefined)
      } catch (error) {
        signal.throwIfAborted()
        tally.failure ??= toCarpinError(error)
      }
    }
  }
  await allEnded(Array.from({ length: blocksAtOnce }, askInTurn))
  tally.exhaustive = tally.sampled === list.count
}
