// Removing a copy at its provider, without taking with it content that a pin still wants.

import { whileRemoving } from '../ledger/removals.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { Provider, ProviderCall } from '../providers/provider.ts'
import { allEnded } from '../util/abort.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import { reviewLocalPins } from './drop.ts'
import { isDigest } from './place-settings.ts'
import { copiesOf, pinsOf } from './queries.ts'
import { changeRoot } from './records.ts'
import type { Round } from './round.ts'
import { isConfirmed, needsResending, onGone, onInherited, onPostponed, onRemoved, providersOf } from './state.ts'

/** Removes a copy at its provider, then forgets it. `settle` sees through a copy that has to be sent again. */
export async function remove(round: Round, settle: (provider: string) => Promise<void>): Promise<void> {
  const { root, provider: name } = round.copy
  const { ledger } = round.context
  let neighbours: Neighbours
  try {
    // One at a time, so that two removals cannot each rest on the other's copy.
    neighbours = await ledger.locks.holding(`removal:${root}`, () => removeSafely(round), {
      signal: round.options.signal,
    })
  } catch (error) {
    await round.fail(error)
    return changeRoot(round.context, root, reviewLocalPins)
  }
  // Until the row goes, no CAR is evicted on the strength of a copy that may have gone with it.
  const lost = await changeRoot(round.context, root, async (change) => {
    for (const twin of neighbours.twins) await change.apply(twin, onInherited(round.copy))
    const lost = neighbours.exposed.filter((provider) => change.copies.get(provider)?.state === 'lost')
    for (const provider of lost) await change.apply(provider, onGone)
    await change.apply(name, onRemoved)
    if (change.copies.size > 0) await change.refreshPins()
    await reviewLocalPins(change)
    return lost
  })
  await allEnded(lost.map(settle))
}

/** The other providers with a copy of the root that are at the same place, and those that may be. */
interface Neighbours {
  twins: string[]
  exposed: string[]
}

async function stayingCopies({ context, copy }: Round): Promise<CopyRow[]> {
  return (await copiesOf(context.ledger.db, copy.root)).filter(
    ({ provider, state }) => provider !== copy.provider && state !== 'removing' && context.providers.has(provider),
  )
}

async function neighboursOf(round: Round): Promise<Neighbours> {
  const neighbours: Neighbours = { twins: [], exposed: [] }
  for (const { provider } of await stayingCopies(round)) {
    const places = await round.context.places.compare(round.copy.provider, provider, { signal: round.options.signal })
    if (places !== 'different') neighbours[places === 'same' ? 'twins' : 'exposed'].push(provider)
  }
  return neighbours
}

async function removeSafely(round: Round): Promise<Neighbours> {
  const { ledger, space } = round.context
  const { signal, force } = round.options
  const { root, cid, provider: name } = round.copy
  // What leaves the store is for gc to say.
  if (await space.isTheStore(name, signal)) return { twins: [], exposed: [] }
  const doubt = await doubtOfPlace(round)
  if (doubt && force) return { twins: [], exposed: [] }
  if (doubt) throw doubt
  let unfetched: unknown
  // A rate limit or an outage can hold an attempt back for minutes, in which the root may be wanted again.
  const attempt = async (provider: Provider, call: ProviderCall): Promise<Neighbours> => {
    const neighbours = await neighboursOf(round)
    // It is one copy under two names, and still wanted under the other.
    if (neighbours.twins.length > 0) return neighbours
    if (!force && (await mustHoldContent(round, neighbours))) {
      await round.car({ alsoFrom: [name], verify: true }).catch((error: unknown) => {
        // A damaged copy may hold blocks that no other does, but it must be possible to let go of one that is past repair.
        if (needsResending(round.copy)) return
        unfetched = error
        throw error
      })
    }
    await whileRemoving(ledger, root, async () => {
      // Proves that the copy is still ours to remove.
      await round.save(onPostponed(Date.now()))
      await provider.remove(cid, call)
    })
    return neighbours
  }
  const neighbours = await round.call(attempt).catch((error: unknown) => {
    throw error === unfetched ? mayBeTheLast(round.copy, toCarpinError(error)) : error
  })
  const exposed = (await stayingCopies(round)).filter(({ provider }) => neighbours.exposed.includes(provider))
  await space.retest(exposed.filter(isConfirmed), signal)
  return neighbours
}

/** The pin that the name leads to now may be someone else's. */
async function doubtOfPlace(round: Round): Promise<CarpinError | undefined> {
  const { places } = round.context
  const { cid, provider: name, place, remote_id } = round.copy
  if (place === null) return undefined
  const present = await places.locate(name, round.options)
  if (!places.doubt(round.copy)) return undefined
  if (present === null || isDigest(present) || isDigest(place)) {
    // Only the settings differ, as with a new token, so the pin itself has to tell.
    const found = await round.call((provider, call) => provider.status(cid, call))
    if (found && (!found.id || remote_id === null || found.id === remote_id)) return undefined
  }
  return new CarpinError('invalid_config', `${name} may lead elsewhere than when it confirmed this copy`, {
    hint: `Put its old settings back. To forget the copy instead, run ${carpinCommand('unpin', cid, '--from', name, '--force')}`,
  })
}

/**
 * The CAR may have been evicted on the strength of this copy. While pins want the root and no other copy is proved,
 * it is brought back first. It is then evicted again only on a proof that is made after the removal.
 */
async function mustHoldContent(round: Round, { exposed }: Neighbours): Promise<boolean> {
  const { copy, context, options } = round
  const pins = await pinsOf(context.ledger.db, copy.root)
  if (pins.length === 0) return false
  const atRisk = [copy, ...(await stayingCopies(round)).filter(({ provider }) => exposed.includes(provider))]
  if (atRisk.every(({ pinned_at }) => pinned_at === null)) return false
  const countsOnStore = pins.some((pin) => providersOf(pin).length === 0)
  return countsOnStore || !(await context.space.isHeldElsewhere(copy, options.signal))
}

function mayBeTheLast({ cid, provider }: CopyRow, cause: CarpinError): CarpinError {
  return new CarpinError(cause.code, `It may be the last copy, and cannot be fetched first: ${cause.message}`, {
    hint: `To remove it all the same, run ${carpinCommand('unpin', cid, '--from', provider, '--force')}`,
    retryable: true,
    cause,
  })
}
