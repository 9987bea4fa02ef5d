import { lookup } from 'node:dns/promises'
import { BlockList, isIP } from 'node:net'
import { CarpinError } from '../util/errors.ts'

/** Says whether an IP address may be dialled. Make one and keep it: connections are pooled for each guard. */
export type AddressGuard = (address: string) => boolean

function rangeList(ranges: readonly string[]): BlockList {
  const list = new BlockList()
  for (const range of ranges) {
    const [, address = '', prefix] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(range.trim()) ?? []
    const version = isIP(address)
    const bits = version === 4 ? 32 : 128
    if (version === 0 || Number(prefix ?? bits) > bits) {
      throw new CarpinError('invalid_config', `${JSON.stringify(range)} is not an IP address or range`, {
        hint: 'Write it like 10.0.0.0/8, 192.168.1.7 or fd00::/8.',
      })
    }
    list.addSubnet(address, Number(prefix ?? bits), version === 4 ? 'ipv4' : 'ipv6')
  }
  return list
}

// From IANA's special-purpose address registries, with multicast and the reserved block.
const specialV4 = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.0.2.0/24',
  '192.88.99.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '198.51.100.0/24',
  '203.0.113.0/24',
  '224.0.0.0/3',
]
// Only global unicast passes, which also shuts out the forms that wrap an IPv4 address.
const globalV6 = ['2000::/3']
const specialV6 = ['2001::/23', '2001:db8::/32', '2002::/16', '3fff::/20']

/** Passes public addresses and those in `allow` (addresses or CIDR ranges), and nothing else. */
export function createAddressGuard(allow: readonly string[] = []): AddressGuard {
  const allowed = rangeList(allow)
  const [special4, global6, special6] = [rangeList(specialV4), rangeList(globalV6), rangeList(specialV6)]
  return (address) => {
    const version = isIP(address)
    if (version === 4) return allowed.check(address, 'ipv4') || !special4.check(address, 'ipv4')
    if (version !== 6 || address.includes('%')) return false
    return allowed.check(address, 'ipv6') || (global6.check(address, 'ipv6') && !special6.check(address, 'ipv6'))
  }
}

const privateRanges = [
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '::1',
  'fc00::/7',
]
/** The clouds' metadata services that lie in a private range. The others are link-local. */
const metadataServices = ['100.100.100.200', 'fd00:ec2::/32', 'fd20:ce::254']

/** Built on first use, since most commands guard nothing. */
function lazyGuard(create: () => AddressGuard): AddressGuard {
  let guard: AddressGuard | undefined
  return (address) => {
    guard ??= create()
    return guard(address)
  }
}

/** Passes this machine and its own networks, and never a link-local address. */
export const isPrivateAddress = lazyGuard(() => {
  const [own, barred] = [rangeList(privateRanges), rangeList(metadataServices)]
  return (address) => {
    const family = isIP(address) === 4 ? 'ipv4' : 'ipv6'
    return own.check(address, family) && !barred.check(address, family)
  }
})
export const publicGuard = lazyGuard(createAddressGuard)
export const publicOrPrivateGuard: AddressGuard = (address) => publicGuard(address) || isPrivateAddress(address)

/** False for a name that cannot be looked up, as behind a proxy. */
export async function isPrivateHost(url: URL): Promise<boolean> {
  const found = await lookup(bareHost(url), { all: true }).catch(() => [])
  return found.length > 0 && found.every(({ address }) => isPrivateAddress(address))
}

/** The URL's host, without the brackets of an IPv6 address. */
export const bareHost = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '')

/** Every name under `localhost` is this machine (RFC 6761), though many resolvers do not know it. */
export const isLocalName = (host: string): boolean => /(^|\.)localhost$/.test(host)

export function isLoopback(url: URL): boolean {
  const host = bareHost(url)
  return isLocalName(host) || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'))
}

export function refusedAddress(host: string): CarpinError {
  return new CarpinError('forbidden', `${host} is not a public address`, {
    hint: 'To reach a private address, allow its range in the configuration.',
  })
}
