// Which of a node's addresses are worth passing between it and a service.

import { bareHost, publicGuard } from '../../net/addresses.ts'
import { addressesOf } from '../../net/dns.ts'

/** False for one that only its own machine or network can dial. A bare peer id is looked up, and so is public. */
export function isPublicMultiaddr(multiaddr: string): boolean {
  const [, protocol = '', host = ''] = multiaddr.split('/')
  if (protocol === 'ip4' || protocol === 'ip6') return publicGuard(host)
  if (protocol.startsWith('dns')) return host.includes('.') && !/\.(localhost|local|internal)\.?$/i.test(host)
  return protocol === 'p2p' || protocol === 'ipfs'
}

/** Local addresses count only with a service that is itself at one. Without a `url` it is the hosted service. */
export async function usableWith(url: string | undefined, multiaddrs: string[]): Promise<string[]> {
  const [open, local] = [multiaddrs.filter(isPublicMultiaddr), multiaddrs.filter((one) => !isPublicMultiaddr(one))]
  const service = url && local.length > 0 ? await addressesOf(bareHost(new URL(url)), 0) : []
  return [...new Set(service.every((address) => publicGuard(address)) ? open : [...open, ...local])]
}
