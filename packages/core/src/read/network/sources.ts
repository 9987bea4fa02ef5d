import type { CID } from 'multiformats/cid'
import { parseRouter, type Router } from '../../net/router.ts'
import { sameRoot } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Source } from './flow.ts'
import { GatewaySource } from './gateway.ts'
import { type Gateway, parseGateway } from './gateway-url.ts'
import type { Health } from './health.ts'
import { nodeSource, ProviderSource } from './provider.ts'
import { RouterSource, Strangers } from './routing.ts'
import type { FetchOptions, NetworkContext, NetworkSettings, SampleOptions } from './types.ts'

export interface SourceChoice extends SampleOptions, Pick<FetchOptions, 'origins'> {
  /** Whether all of the root is wanted. A provider's API serves that best, and its gateway serves a part best. */
  whole?: boolean | undefined
  /** With `false`, only the configured sources are asked, and nobody searches the network. */
  routing?: boolean | undefined
}

/** Every place that one pinner can read blocks from. Which are asked for a root, and in what order, is decided here. */
export class Sources {
  readonly configured: { gateways: Gateway[]; routers: Router[] }
  readonly #context: NetworkContext
  readonly #health: Health
  readonly #lastResort: string | undefined
  readonly #strangers = new Strangers()
  readonly #providerGateways = new Map<string, Gateway>()

  constructor(context: NetworkContext, { gateways, routers, lastResort }: NetworkSettings, health: Health) {
    this.#context = context
    this.#health = health
    this.#lastResort = lastResort
    for (const [provider, { gateway }] of context.providers) {
      if (gateway) this.#providerGateways.set(provider, { ...gateway, ...parseGateway(gateway.url), provider })
    }
    const owned = new Map([...this.#providerGateways.values()].map((gateway) => [gateway.id, gateway]))
    this.configured = {
      gateways: gateways.map(parseGateway).map((gateway) => owned.get(gateway.id) ?? gateway),
      routers: routers.map(parseRouter),
    }
  }

  /** The configured gateways, then the providers' own. */
  get gateways(): Gateway[] {
    return distinct([...this.configured.gateways, ...this.#providerGateways.values()])
  }

  /**
   * Providers known to hold it, then the gateways and routers, then the other providers in case they do. The routers
   * follow the first gateway, so that a row of dead ones does not delay the search.
   */
  async choose(root: CID, choice: SourceChoice): Promise<Source[]> {
    const { only, via, whole, routing = true, providers = [], origins = [] } = choice
    const configured = this.#context.providers
    const named = only === undefined ? providers : [only]
    const unknown = named.find((name) => !configured.has(name))
    if (unknown !== undefined) throw new CarpinError('invalid_argument', `No provider is named "${unknown}"`)
    const holders = configured.size > 0 ? await this.#context.holdersOf(root) : new Map<string, string>()
    // A challenge is of the root's own copy, for which the CAR of a root above it cannot answer.
    if (via) for (const [name, held] of holders) if (!sameRoot(root, held)) holders.delete(name)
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
      const own = sourcesOf(only, true).filter((source) => !via || source instanceof ProviderSource)
      if (own.length > 0) return own
      throw new CarpinError('unretrievable', `Cannot read from ${only}: it has no gateway and cannot export`, {
        hint: `Set providers.${only}.gateway in the configuration.`,
      })
    }
    const dialers = origins.length > 0 ? [...configured].filter(([, provider]) => provider.fetchCar) : []
    const gateways = this.configured.gateways.map((gateway) => new GatewaySource(gateway))
    return distinct([
      ...[...named, ...holders.keys()].flatMap((name) => sourcesOf(name, whole)),
      ...dialers.map(([name]) => nodeSource(name, origins)),
      ...gateways.slice(0, 1),
      ...(routing ? this.#routed() : []),
      ...gateways.slice(1),
      ...[...configured.keys()].flatMap((name) => sourcesOf(name, false)),
      ...(routing ? this.#node() : []),
    ])
  }

  #routed(): Source[] {
    return [
      ...this.#strangers.helpful(this.#health).map((stranger) => new GatewaySource(stranger)),
      ...this.configured.routers.map((router) => new RouterSource(router, this.#strangers)),
    ]
  }

  #node(): Source[] {
    const name = this.#lastResort
    if (name === undefined) return []
    if (this.#context.providers.get(name)?.fetchCar) return [nodeSource(name)]
    throw new CarpinError('invalid_config', `retrieval.lastResort is "${name}", which is not a Kubo provider`, {
      hint: 'Give the name of one under providers, or add one with "carpin provider add kubo".',
    })
  }
}

function distinct<T extends { id: string }>(items: T[]): T[] {
  return items.filter((item, index) => items.findIndex(({ id }) => id === item.id) === index)
}
