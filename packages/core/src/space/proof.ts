// The one place that decides whether content is safe elsewhere. Every eviction and removal asks here first.

import { askAbout } from '../pins/ask.ts'
import { type Condition, copiesOf, hasIntactCopy } from '../pins/queries.ts'
import { isIntact } from '../pins/state.ts'
import { Breaker } from '../providers/breaker.ts'
import type { Provider } from '../providers/provider.ts'
import { parseCid } from '../util/cid.ts'
import type { SpaceContext } from './context.ts'

/** A root at a provider, in that provider's spelling. */
export interface Holder {
  provider: string
  cid: string
}

/** Where a root came from and can be had again, though the ledger has no copy there: a migration's source. */
export type Origin = Holder | { isUnchanged(): Promise<boolean> }

export interface ProofOptions {
  signal?: AbortSignal | undefined
  /** Shared by a run of proofs, so that a provider that fails to answer is asked only once. */
  breaker?: Breaker | undefined
  /** Reads the root block too: a source may list content that it would not give. */
  readBack?: boolean | undefined
}

export const proofBreaker = (): Breaker => new Breaker({ failures: 1 })

/** Whether a copy at this provider may be the only one: content can be read back from it, and its pins do not expire. */
function isKeeper(provider: Provider | undefined): boolean {
  return Boolean(provider?.readCar || provider?.gateway) && !provider?.limits?.expiresAfterMs
}

/** The copies that could keep a root safe, by the ledger's word. */
export async function candidates({ ledger, providers }: SpaceContext, key: string): Promise<Holder[]> {
  return (await copiesOf(ledger.db, key))
    .filter((copy) => isIntact(copy) && isKeeper(providers.get(copy.provider)))
    .map(({ provider, cid }) => ({ provider, cid }))
}

/** For a query on `roots`: whether it has such a copy. */
export function hasCandidate({ providers }: SpaceContext): Condition {
  return hasIntactCopy([...providers.keys()].filter((name) => isKeeper(providers.get(name))))
}

/** The first of these that shows, now, that it holds the root. */
export async function prove<T extends Origin>(
  context: SpaceContext,
  among: T[],
  options: ProofOptions = {},
): Promise<T | undefined> {
  for (const candidate of among) {
    if (await holds(context, candidate, options).catch(() => options.signal?.throwIfAborted())) return candidate
  }
  return undefined
}

async function holds(context: SpaceContext, candidate: Origin, options: ProofOptions): Promise<boolean> {
  if ('isUnchanged' in candidate) return candidate.isUnchanged()
  const { provider: name, cid } = candidate
  if (!isKeeper(context.providers.get(name))) return false
  if ((await askAbout(context.calls, candidate, options)).state !== 'pinned') return false
  if (options.readBack) await context.retriever.probe(parseCid(cid), { provider: name, signal: options.signal })
  return true
}
