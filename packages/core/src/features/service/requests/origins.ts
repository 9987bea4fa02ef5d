// Origins make a Kubo dial what a caller chose, so they pass the address guard.

import { isIP } from 'node:net'
import type { AddressGuard } from '../../../net/addresses.ts'
import { addressesOf } from '../../../net/dns.ts'

const peer = '/p2p/[A-Za-z0-9]{1,200}'
/** One host and a known transport. Nothing after the host can name another. */
const dialable = new RegExp(
  [
    '^/(?<protocol>ip4|ip6|dns|dns4|dns6)/(?<host>[\\w.:-]{1,253})',
    '(?<port>/(?:tcp|udp)/\\d{1,5})',
    '(?<transport>(?:/(?:quic|quic-v1|webtransport|webrtc-direct|tls|noise|ws|wss|(?:certhash|sni)/[\\w.-]+))*)',
    `(?<peers>(?:${peer}/p2p-circuit)?${peer})$`,
  ].join(''),
)

/** A name is replaced by the address that was checked, since Kubo's own lookup could be told another. */
async function guardOrigin(
  origin: string,
  guard: AddressGuard,
  resolve: typeof addressesOf,
): Promise<string | undefined> {
  const { protocol, host = '', port, transport = '', peers } = dialable.exec(origin)?.groups ?? {}
  if (!protocol) return undefined
  const family = protocol.endsWith('4') ? 4 : protocol.endsWith('6') ? 6 : 0
  if (protocol.startsWith('ip')) return isIP(host) === family && guard(host) ? origin : undefined
  const address = (await resolve(host, family)).find(guard)
  if (!address) return undefined
  const named = transport.replace(/^\/(wss|tls\/ws)$/, `/tls/sni/${host}/ws`)
  return `/ip${isIP(address)}/${address}${port}${named}${peers}`
}

/** A refused origin keeps its peer's id: that peer may connect to a delegate, and is then asked for the content. */
export async function guardOrigins(origins: string[], guard: AddressGuard, resolve = addressesOf): Promise<string[]> {
  const kept = await Promise.all(
    origins.map(async (given) => {
      const origin = given.replaceAll('/ipfs/', '/p2p/')
      return (await guardOrigin(origin, guard, resolve)) ?? new RegExp(`${peer}$`).exec(origin)?.[0] ?? []
    }),
  )
  return [...new Set(kept.flat())]
}
