import { setTimeout as sleep } from 'node:timers/promises'
import type { LimitFunction } from 'p-limit'
import { nextPollAt } from '../providers/policy.ts'
import type { Provider, ProviderCall, ProviderLimits, PutCall, RemotePin } from '../providers/provider.ts'
import { type ListedPutCall, staticHostOf } from '../providers/static-host.ts'
import type { ListedBlock, RootRecord } from '../store/store.ts'
import { CarpinError, hasCode, toCarpinError } from '../util/errors.ts'
import { formatSize } from '../util/units.ts'
import { record } from './confirm.ts'
import { originsOf } from './content.ts'
import { differenceFor } from './difference.ts'
import { noteAnswer, withUpload } from './duplicates.ts'
import { Meter } from './meter.ts'
import { dialFrom, findOrigins, findSupply, mayPinByCid, type Supply, sizeAtSource, wayOf } from './origins.ts'
import { firstMeta } from './queries.ts'
import type { Round } from './round.ts'
import { stampFor } from './stamp.ts'
import {
  isEnough,
  isUnanswered,
  needsResending,
  needsWholeCar,
  onCheckpoint,
  onFoundPending,
  onPostponed,
  onSending,
  onUploading,
} from './state.ts'

/** Gets a copy accepted. Each attempt first asks the provider, which may have it from an attempt that seemed to fail. */
export async function send(round: Round, uploadSlot: LimitFunction): Promise<void> {
  let resumes = 0
  let lastCheckpoint = round.copy.checkpoint
  const madeProgress = (): boolean => {
    const isNew = round.copy.checkpoint !== lastCheckpoint && round.copy.checkpoint !== null
    const wasResumable = lastCheckpoint !== null
    lastCheckpoint = round.copy.checkpoint
    return isNew && wasResumable && ++resumes <= maxResumes
  }

  const attempt = async (provider: Provider, call: ProviderCall): Promise<RemotePin | undefined> => {
    const isExpected = round.copy.sent === 1
    let found = await provider
      .status(round.copy.cid, { ...call, isExpected, withStamps: true })
      .catch((error: unknown) => {
        // Credentials that may only upload cannot ask, and need not where a second upload is harmless.
        if (error instanceof CarpinError && error.code === 'unsupported' && provider.limits?.idempotent)
          return undefined
        throw error
      })
    found ??= await askAgainIfLate(round, provider, call)
    round.stamp = found?.stamp ?? round.stamp
    if (found && isEnough(found, round.copy, provider.limits)) return found
    if (found?.state === 'accepted') await round.save(onFoundPending)
    return deliver(round, provider, call, { slot: uploadSlot, isWhole: needsWholeCar(round.copy, found) })
  }
  try {
    const remote = await round.call(attempt, { madeProgress })
    if (remote) await record(round, remote)
    else await round.save(onPostponed(nextPollAt(round.copy.updated_at, round.context.policy)))
  } catch (error) {
    await round.fail(error, { mustResend: true })
  }
}

/** A new checkpoint may be a new start rather than progress, so even those failures are not forgiven for ever. */
const maxResumes = 100
/** It depends on the provider, so short retry delays do not shorten it. */
const lateUploadMs = 2000

/** A provider may still be working on an upload whose answer never came, and sending it again would make two pins. */
async function askAgainIfLate(round: Round, provider: Provider, call: ProviderCall): Promise<RemotePin | undefined> {
  if (!isUnanswered(round.copy) || round.endedEarly || provider.limits?.idempotent) return undefined
  await sleep(lateUploadMs, undefined, { signal: call.signal })
  return provider.status(round.copy.cid, { ...call, isExpected: true, withStamps: true })
}

interface UploadTerms {
  slot: LimitFunction
  /** No difference is offered. */
  isWhole: boolean
}

const supplyHint = 'Pin it also to a provider that takes uploads and serves the IPFS network'

/** Uploads the CAR, or has the provider fetch it. Undefined while the copy that it would fetch from is on its way. */
async function deliver(
  round: Round,
  provider: Provider,
  call: ProviderCall,
  terms: UploadTerms,
): Promise<RemotePin | undefined> {
  const { store } = round.context
  const known = await store.describe(round.copy.root)
  const uploadIfWithinLimits = async (): Promise<RemotePin> => {
    // Before fetching, if the root is known.
    if (known) assertWithinLimits(round.copy.provider, provider.limits, known)
    return upload(round, provider, call, terms)
  }
  // Asked to pin a damaged copy by CID, a provider would say that it has it.
  if (provider.put && (!provider.pinByCid || needsResending(round.copy))) return uploadIfWithinLimits()

  const sizes = known ?? { size: provider.limits?.maxCarSize ? await sizeAtSource(round) : undefined }
  const way = wayOf(provider, sizes)
  // A preference holds for one try.
  if (way === 'cid' || (way === 'either' && !round.copy.sent)) {
    const supply = await findSupply(round, way, sizes)
    if (supply.isComing) return undefined
    if (!provider.put) await assertFindable(round, supply)
    const remote =
      !provider.put || supply.holders.length > 0 ? await pinByCid(round, provider, call, supply) : undefined
    if (remote && (way === 'cid' || remote.state !== 'failed')) return remote
  }
  try {
    return await uploadIfWithinLimits()
  } catch (error) {
    // Its size may show only once it is fetched, and the limit only when the service refuses it.
    const seen = hasCode(error, 'limit_exceeded') ? await store.describe(round.copy.root) : undefined
    if (!seen || !mayPinByCid(provider, seen)) throw error
    const supply = await findSupply(round, 'cid', seen)
    if (supply.holders.length > 0) return pinByCid(round, provider, call, supply)
    throw new CarpinError('limit_exceeded', toCarpinError(error).message, {
      hint: `${supplyHint}, and then run this again: ${round.copy.provider} can fetch it from there`,
      // Each try after a refusal by the service would be another upload.
      retryable: supply.mayCome && wayOf(provider, seen) === 'cid',
    })
  }
}

