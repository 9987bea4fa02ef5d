// Asking after a copy that a provider has taken.

import { nextPollAt } from '../providers/policy.ts'
import type { RemotePin } from '../providers/provider.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { formatDuration } from '../util/units.ts'
import { storeIsNoCopy } from './places.ts'
import type { Round } from './round.ts'
import { renewStamp } from './stamp.ts'
import { isOfRoot, onAccepted, onConfirmed, onGone, onPlaced, onStillPending, readAnswer } from './state.ts'

/** Records the provider's answer. Throws if it failed the pin, or names another root. */
export async function record(round: Round, remote: RemotePin): Promise<void> {
  const { provider, cid } = round.copy
  if (!isOfRoot(remote, cid)) {
    throw new CarpinError(
      'root_mismatch',
      `${provider} gave the root ${remote.cid.slice(0, 200)}, but ours is ${cid}`,
      {
        hint: 'It did not import the CAR as it is. Check that the account allows CAR uploads, and remove the stray pin there',
      },
    )
  }
  if (remote.state === 'failed') {
    throw new CarpinError('remote_error', `${provider} failed to pin ${cid}: ${remote.reason ?? 'no reason given'}`)
  }
  const { policy, ledger } = round.context
  if (remote.state === 'accepted') await round.save(onAccepted(remote, nextPollAt(Date.now(), policy, round.limits)))
  else await round.save(onConfirmed(remote, { place: await placeOfCopy(round), limits: round.limits }))
  await ledger.durable()
  if (remote.state === 'pinned') await renewStamp(round, remote)
}

async function placeOfCopy({ context: { places }, copy, options }: Round): Promise<string | null> {
  const place = await places.locate(copy.provider, options)
  if (places.isStore(copy.provider)) throw storeIsNoCopy(copy.provider)
  return place
}

/** Asks once whether an accepted copy is pinned by now. */
export async function confirm(round: Round): Promise<void> {
  const { cid, provider: name, updated_at: acceptedAt } = round.copy
  const { policy } = round.context
  round.report({ phase: 'confirm', bytes: 0 })
  let remote: RemotePin | undefined
  try {
    const id = round.copy.remote_id ?? undefined
    remote = await round.call((provider, call) =>
      provider.status(cid, { ...call, id, isExpected: true, withStamps: true }),
    )
  } catch (error) {
    return round.fail(error)
  }
  if (remote && remote.state !== 'accepted') {
    return record(round, remote).catch((error: unknown) => round.fail(error, { mustResend: true }))
  }
  if (Date.now() < acceptedAt + policy.confirmTimeoutMs)
    return round.save(onStillPending(nextPollAt(acceptedAt, policy, round.limits)))
  const waited = formatDuration(Date.now() - acceptedAt)
  const error = new CarpinError('timeout', `${name} accepted ${cid}, but has not confirmed it after ${waited}`, {
    hint: 'Run the same command again later',
    retryable: true,
  })
  return round.fail(error, { mustResend: !remote || round.limits?.idempotent === true })
}

/** Asks whether a pinned copy is still there, and queues it if it surely is not. */
export async function recheck(round: Round): Promise<void> {
  const { cid, due_at, provider: name } = round.copy
  const { places, notify } = round.context
  const willExpire = due_at !== null
  let remote: RemotePin | undefined
  try {
    remote = await round.call(
      (provider, call) => provider.status(cid, { ...call, isExpected: true, withStamps: true }),
      {
        isFinal: () => !willExpire,
      },
    )
  } catch (error) {
    if (willExpire) return round.fail(error)
    round.options.signal.throwIfAborted()
    // The record stays as it is, for when the name leads to the old place again.
    if (places.doubt(round.copy)) notify({ level: 'warn', message: toCarpinError(error).message })
    return
  }
  if (!remote || readAnswer(remote, cid).state !== 'pinned') return round.save(onGone)
  if (willExpire) return record(round, remote).catch((error: unknown) => round.fail(error))
  const place = await places.locate(name, round.options)
  if (place !== round.copy.place) await round.save(onPlaced(place))
  await renewStamp(round, remote)
}
