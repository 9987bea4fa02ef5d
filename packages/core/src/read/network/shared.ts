import type { RetrieverContext } from '../../features/context.ts'
import type { Network } from './network.ts'

const networks = new WeakMap<object, Promise<Network>>()

/** One for each open home, loaded on first use: a read from the store needs none of it. */
export function networkOf(context: RetrieverContext): Promise<Network> {
  const network = networks.get(context.ledger) ?? import('./network.ts').then(({ Network }) => new Network(context))
  networks.set(context.ledger, network)
  return network
}