async function upload(round: Round, provider: Provider, call: ProviderCall, terms: UploadTerms): Promise<RemotePin> {
  // An IPFS node hashes the blocks that it takes. A cold copy would keep whatever bytes it was given. A static provider
  // hashes the few that it reads, so the whole CAR is checked, and mended, only for a second try.
  const verify = staticHostOf(provider) ? round.copy.sent === 1 : provider.limits?.servesIpfs === false
  const car = await round.car({ verify })
  assertWithinLimits(round.copy.provider, provider.limits, car.record)

  return terms.slot(async () => {
    const label = await labelOf(round)
    const uploads = withUpload(round)
    await round.save(onUploading(uploads))
    round.endedEarly = true
    const [whole, partial] = [new Meter(round), new Meter(round)]
    const putCall: ListedPutCall = {
      ...call,
      ...label,
      tag: uploads?.tag,
      checkpoint: round.copy.checkpoint ?? undefined,
      saveCheckpoint: (checkpoint) => round.save(onCheckpoint(checkpoint)),
      blocks: { getBlock: (cid, options) => car.getBlock(cid, options) },
      meter: (chunks, start, total) => whole.pass(chunks, start, total),
      async difference() {
        const difference = terms.isWhole ? undefined : await differenceFor(round, car)
        return difference && { ...partial.car(difference), base: difference.base }
      },
      listBlocks: () => listBlocks(round),
    }
    const remote = await provider.put?.(whole.car(car), putCall)
    if (!remote) throw new CarpinError('internal', `The provider ${round.copy.provider} gave no result from put`)
    round.options.onSent?.(round.copy.provider, whole.bytes + partial.bytes)
    await noteAnswer(round, remote)
    return remote
  })
}

async function* listBlocks({ context, copy }: Round): AsyncGenerator<ListedBlock> {
  const list = await context.store.blockList(copy.cid)
  try {
    if (list) yield* list.all()
  } finally {
    await list?.close()
  }
}

async function pinByCid(round: Round, provider: Provider, call: ProviderCall, { holders }: Supply): Promise<RemotePin> {
  if (!provider.pinByCid) {
    throw new CarpinError('unsupported', `The provider ${round.copy.provider} has neither put nor pinByCid`)
  }
  const origins = await findOrigins(round, holders)
  const label = await labelOf(round)
  await round.save(onSending)
  const dial = (multiaddrs: string[]): Promise<void> => dialFrom(round, holders, multiaddrs)
  return provider.pinByCid(round.copy.cid, { ...call, ...label, origins, dial })
}

/** For a provider that takes no uploads. Content that came from the network may be found there again. */
async function assertFindable(round: Round, { holders, mayCome }: Supply): Promise<void> {
  const pins = await round.pins()
  if (holders.length > 0 || pins.some((pin) => pin.source !== null) || originsOf(pins).length > 0) return
  const { provider, cid } = round.copy
  throw new CarpinError('unsupported', `${provider} can only pin by CID, and no other provider serves ${cid}`, {
    hint: supplyHint,
    retryable: mayCome,
  })
}

/** The name and the stamp to send it under. Only meta that came from a provider goes to one: the rest is the ledger's. */
async function labelOf(round: Round): Promise<Pick<PutCall, 'name' | 'stamp' | 'meta'>> {
  const pins = await round.pins()
  const moved = pins.filter(({ owner, source }) => owner === 'user' && source)
  return {
    name: pins.find((pin) => pin.name)?.name,
    stamp: stampFor(round, pins),
    meta: await firstMeta(round.context.ledger.db, moved),
  }
}

export function assertWithinLimits(provider: string, limits: ProviderLimits | undefined, root: RootRecord): void {
  const { maxCarSize = Number.POSITIVE_INFINITY, maxBlockSize = Number.POSITIVE_INFINITY } = limits ?? {}
  const exact = (bytes: number): string => `${formatSize(bytes)} (${bytes} bytes)`
  if (root.size > maxCarSize) {
    const message = `${root.cid} is ${exact(root.size)}, over the limit of ${exact(maxCarSize)} at ${provider}`
    throw new CarpinError('limit_exceeded', message, { hint: 'Use another provider for it' })
  }
  const { cid, size } = root.largestBlock
  if (size > maxBlockSize) {
    const message = `The block ${cid} is ${exact(size)}, over the block limit of ${exact(maxBlockSize)} at ${provider}`
    throw new CarpinError('limit_exceeded', message, {
      hint: 'Splitting the block would change the CID, so use another provider for it',
    })
  }
}
