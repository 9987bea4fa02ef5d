import { pinsOf } from './queries.ts'
import { changeRoot } from './records.ts'
import type { Round } from './round.ts'
import { needsResending, onPostponed, onRemoved } from './state.ts'

/** Removes a copy at its provider, then forgets it. */
export async function remove(round: Round): Promise<void> {
  const { root, cid, provider: name } = round.copy
  try {
    // A rate limit or an outage can hold an attempt back for minutes, in which the root may be wanted again.
    await round.call(async (provider, call) => {
      await keepContent(round)
      // Proves that the copy is still ours to remove.
      await round.save(onPostponed(Date.now()))
      await provider.remove(cid, call)
    })
  } catch (error) {
    return round.fail(error)
  }
  await changeRoot(round.context, root, async (change) => {
    await change.apply(name, onRemoved)
    if (change.copies.has(name)) await change.refreshPins()
  })
}

/**
 * The CAR may have been evicted on the strength of this copy. While other pins want the root, it is brought back
 * first, and held so that it cannot be evicted until the copy is gone.
 */
async function keepContent(round: Round): Promise<void> {
  const { copy, context, options } = round
  if (copy.pinned_at === null || (await pinsOf(context.ledger.db, copy.root)).length === 0) return
  if (await context.space.isHeldElsewhere(copy.root, options.signal)) return
  await round.car({ alsoFrom: [copy.provider], verify: true }).catch((error: unknown) => {
    // A damaged copy may hold blocks that no other does, but it must be possible to let go of one that is past repair.
    if (!needsResending(copy)) throw error
  })
}
