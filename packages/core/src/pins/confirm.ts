// Asking after a copy that a provider has taken.

import { nextPollAt } from '../providers/policy.ts'
import type { RemotePin } from '../providers/provider.ts'
import { CarpinError } from '../util/errors.ts'
import { formatDuration } from '../util/units.ts'
import type { Round } from './round.ts'
import { isOfRoot, onAccepted, onConfirmed, onGone, onStillPending, readAnswer } from './state.ts'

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
  await round.save(
    remote.state === 'pinned' ? onConfirmed(remote, round.limits) : onAccepted(remote, nextPollAt(Date.now(), policy)),
  )
  await ledger.durable()
}

/** Asks once whether an accepted copy is pinned by now. */
export async function confirm(round: Round): Promise<void> {
  const { cid, provider: name, updated_at: acceptedAt } = round.copy
  const { policy } = round.context
  round.report({ phase: 'confirm', bytes: 0 })
  let remote: RemotePin | undefined
  try {
    remote = await round.call((provider, call) => provider.status(cid, call))
  } catch (error) {
    return round.fail(error)
  }
  if (remote && remote.state !== 'accepted') {
    return record(round, remote).catch((error: unknown) => round.fail(error, { mustResend: true }))
  }
  if (Date.now() < acceptedAt + policy.confirmTimeoutMs)
    return round.save(onStillPending(nextPollAt(acceptedAt, policy)))
  const waited = formatDuration(Date.now() - acceptedAt)
  const error = new CarpinError('timeout', `${name} accepted ${cid}, but has not confirmed it after ${waited}`, {
    hint: 'Run the same command again later',
    retryable: true,
  })
  return round.fail(error, { mustResend: !remote || round.limits?.idempotent === true })
}

/** Asks whether a pinned copy is still there, and queues it if it surely is not. */
export async function recheck(round: Round): Promise<void> {
  const { cid, due_at } = round.copy
  const willExpire = due_at !== null
  let remote: RemotePin | undefined
  try {
    remote = await round.call((provider, call) => provider.status(cid, call), { isFinal: () => !willExpire })
  } catch (error) {
    return willExpire ? round.fail(error) : round.options.signal.throwIfAborted()
  }
  if (!remote || readAnswer(remote, cid).state !== 'pinned') return round.save(onGone)
  if (willExpire) await record(round, remote)
}
