// The wire format of delegated routing (`/routing/v1`), with no I/O.

export const recordTypes = 'application/x-ndjson, application/json'
export const mostRecords = 500
export const largestRecord = 64 * 1024
export const largestAnswer = 2 * 2 ** 20
export const mostAddressesEach = 2

export function urlAt(router: { url: string }, path: string): URL {
  const url = new URL(router.url)
  url.pathname = `${url.pathname.replace(/(\/routing\/v1)?\/*$/, '')}/routing/v1/${path}`
  return url
}

export const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

/** The origins at which a record says that its provider speaks HTTP. */
export function originsIn(record: unknown): string[] {
  const { Addrs } = (record ?? {}) as Record<string, unknown>
  return [...new Set(listIn(Addrs).flatMap((address) => originOf(address) ?? []))]
}

const httpMultiaddr =
  /^\/(?:dns[46]?|ip[46])\/([\w.:-]{1,253})(?:\/tcp\/(\d{1,5}))?(\/tls(?:\/sni\/([\w.-]{1,253}))?)?\/http(s?)(?:\/|$)/

/** Any path is left out, as Kubo leaves it out, so a stranger cannot choose what is asked of a host. */
function originOf(multiaddr: unknown): string | undefined {
  const [, address, port, tls, serverName, secure] =
    (typeof multiaddr === 'string' && httpMultiaddr.exec(multiaddr)) || []
  const host = serverName ?? address
  if (!host) return undefined
  const url = `${tls || secure ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port ?? ''}`
  return URL.canParse(url) ? new URL(url).origin : undefined
}
