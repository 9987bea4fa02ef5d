import type { CID } from 'multiformats/cid'
import { CarpinError } from '../../util/errors.ts'
import type { Source } from './flow.ts'
import { GatewaySource } from './gateway.ts'
import { type Gateway, parseGateway } from './gateway-url.ts'
import { originsSource, ProviderSource } from './provider.ts'
import type { FetchOptions, NetworkContext, SampleOptions } from './types.ts'

export interface SourceChoice extends SampleOptions, Pick<FetchOptions, 'origins'> {
  /** Whether all of the root is wanted. A provider's API serves that best, and its gateway serves a part best. */
  whole?: boolean | undefined
}

/** Every place that one pinner can read blocks from. Which are asked for a root, and in what order, is decided here. */
export class Sources {
  readonly #context: NetworkContext
  readonly #gateways: Gateway[]
  readonly #providerGateways = new Map<string, Gateway>()

  constructor(context: NetworkContext, gateways: readonly string[]) {
    this.#context = context
    for (const [provider, { gateway }] of context.providers) {
      if (gateway) this.#providerGateways.set(provider, { ...gateway, ...parseGateway(gateway.url), provider })
    }
    const owned = new Map([...this.#providerGateways.values()].map((gateway) => [gateway.id, gateway]))
    this.#gateways = gateways.map(parseGateway).map((gateway) => owned.get(gateway.id) ?? gateway)
  }

  /** The configured gateways, then the providers' own. */
  get gateways(): Gateway[] {
    return distinct([...this.#gateways, ...this.#providerGateways.values()])
  }

  /** Providers known to hold it, then the configured gateways, then the other providers in case they do. */
  async choose(root: CID, { only, via, whole, providers = [], origins = [] }: SourceChoice): Promise<Source[]> {
    const configured = this.#context.providers
    const named = only === undefined ? providers : [only]
    const unknown = named.find((name) => !configured.has(name))
    if (unknown !== undefined) throw new CarpinError('invalid_argument', `No provider is named "${unknown}"`)
    const holders = configured.size > 0 ? await this.#context.holdersOf(root) : new Map<string, string>()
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
    return distinct([
      ...[...named, ...holders.keys()].flatMap((name) => sourcesOf(name, whole)),
      ...dialers.map(([name]) => originsSource(name, origins)),
      ...this.#gateways.map((gateway) => new GatewaySource(gateway)),
      ...[...configured.keys()].flatMap((name) => sourcesOf(name, false)),
    ])
  }
}

function distinct<T extends { id: string }>(items: T[]): T[] {
  return items.filter((item, index) => items.findIndex(({ id }) => id === item.id) === index)
}
