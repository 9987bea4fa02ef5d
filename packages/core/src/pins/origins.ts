// Pinning by CID: when a provider fetches content and is not sent it, and from whom.

import type { Provider } from '../providers/provider.ts'
import type { RootRecord } from '../store/store.ts'
import { allEnded } from '../util/abort.ts'
import { originsOf } from './content.ts'
import { copiesOf } from './queries.ts'
import type { Round } from './round.ts'
import { isConfirmed, isUnderway } from './state.ts'

/**
 * How a provider gets a root. `either`: by CID if another serves it, and else by upload. Each may fetch from those
 * before it in this list, and waits for no others, so no two wait for each other.
 */
const ways = ['upload', 'either', 'cid'] as const
export type Way = (typeof ways)[number]

/** As much as is known of a root's CAR. */
export type Sizes = Partial<Pick<RootRecord, 'size' | 'largestBlock'>>

/** A block that is too large to upload is too large to fetch. */
export function mayPinByCid(provider: Provider, { largestBlock }: Sizes): boolean {
  const { maxBlockSize = Number.POSITIVE_INFINITY } = provider.limits ?? {}
  return provider.pinByCid !== undefined && (largestBlock?.size ?? 0) <= maxBlockSize
}

export function wayOf(provider: Provider | undefined, sizes: Sizes): Way {
  if (!provider?.put) return 'cid'
  if (!mayPinByCid(provider, sizes)) return 'upload'
  if ((sizes.size ?? 0) > (provider.limits?.maxCarSize ?? Number.POSITIVE_INFINITY)) return 'cid'
  return provider.preferPinByCid ? 'either' : 'upload'
}

export const servesIpfs = (provider: Provider | undefined): boolean =>
  provider !== undefined && provider.limits?.servesIpfs !== false

/** Whether a provider that gets a root in this `way` waits for the `other` to have it. */
export const mayFetchFrom = (other: Provider | undefined, way: Way, sizes: Sizes): boolean =>
  servesIpfs(other) && ways.indexOf(wayOf(other, sizes)) < ways.indexOf(way)

/** The providers in groups, each of which may need those before it to serve the content. */
export function inTurns(providers: ReadonlyMap<string, Provider>, names: string[], sizes: Sizes): string[][] {
  const turns = ways.map((way) => names.filter((name) => wayOf(providers.get(name), sizes) === way))
  return turns.filter((turn) => turn.length > 0)
}

export interface Supply {
  /** The providers that serve the content now: those with a copy, and a migration's source. */
  holders: string[]
  /** A copy that is on its way is worth waiting for. */
  isComing: boolean
  /** Another copy is wanted that would serve it, in whatever state. */
  mayCome: boolean
}

export async function findSupply(round: Round, way: Way, sizes: Sizes): Promise<Supply> {
  const { ledger, providers, places, policy } = round.context
  const { root, provider: name, updated_at: waitingSince } = round.copy
  const isServing = (other: string): boolean => other !== name && servesIpfs(providers.get(other))
  const copies = (await copiesOf(ledger.db, root)).filter((copy) => isServing(copy.provider))
  const confirmed = copies.filter((copy) => isConfirmed(copy) && !places.doubt(copy)).map((copy) => copy.provider)
  const sources = (await round.pins()).flatMap(({ source }) => (source && isServing(source) ? source : []))
  const holders = [...new Set([...confirmed, ...sources])]
  const awaited = copies.filter((copy) => mayFetchFrom(providers.get(copy.provider), way, sizes))
  const isOnItsWay = awaited.some((copy) => isUnderway(copy) && !copy.error)
  // A source may have closed, and one that takes no uploads has no other way, so it waits for a copy all the same.
  const isServed = (providers.get(name)?.put ? holders : confirmed).length > 0
  const isComing = !isServed && isOnItsWay && Date.now() < waitingSince + policy.confirmTimeoutMs
  return { holders, isComing, mayCome: awaited.length > 0 }
}

/** What a migration's source says that the root weighs. It saves fetching a CAR only to find it too large. */
export async function sizeAtSource(round: Round): Promise<number | undefined> {
  const { providers, calls } = round.context
  const source = (await round.pins()).find((pin) => servesIpfs(providers.get(pin.source ?? '')))?.source
  if (!source) return undefined
  const asking = calls.run(source, (provider, call) => provider.status(round.copy.cid, call), onceOnly(round))
  return (await asking.catch(() => undefined))?.size
}

const onceOnly = ({ options }: Round): { signal: AbortSignal; isFinal: () => boolean } => ({
  signal: options.signal,
  isFinal: () => true,
})

/** The addresses of the holders, and those that the pins give. They only speed a search up, so none is no failure. */
export async function findOrigins(round: Round, holders: string[]): Promise<string[]> {
  const { providers, calls } = round.context
  const ask = (name: string): Promise<string[] | undefined> =>
    calls
      .run(name, async (provider, call) => provider.origins?.(call), { signal: round.options.signal })
      .catch(() => [])
  const found = await Promise.all(holders.filter((name) => providers.get(name)?.origins).map(ask))
  return [...new Set([...found.flatMap((origins) => origins ?? []), ...originsOf(await round.pins())])]
}

/** A node behind a firewall cannot be dialled, so it dials those that are to fetch from it. */
export async function dialFrom(round: Round, holders: string[], multiaddrs: string[]): Promise<void> {
  const { providers, calls } = round.context
  const dial = (name: string): Promise<void> =>
    calls.run(name, async (provider, call) => provider.dial?.(multiaddrs, call), onceOnly(round)).catch(() => {})
  if (multiaddrs.length > 0) await allEnded(holders.filter((name) => providers.get(name)?.dial).map(dial))
}
