// Finds out whether a provider holds a copy, by asking it for random blocks and hashing them.

import type { CID } from 'multiformats/cid'
import { blockMatches, inlineBlock } from '../format/car/hash.ts'
import { PackedSet } from '../format/car/packed-set.ts'
import { childrenOf } from '../format/unixfs/read/walk.ts'
import { oneBlock, type Wanted, wantRoot } from '../format/unixfs/read/wanted.ts'
import type { AuditRow } from '../ledger/tables/audit.ts'
import { askAbout } from '../pins/ask.ts'
import type { Answer } from '../pins/state.ts'
import type { Breaker } from '../providers/breaker.ts'
import { givesBlocks } from '../providers/calls.ts'
import type { Provider } from '../providers/provider.ts'
import type { SampleOptions, Sampler } from '../read/retriever.ts'
import type { BlockList, ListedBlock } from '../store/store.ts'
import { allEnded } from '../util/abort.ts'
import { parseCid } from '../util/cid.ts'
import { CarpinError, type ErrorCode, toCarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import type { SpaceContext } from './context.ts'
import { drawBlocks, shareDraws } from './sample.ts'

type ChallengeContext = Pick<SpaceContext, 'providers' | 'calls' | 'store' | 'retriever'>

/** A root at a provider, in that provider's spelling. */
export interface Holder {
  provider: string
  cid: string
}

export interface ChallengeOptions extends CallOptions {
  signal: AbortSignal
  /** Random blocks to ask for, besides the root. Infinity for every block. */
  sample: number
  breaker: Breaker
}

export interface Finding {
  verdict: AuditRow['verdict']
  reason?: string | undefined
  tally?: BlockTally
  /** The provider itself says that it has no such pin. */
  absent?: boolean
  /** The provider has taken the pin, and does not yet say that it holds it. */
  pending?: boolean
  /** Its credentials may only upload, so only the blocks have spoken. */
  unasked?: boolean
}

const blocksAtOnce = 8
/** The copy is lost either way, and a missing block can be slow to look for. */
const mostMissing = 100
/** From a gateway, these mean that it will not take the challenge. */
const refusals: ErrorCode[] = ['unsupported', 'forbidden', 'unauthorized', 'remote_error', 'limit_exceeded']

/** Asks the provider for its status, and then for blocks. */
export async function challenge(context: ChallengeContext, copy: Holder, options: ChallengeOptions): Promise<Finding> {
  const provider = context.providers.get(copy.provider)
  if (!provider) return { verdict: 'unreachable', reason: `${copy.provider} is not in the configuration` }
  const { breaker, signal } = options
  let answer: Answer
  try {
    answer = await askAbout(context.calls, copy, { signal, breaker })
  } catch (error) {
    signal.throwIfAborted()
    return { verdict: 'unreachable', reason: toCarpinError(error).message }
  }
  const { state, reason: cause = 'no reason given' } = answer
  // Credentials that may only upload cannot ask, but the blocks can still speak.
  if (state === 'unknown') return { ...(await askForBlocks(context, provider, copy, options)), unasked: true }
  if (state === 'pinned') return askForBlocks(context, provider, copy, options)
  if (state === 'accepted') return { verdict: 'claimed', reason: 'its pin is still pending', pending: true }
  const reason = state === 'failed' ? `its pin has failed: ${cause}` : 'it has no such pin'
  return { verdict: 'lost', reason, absent: true }
}

/** How its blocks are asked for. What comes by `gateway` may have been fetched from anywhere. */
export function routeTo({ readBlock, gateway }: Provider): NonNullable<SampleOptions['via']> {
  return readBlock || !gateway ? 'api' : gateway.honoursOnlyIfCached ? 'own-disk' : 'gateway'
}

async function askForBlocks(
  context: ChallengeContext,
  provider: Provider,
  copy: Holder,
  options: ChallengeOptions,
): Promise<Finding> {
  if (!givesBlocks(provider)) return { verdict: 'claimed', reason: 'it has no way to give blocks' }
  const via = routeTo(provider)
  const tally = new BlockTally((bytes) =>
    options.onProgress?.({ phase: 'audit', bytes, cid: copy.cid, provider: copy.provider }),
  )
  const list = provider.readBlock && (await context.store.blockList(copy.cid))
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

/** The answers to one challenge. */
class BlockTally {
  sampled = 0
  missing = 0
  bytes = 0
  firstMissing: CID | undefined
  /** Why it could not go on. */
  failure: CarpinError | undefined
  /** Whether it came to every block of the DAG. */
  exhaustive = false
  readonly #onBytes: (bytes: number) => void

  constructor(onBytes: (bytes: number) => void) {
    this.#onBytes = onBytes
  }

  get isOver(): boolean {
    return this.failure !== undefined || this.missing >= mostMissing
  }

  /** `verified` is undefined for a block that was gone or wrong. */
  count(cid: CID, verified: Uint8Array | undefined): void {
    this.sampled++
    this.bytes += verified?.length ?? 0
    this.#onBytes(this.bytes)
    if (verified) return
    this.missing++
    this.firstMissing ??= cid
  }
}

/** The root, and `sample` other blocks. The list is in the order of digests, so the root may be anywhere in it. */
async function* drawFrom(list: BlockList, sample: number): AsyncGenerator<ListedBlock> {
  if (!inlineBlock(list.root.cid)) yield list.root
  let others = 0
  for (const number of drawBlocks(list.count + 1, sample + 1)) {
    const block = number === 0 ? list.root : await list.at(number - 1)
    if (!block.cid.equals(list.root.cid) && others++ < sample) yield block
  }
}

/** Asks a provider's own storage for blocks from the root's block list, which outlives the CAR. */
async function challengeByList(
  { calls }: ChallengeContext,
  copy: Holder,
  list: BlockList,
  { sample, tally, signal }: ChallengeOptions & { tally: BlockTally },
): Promise<void> {
  const drawn = drawFrom(list, sample)
  async function askInTurn(): Promise<void> {
    for (let next = await drawn.next(); !next.done && !tally.isOver; next = await drawn.next()) {
      const { cid, ...location } = next.value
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

/** Gives the block, or undefined if the source twice said that it lacks it or sent wrong bytes. Throws any other failure. */
async function askTwice(sampler: Sampler, wanted: Wanted, mayAskAgain = true): Promise<Uint8Array | undefined> {
  const answer = await sampler.ask(wanted)
  if ('bytes' in answer) return answer.bytes
  const failure = answer.lastFailure ?? new CarpinError('rate_limited', 'it is stalling, or has asked for a pause')
  if (failure.retryable || !['not_found', 'invalid_block'].includes(failure.code)) throw failure
  return mayAskAgain ? askTwice(sampler, wanted, false) : undefined
}

/**
 * Follows random links from the root down to leaves, with every block on the way from this one provider. It needs no
 * block list, and knows each block's path for a gateway that refuses the CIDs of children.
 */
async function challengeByDescent(
  context: ChallengeContext,
  copy: Holder,
  via: SampleOptions['via'],
  { sample, tally, signal }: ChallengeOptions & { tally: BlockTally },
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
      bytes ??= await askTwice(sampler, wanted)
    } catch (error) {
      sampler.signal.throwIfAborted()
      if (!(error instanceof CarpinError)) throw error
      tally.failure ??= error
      return
    }
    if (!inline) tally.count(wanted.cid, bytes)
    if (!bytes) return
    const shares = shareDraws(
      Array.from(childrenOf(wanted, bytes), ({ size }) => size ?? 1),
      draws,
    )
    const drawn: typeof stack = []
    let index = 0
    for (const child of childrenOf(wanted, bytes)) {
      const share = shares[index++] as number
      if (share > 0) drawn.push({ wanted: { ...child, goal: oneBlock, next: undefined }, draws: share })
      else passedOver = true
    }
    for (const step of drawn.reverse()) stack.push(step)
  }
  await context.retriever.sample(root, { only: copy.provider, via, signal }, async (sampler) => {
    while (stack.length > 0 && !tally.isOver)
      await allEnded(stack.splice(-blocksAtOnce).map((step) => visit(sampler, step)))
  })
  tally.exhaustive = !passedOver && !tally.isOver && tally.missing === 0
}
