// The one place that decides whether content is safe elsewhere. Every eviction and removal asks here first.
// A provider's word is not enough: the root and a random sample of blocks are read back from it, and hashed.

import { randomBytes } from 'node:crypto'
import { writeFile } from 'node:fs/promises'
import { CID } from 'multiformats/cid'
import { sha256 } from 'multiformats/hashes/sha2'
import { codecs } from '../format/car/links.ts'
import { mayYetBeRemoved } from '../ledger/removals.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import { askAbout } from '../pins/ask.ts'
import { bringContent } from '../pins/content.ts'
import type { PinParts } from '../pins/context.ts'
import { theStore } from '../pins/places.ts'
import { type Condition, copiesOf, findCopy, hasIntactCopy } from '../pins/queries.ts'
import { isIntact } from '../pins/state.ts'
import { Breaker } from '../providers/breaker.ts'
import type { Provider } from '../providers/provider.ts'
import { carName } from '../store/backend.ts'
import type { StoreParts } from '../store/parts.ts'
import { allEnded } from '../util/abort.ts'
import { parseCid, rootKey } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import type { Finding, Holder } from './challenge.ts'
import type { SpaceContext } from './context.ts'

/** Where a root came from and can be had again, though the ledger has no copy there: a migration's source. */
export type Origin = Holder | { isUnchanged(): Promise<boolean> }

/** What a run of proofs learns, so that a provider that fails to answer, or to give blocks, is soon left alone. */
export class ProofRun {
  readonly status = new Breaker({ failures: 1 })
  readonly blocks = new Breaker({ failures: 3 })
  readonly isTheStore = new Map<string, boolean>()
}

export interface ProofOptions {
  signal?: AbortSignal | undefined
  run?: ProofRun | undefined
  /** Blocks to read back, besides the root. */
  sample?: number | undefined
}

/** It finds a copy that has lost a quarter of its blocks 99 times in 100. Smaller losses are for audits to find. */
const proofSample = 16

/** Whether a copy at this provider may be the only one: content can be read back from it, and its pins do not expire. */
function isKeeper(provider: Provider | undefined): boolean {
  return Boolean(provider?.readCar || provider?.gateway) && !provider?.limits?.expiresAfterMs
}

/** Whoever else made a copy may remove it, and knows nothing of this home. */
const isAnothers = ({ options }: SpaceContext, copy: CopyRow): boolean =>
  copy.preexisting === 1 && !options.store?.relyOn?.includes(copy.provider)

export const couldKeep = ({ providers, places }: SpaceContext, copy: CopyRow): boolean =>
  isIntact(copy) && isKeeper(providers.get(copy.provider)) && places.doubt(copy) === undefined

/** Whether a copy could keep its root safe, by the ledger's word. */
export const isCandidate = (context: SpaceContext, copy: CopyRow): boolean =>
  couldKeep(context, copy) && !isAnothers(context, copy)

/** For a query on `roots`: whether it has such a copy. */
export const hasCandidate = (context: SpaceContext): Condition =>
  hasIntactCopy(keepers(context), context.options.store?.relyOn ?? [])

export const keepers = ({ providers, places }: SpaceContext): string[] =>
  [...providers.keys()].filter((name) => isKeeper(providers.get(name)) && !places.isStore(name))

/** Whether what is read back from `staying` surely does not come from `leaving`. */
export async function isIndependent(
  context: SpaceContext,
  staying: string,
  leaving: string,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const { routeTo } = await import('./challenge.ts')
  const provider = context.providers.get(staying)
  const mayFetchFromIt = context.providers.get(leaving)?.limits?.servesIpfs !== false
  if (!provider || (mayFetchFromIt && routeTo(provider) === 'gateway')) return false
  return (await context.places.compare(staying, leaving, { signal })) === 'different'
}

/** Whether the provider's files are the store's own. Throws if that cannot be found out. */
export async function isTheStore(context: SpaceContext, name: string, options: ProofOptions): Promise<boolean> {
  const { signal, run = new ProofRun() } = options
  const known = run.isTheStore.get(name)
  if (known !== undefined) return known
  const asking = { signal, breaker: run.status }
  const places = await context.places.compare(name, theStore, asking)
  const listsIt = async (cid: string): Promise<boolean> =>
    (await askAbout(context.calls, { provider: name, cid }, asking)).state === 'pinned'
  // Only a cold copy is kept as the store keeps its CARs.
  const mayBe = places === 'unknown' && context.providers.get(name)?.limits?.servesIpfs === false
  const answer = mayBe ? await whileDecoyIsStored(context.store.parts, listsIt) : places === 'same'
  run.isTheStore.set(name, answer)
  return answer
}

/** Puts a file in the store under a CID that nothing else can have. A provider that then lists it is the store. */
async function whileDecoyIsStored<T>(parts: StoreParts, work: (cid: string) => Promise<T>): Promise<T> {
  const { backend, scratch } = parts
  const bytes = randomBytes(32)
  const cid = CID.createV1(codecs.raw, await sha256.digest(bytes)).toString()
  const mark = await scratch.mark(cid)
  try {
    await scratch.withPath((path) => writeFile(path, bytes).then(() => backend.put(carName(cid), path)))
    return await work(cid)
  } finally {
    await backend.remove(carName(cid)).then(mark.clear, mark.abandon)
  }
}

