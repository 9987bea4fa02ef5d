import { damage } from '../../ledger/tables/pins.ts'
import type { Round } from './round.ts'

/** Removes a copy at its provider, then forgets it. */
export async function remove(round: Round): Promise<void> {
  const { root, cid, provider: name } = round.copy
  try {
    // A rate limit or an outage can hold an attempt back for minutes, in which the root may be wanted again.
    await round.call(async (provider, call) => {
      await keepContent(round)
      // Proves that the copy is still ours to remove.
      await round.save({ due_at: Date.now() })
      await provider.remove(cid, call)
    })
  } catch (error) {
    return round.fail(error)
  }
  await round.context.records.change(root, async (change) => {
    const copy = change.copies.get(name)
    if (copy?.state === 'removing') return change.deleteCopy(name)
    if (!copy) return
    // It was wanted again meanwhile, and may have been found there just before we removed it.
    await change.setCopy(await change.requeue(copy), { preexisting: 0, sent: 1, checkpoint: null })
    await change.refreshPins()
  })
}

/**
 * The CAR may have been evicted on the strength of this copy. While other pins want the root, it is brought back
 * first, and held so that it cannot be evicted until the copy is gone.
 */
async function keepContent(round: Round): Promise<void> {
  const { root, provider, pinned_at, damaged } = round.copy
  if (pinned_at === null || (await round.pins(false)).length === 0) return
  if (await round.context.space.isHeldElsewhere(root, round.options.signal)) return
  await round.car({ alsoFrom: [provider], verify: true }).catch((error: unknown) => {
    // A damaged copy may hold blocks that no other does, but it must be possible to let go of one that is past repair.
    if (damaged !== damage.found) throw error
  })
}
