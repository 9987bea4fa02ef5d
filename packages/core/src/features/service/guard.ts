// A caller's URLs and origins make this process, or a Kubo, dial what the caller chose, so they pass the address guard.
// A URL may hold a secret anywhere past its host, so nothing here repeats more than that.
import { isIP } from 'node:net'
import { type AddressGuard, bareHost, isLoopback, refusedAddress } from '../../net/addresses.ts'
import { addressesOf } from '../../net/dns.ts'
import { parseRetryAfter } from '../../net/failures.ts'
import type { HttpResponse } from '../../net/http.ts'
import { CarpinError } from '../../util/errors.ts'

const maxUrlLength = 8192

/** Refuses at once what can be seen to be wrong. Names are checked when they are dialled. */
export function checkUrl(text: string, guard: AddressGuard, what = 'The URL'): URL {
  const refuse = (problem: string): never => {
    throw new CarpinError('invalid_argument', `${what} ${problem}`)
  }
  if (text.length > maxUrlLength) refuse(`is longer than ${maxUrlLength} characters`)
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) refuse('is not an http or https URL')
  const url = new URL(text)
  if (isIP(bareHost(url)) && !guard(bareHost(url))) throw refusedAddress(url.hostname)
  if ((url.username || url.password) && url.protocol === 'http:' && !isLoopback(url)) {
    refuse('has a password, so it must be https')
  }
  return url
}

/** Leaves the body out, since an error page may repeat the URL. */
export function refusal(response: HttpResponse, url: URL): CarpinError {
  const { status } = response
  response.discard()
  const retryable = status >= 500 || [408, 425, 429].includes(status)
  return new CarpinError('remote_error', `${url.host} answered with status ${status}`, {
    retryable,
    retryAfterMs: retryable ? parseRetryAfter(response.header('retry-after')) : undefined,
  })
}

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