/** Challenges a root at one provider. Unless that proves it, the finding is recorded as an audit's would be. */
async function readBack(context: SpaceContext, holder: Holder, options: ProofOptions): Promise<Finding> {
  const { signal = context.closing, run = new ProofRun(), sample = proofSample } = options
  const { provider, cid } = holder
  const down = run.status.whyDown(provider) ?? run.blocks.whyDown(provider)
  if (down) return { verdict: 'unreachable', reason: `not asked again yet: ${down.message}` }
  const copy = await findCopy(context.ledger.db, rootKey(cid), provider)
  const { challenge } = await import('./challenge.ts')
  const found = await challenge(context, holder, { signal, sample, breaker: run.status })
  if (found.verdict === 'unreachable' && found.tally?.failure) run.blocks.failed(provider, found.tally.failure)
  else run.blocks.succeeded(provider)
  // A success is not recorded, since it would replace an audit's larger sample.
  if (copy && !gaveBlocks(found)) await context.recordFinding(copy, found)
  return found
}

const gaveBlocks = ({ verdict }: Finding): boolean => verdict === 'held' || verdict === 'retrievable'

/** Undefined as soon as one of these shows, now, that it holds the root. Otherwise why each did not. */
export async function whyUnproved(
  context: SpaceContext,
  among: Origin[],
  options: ProofOptions,
): Promise<string | undefined> {
  const reasons: string[] = []
  for (const origin of among) {
    const reason = await doubtOf(context, origin, options).catch((error: unknown) => {
      options.signal?.throwIfAborted()
      return toCarpinError(error).message
    })
    if (reason === undefined) return undefined
    reasons.push('provider' in origin ? `${origin.provider}: ${reason}` : reason)
  }
  return reasons.join('; ')
}

async function doubtOf(context: SpaceContext, origin: Origin, options: ProofOptions): Promise<string | undefined> {
  if ('isUnchanged' in origin) return (await origin.isUnchanged()) ? undefined : 'its files have changed'
  if (!isKeeper(context.providers.get(origin.provider))) return 'it cannot be read back, or its pins expire'
  // Asked first, since a removal that ends during the proof may leave it true for a moment only.
  if (await mayYetBeRemoved(context.ledger, rootKey(origin.cid)))
    return 'a process that was removing it has not finished'
  const found = await readBack(context, origin, options)
  if (!gaveBlocks(found)) return found.reason ?? found.verdict
  // Blocks that nothing pins may go at any time.
  return found.unasked ? 'it cannot be asked whether it has the pin' : undefined
}

/** Whether another copy proves, now, that the root will outlast the removal of this one. */
export async function isHeldElsewhere(context: SpaceContext, leaving: CopyRow, signal: AbortSignal): Promise<boolean> {
  const others: CopyRow[] = []
  for (const copy of await copiesOf(context.ledger.db, leaving.root)) {
    if (copy.provider === leaving.provider || !isCandidate(context, copy)) continue
    if (await isIndependent(context, copy.provider, leaving.provider, signal)) others.push(copy)
  }
  return (await whyUnproved(context, others, { signal })) === undefined
}

/** Reads these copies back, so that the ledger learns of any that has gone. */
export async function retest(context: SpaceContext, copies: CopyRow[], signal: AbortSignal): Promise<void> {
  await allEnded(copies.map((copy) => readBack(context, copy, { signal })))
}

export interface Doubt {
  provider: string
  reason: string
}

/**
 * The providers, among these, that do not show now that they hold the root. Where one cannot be read back, its word
 * counts if another can, or if the store has the content.
 */
export async function proveAt(
  context: SpaceContext & PinParts,
  cid: string,
  providers: string[],
  options: ProofOptions,
): Promise<Doubt[]> {
  const copies = await copiesOf(context.ledger.db, rootKey(cid))
  const findings = await allEnded(
    providers.map(async (provider): Promise<Finding & { provider: string }> => {
      const copy = copies.find((row) => row.provider === provider)
      const unfit = (reason: string): Finding & Doubt => ({ provider, verdict: 'lost', reason })
      if (!copy || !isIntact(copy)) return unfit(copy?.error ?? 'it has no confirmed copy that is whole')
      const doubt = context.places.doubt(copy)
      return doubt ? unfit(doubt) : { provider, ...(await readBack(context, copy, options)) }
    }),
  )
  const isOnItsWord = ({ verdict, pending }: Finding): boolean => verdict === 'claimed' && !pending
  const needsStore = findings.some(isOnItsWord) && !findings.some(gaveBlocks)
  const wordCounts = !needsStore || (await isInStore(context, cid, options.signal))
  return findings
    .filter((found) => !gaveBlocks(found) && !(wordCounts && isOnItsWord(found)))
    .map(({ provider, verdict, reason }) => ({ provider, reason: reason ?? verdict }))
}

/** Fetches it if need be. */
async function isInStore(context: PinParts, cid: string, signal: AbortSignal | undefined): Promise<boolean> {
  try {
    await (await bringContent(context, parseCid(cid), { signal })).release()
    return (await context.store.check(cid, { sample: proofSample, signal })).state === 'whole'
  } catch {
    signal?.throwIfAborted()
    return false
  }
}
