import type { CopyRow } from '../../ledger/tables/pins.ts'
import type { Provider, RemotePin } from '../../providers/provider.ts'
import { type ErrorCode, toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import { challengeByDescent } from './by-descent.ts'
import { challengeByList } from './by-list.ts'
import { Tally } from './tally.ts'
import type { CopyAudit } from './types.ts'

export interface ChallengeOptions extends CallOptions {
  signal: AbortSignal
  /** Infinity for every block. */
  sample: number
  outages: Outages
}

export interface Finding extends Pick<CopyAudit, 'verdict' | 'reason'> {
  tally?: Tally
  /** The provider itself says that it has no such pin. */
  absent?: boolean
  /** The provider has taken the pin, and does not yet say that it holds it. */
  pending?: boolean
}

const restMs = 60_000
const failuresBeforeRest = 3
/** From a gateway, these mean that it will not take the challenge. */
const refusals: ErrorCode[] = ['unsupported', 'forbidden', 'unauthorized', 'remote_error', 'limit_exceeded']

/** Providers that have just failed for several roots in a row, so that one outage does not cost a wait for each pin. */
export class Outages {
  readonly #latest = new Map<string, { count: number; at: number; reason: string }>()

  reasonFor(provider: string): string | undefined {
    const latest = this.#latest.get(provider)
    return latest && latest.count >= failuresBeforeRest && Date.now() < latest.at + restMs ? latest.reason : undefined
  }

  note(provider: string, reason: string | undefined): void {
    const count = (this.#latest.get(provider)?.count ?? 0) + 1
    if (reason === undefined) this.#latest.delete(provider)
    else this.#latest.set(provider, { count, at: Date.now(), reason })
  }
}

/** Asks the provider for its status, and then for blocks. */
export async function challenge(context: Context, copy: CopyRow, options: ChallengeOptions): Promise<Finding> {
  const provider = context.providers.get(copy.provider)
  if (!provider) return { verdict: 'unreachable', reason: `${copy.provider} is not in the configuration` }
  const { outages, signal } = options
  const outage = outages.reasonFor(copy.provider)
  if (outage !== undefined) return { verdict: 'unreachable', reason: `not asked again yet: ${outage}` }

  let remote: RemotePin | undefined
  try {
    remote = await context.calls.run(copy.provider, (each, call) => each.status(copy.cid, call), { signal })
    outages.note(copy.provider, undefined)
  } catch (thrown) {
    signal.throwIfAborted()
    const { code, message } = toCarpinError(thrown)
    // Credentials that may only upload cannot ask, but the blocks can still speak.
    if (code === 'unsupported') return askForBlocks(context, provider, copy, options)
    outages.note(copy.provider, message)
    return { verdict: 'unreachable', reason: message }
  }
  if (remote?.state === 'pinned') return askForBlocks(context, provider, copy, options)
  if (remote?.state === 'accepted') return { verdict: 'claimed', reason: 'its pin is still pending', pending: true }
  const reason = remote ? `its pin has failed: ${remote.reason ?? 'no reason given'}` : 'it has no such pin'
  return { verdict: 'lost', reason, absent: true }
}

async function askForBlocks(
  context: Context,
  provider: Provider,
  copy: CopyRow,
  options: ChallengeOptions,
): Promise<Finding> {
  const { readBlock, readCar, gateway } = provider
  if (!readBlock && !readCar && !gateway) return { verdict: 'claimed', reason: 'it has no way to give blocks' }
  const via = readBlock || !gateway ? 'api' : gateway.honoursOnlyIfCached ? 'own-disk' : 'gateway'
  const tally = new Tally((bytes) =>
    options.onProgress?.({ phase: 'audit', bytes, cid: copy.cid, provider: copy.provider }),
  )
  const list = readBlock && (await context.store.blockList(copy.cid))
  if (list) await challengeByList(context, copy, list, { ...options, tally }).finally(() => list.close())
  else await challengeByDescent(context, copy, via, { ...options, tally })

  const { sampled, missing, firstMissing, failure } = tally
  // A gateway that gives nothing at all is more often the wrong gateway than a sign of loss.
  if (via === 'gateway' && missing > 0 && missing === sampled) {
    return { verdict: 'claimed', reason: 'its gateway does not give the root block' }
  }
  if (missing > 0) {
    const reason = `${missing} of the ${sampled} blocks asked for ${missing === 1 ? 'is' : 'are'} gone or wrong, such as ${firstMissing}`
    return { verdict: 'lost', reason, tally }
  }
  if (!failure) return { verdict: via === 'gateway' ? 'retrievable' : 'held', tally }
  const refused =
    !failure.retryable && (via === 'api' ? failure.code === 'unsupported' : refusals.includes(failure.code))
  const reason = via === 'api' ? failure.message : `its gateway could not be challenged: ${failure.message}`
  return { verdict: refused ? 'claimed' : 'unreachable', reason, tally }
}
