import type { CID } from 'multiformats/cid'
import type { RetrieverContext } from '../../features/context.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { parseDuration, parseSize } from '../../util/units.ts'
import { defaultGateways } from '../settings.ts'
import type { GatewayHealth } from '../types.ts'
import type { Source } from './flow.ts'
import { GatewaySource } from './gateway.ts'
import { type Gateway, parseGateway } from './gateway-url.ts'
import { Health } from './health.ts'
import { originsSource, ProviderSource } from './provider.ts'
import { Session, type SessionOptions } from './session.ts'

export interface NetworkSettings {
  stallMs: number
  hedgeMs: number
  maxWaitMs: number
  maxUnproven: number
}

export interface OpenOptions extends SessionOptions {
  /** Asks this provider and its gateway, and nothing else. */
  only?: string | undefined
  /** With `only`, asks just one of the two. `own-disk` is a gateway that is told not to fetch from elsewhere. */
  via?: 'api' | 'gateway' | 'own-disk' | undefined
  /** Whether all of the root is wanted. A provider's API serves that best, and its gateway serves a part best. */
  whole?: boolean | undefined
}

/** A block shared by thousands of roots needs no more than a few of them. */
const mostHolders = 50

/** Every source that one pinner can read from. */
export class Network {
  readonly context: RetrieverContext
  readonly settings: NetworkSettings
  readonly health: Health
  readonly #gateways: Gateway[]
  readonly #providerGateways = new Map<string, Gateway>()

  constructor(context: RetrieverContext) {
    const { gateways = defaultGateways, retrieval = {} } = context.options
    this.context = context
    this.health = new Health(context.ledger)
    this.settings = {
      stallMs: parseDuration(retrieval.stallTimeout ?? '30s'),
      hedgeMs: parseDuration(retrieval.hedgeDelay ?? '1s'),
      maxWaitMs: parseDuration(retrieval.maxWait ?? '2m'),
      maxUnproven: parseSize(retrieval.maxUnproven ?? '4GiB'),
    }
    for (const [provider, { gateway }] of context.providers) {
      if (gateway) this.#providerGateways.set(provider, { ...gateway, ...parseGateway(gateway.url), provider })
    }
    const owned = new Map([...this.#providerGateways.values()].map((gateway) => [gateway.id, gateway]))
    this.#gateways = gateways.map(parseGateway).map((gateway) => owned.get(gateway.id) ?? gateway)
  }

  async open(root: CID, options: OpenOptions): Promise<Session> {
    await this.health.sync()
    return new Session(this, root, await this.#sourcesFor(root, options), options)
  }

  async gatewayHealth(): Promise<GatewayHealth[]> {
    await this.health.sync(true)
    return distinct([...this.#gateways, ...this.#providerGateways.values()])
      .sort((a, b) => Number(this.health.isFailing(a.id)) - Number(this.health.isFailing(b.id)))
      .map(({ id, label, provider }) => ({ gateway: label, provider, ...this.health.describe(id) }))
  }

  /** Providers known to hold it, then the configured gateways, then the other providers in case they do. */
  async #sourcesFor(root: CID, { only, via, whole, providers = [], origins = [] }: OpenOptions): Promise<Source[]> {
    const configured = this.context.providers
    const named = only === undefined ? providers : [only]
    const unknown = named.find((name) => !configured.has(name))
    if (unknown !== undefined) throw new CarpinError('invalid_argument', `No provider is named "${unknown}"`)
    const holders = await this.#holders(root)
    const sourcesOf = (name: string, apiFirst: boolean | undefined): Source[] => {
      const provider = configured.get(name)
      const gateway = this.#providerGateways.get(name)
      const sources: Source[] = gateway ? [new GatewaySource(gateway)] : []
      if (provider?.readCar || provider?.readBlock)
        sources.push(new ProviderSource(name, holders.get(name) ?? `${root}`))
      return apiFirst ? sources.reverse() : sources
    }
    if (only !== undefined) {
      const gateway = this.#providerGateways.get(only)
      if (gateway && via && via !== 'api') return [new GatewaySource(gateway, via === 'own-disk')]
      return sourcesOf(only, true).filter((source) => !via || source instanceof ProviderSource)
    }
    const dialers = origins.length > 0 ? [...configured].filter(([, provider]) => provider.fetchCar) : []
    return distinct([
      ...[...named, ...holders.keys()].flatMap((name) => sourcesOf(name, whole)),
      ...dialers.map(([name]) => originsSource(name, origins)),
      ...this.#gateways.map((gateway) => new GatewaySource(gateway)),
      ...[...configured.keys()].flatMap((name) => sourcesOf(name, false)),
    ])
  }

  /** Each provider with a copy of this root, or of one that contains it, and that copy's CID as it spells it. */
  async #holders(root: CID): Promise<Map<string, string>> {
    const { ledger, store, providers } = this.context
    if (providers.size === 0) return new Map()
    const key = rootKey(root)
    const copies = await ledger.db
      .selectFrom('copies')
      .select(['root', 'provider', 'cid', 'state'])
      .where('root', 'in', [key, ...(await store.rootsHolding(root)).slice(0, mostHolders)])
      .where((copy) => copy.or([copy('state', 'in', ['pinned', 'accepted', 'lost']), copy('damaged', '=', 1)]))
      .execute()
    const rank = (copy: (typeof copies)[number]): number =>
      Number(copy.state !== 'pinned') * 2 + Number(copy.root !== key)
    const holders = new Map<string, string>()
    for (const { provider, cid } of copies.sort((a, b) => rank(a) - rank(b))) {
      if (!holders.has(provider)) holders.set(provider, cid)
    }
    return holders
  }
}

function distinct<T extends { id: string }>(items: T[]): T[] {
  return items.filter((item, index) => items.findIndex(({ id }) => id === item.id) === index)
}
