// What a provider says of a root, turned into the state of its copy.

import { type CopyRow, damage } from '../../ledger/tables/pins.ts'
import { nextPollAt, nextRoundAt } from '../../providers/policy.ts'
import type { Provider, RemotePin } from '../../providers/provider.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import { type CopyChanges, noError } from '../records.ts'
import type { Round } from './round.ts'

function arrived(copy: CopyRow): CopyChanges {
  const damaged = copy.damaged ? damage.resent : damage.none
  return { preexisting: copy.sent ? copy.preexisting : 1, checkpoint: null, damaged, failures: 0, ...noError }
}

export function pinnedNow(copy: CopyRow, provider: Provider | undefined): CopyChanges {
  const now = Date.now()
  const expiresAfterMs = provider?.limits?.expiresAfterMs
  // A pin that will expire is looked at often enough to be sent again soon after it goes.
  const due_at = expiresAfterMs ? now + Math.ceil(expiresAfterMs / 100) : null
  return { ...arrived(copy), state: 'pinned', pinned_at: now, due_at }
}

/** Records the provider's answer. Throws if it failed the pin, or names another root. */
export async function record(round: Round, remote: RemotePin): Promise<void> {
  const { copy, context } = round
  const theirs = tryParseCid(remote.cid)
  if (!theirs || rootKey(theirs) !== copy.root) {
    const message = `${copy.provider} gave the root ${remote.cid.slice(0, 200)}, but ours is ${copy.cid}`
    throw new CarpinError('root_mismatch', message, {
      hint: 'It did not import the CAR as it is. Check that the account allows CAR uploads, and remove the stray pin there',
    })
  }
  if (remote.state === 'failed') {
    throw new CarpinError(
      'remote_error',
      `${copy.provider} failed to pin ${copy.cid}: ${remote.reason ?? 'no reason given'}`,
    )
  }
  const changes: CopyChanges =
    remote.state === 'pinned'
      ? pinnedNow(copy, context.providers.get(copy.provider))
      : { ...arrived(copy), state: 'accepted', due_at: nextPollAt(Date.now(), context.policy) }
  await round.save({ ...changes, cid: remote.cid, remote_id: remote.id ?? copy.remote_id })
  await context.ledger.durable()
}

/** Asks once whether an accepted copy is pinned by now. */
export async function confirm(round: Round): Promise<void> {
  const { cid, provider: name, updated_at: acceptedAt } = round.copy
  const { policy, providers } = round.context
  round.report({ phase: 'confirm', bytes: 0 })
  let remote: RemotePin | undefined
  try {
    remote = await round.call((provider, call) => provider.status(cid, call))
  } catch (error) {
    // It stays accepted: an outage is no reason to send it twice.
    return round.fail(error)
  }
  if (remote && remote.state !== 'accepted') {
    return record(round, remote).catch((error: unknown) => round.fail(error, { state: 'failed' }))
  }
  if (Date.now() < acceptedAt + policy.confirmTimeoutMs) {
    return round.save({ due_at: nextPollAt(acceptedAt, policy), ...noError })
  }
  const waited = formatDuration(Date.now() - acceptedAt)
  const error = new CarpinError('timeout', `${name} accepted ${cid}, but has not confirmed it after ${waited}`, {
    hint: 'Run the same command again later',
    retryable: true,
  })
  const canResend = !remote || providers.get(name)?.limits?.idempotent
  return round.fail(error, canResend ? { state: 'failed' } : {})
}

/** Asks whether a pinned copy is still there, and queues it if it surely is not. */
export async function recheck(round: Round): Promise<void> {
  const { cid, due_at } = round.copy
  let remote: RemotePin | undefined
  try {
    remote = await round.call((provider, call) => provider.status(cid, call), { isFinal: () => due_at === null })
  } catch (error) {
    if (due_at === null) return round.options.signal.throwIfAborted()
    // Whatever the cause, a pin that will expire is still watched.
    return round.fail(error, { due_at: nextRoundAt(round.copy.failures + 1, round.context.policy) })
  }
  if (remote?.state !== 'pinned') return round.save({ state: 'queued', due_at: Date.now(), preexisting: 0, ...noError })
  if (due_at !== null) await record(round, remote)
}
