import type { CID } from 'multiformats/cid'
import type { Wanted } from '../../format/unixfs/read/wanted.ts'
import type { HomeContext } from '../../ledger/context.ts'
import type { Calls } from '../../providers/calls.ts'
import type { Provider } from '../../providers/provider.ts'
import type { Store } from '../../store/store.ts'
import type { CarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'

export interface NetworkContext extends Pick<HomeContext, 'closing' | 'notify' | 'ledger'> {
  store: Store
  providers: ReadonlyMap<string, Provider>
  calls: Pick<Calls, 'open'>
  /** Each provider that should have the root's blocks, best first, and the CID of that copy as it spells it. */
  holdersOf(root: CID): Promise<Map<string, string>>
}

export interface NetworkSettings {
  gateways: readonly string[]
  routers: readonly string[]
  lastResort: string | undefined
  stallMs: number
  hedgeMs: number
  maxWaitMs: number
  maxUnproven: number
}

/** Counts the memory that blocks take on their way from the network. */
export interface TransitMemory {
  /** Something is about to receive a block of this length. Throws if there is no room. */
  expect(receiver: object, length: number): void
  forget(receiver: object): void
}

export interface FetchOptions extends CallOptions {
  memory?: TransitMemory | undefined
  /** Providers to ask first, besides those that the ledger says have a copy. */
  providers?: string[] | undefined
  /** Multiaddrs that a configured Kubo should dial for content that no gateway has. */
  origins?: string[] | undefined
  /** Builds the CAR anew, from its good blocks and other sources, although the store has one. */
  rebuild?: boolean | undefined
  /** Stops with `limit_exceeded` once the verified blocks pass this many bytes. */
  maxSize?: number | undefined
  /** Where that number comes from, for the error, if nobody chose it. */
  maxSizeIs?: string | undefined
  /** Awaited for each chunk that arrives: for bandwidth and disk limits. It may throw to stop the fetch. */
  throttle?: ((bytes: number) => void | Promise<void>) | undefined
}

export type StreamOptions = Pick<FetchOptions, 'signal' | 'providers' | 'throttle'>

export interface SampleOptions extends CallOptions, Pick<FetchOptions, 'providers'> {
  /** Asks this provider and its gateway, and nothing else: never a router. */
  only?: string | undefined
  /** With `only`, asks just one of the two. `own-disk` is a gateway that is told not to fetch from elsewhere. */
  via?: 'api' | 'gateway' | 'own-disk' | undefined
}

/** Reads single blocks of one root from the sources, and never from the store. Several asks may run at once. */
export interface Sampler {
  /** Aborts with the caller's signal, with the pinner, or over a fault that is no source's. */
  signal: AbortSignal
  /** The verified block. Or else an `error` that says what every source did, and the last source's own failure. */
  ask(wanted: Wanted): Promise<{ bytes: Uint8Array } | { error: CarpinError; lastFailure: CarpinError | undefined }>
}

export interface SourceCheck {
  kind: 'gateway' | 'router'
  /** Without any secret. */
  origin: string
  ok: boolean
  /** What it did, where it failed. */
  detail?: string | undefined
}

export interface GatewayHealth {
  /** Its origin, without any secret. */
  gateway: string
  /** Set for a provider's own gateway. */
  provider?: string | undefined
  state: 'unknown' | 'healthy' | 'failing' | 'rate_limited'
  successes: number
  failures: number
  /** The usual wait for its first verified block. */
  latencyMs?: number | undefined
  lastError?: string | undefined
  /** RFC 3339. */
  lastUsed?: string | undefined
}
