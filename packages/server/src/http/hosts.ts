import { isIP } from 'node:net'

/** Takes an IP address as Node spells it. */
export function isLoopback(address: string): boolean {
  return address === '::1' || /^(::ffff:)?127\.\d{1,3}\.\d{1,3}\.\d{1,3}$/.test(address)
}

/** A Host header's name or address, in lower case and without its port. */
export function hostNameOf(header: string): string | undefined {
  const [, ipv6, name] = /^(?:\[([\da-f:.]+)\]|([\w.-]*[\w-])\.?)(?::\d{0,5})?$/.exec(header.toLowerCase()) ?? []
  return name ?? (ipv6 !== undefined && isIP(ipv6) === 6 ? ipv6 : undefined)
}

/** How closely a list of `name`, `*.domain` and `*` names a host: 0 if not at all, and Infinity if by its own name. */
export function closeness(name: string, patterns: readonly string[]): number {
  if (patterns.includes(name)) return Infinity
  const wildcards = patterns.filter((pattern) => pattern.startsWith('*') && name.endsWith(pattern.slice(1)))
  return Math.max(0, ...wildcards.map(({ length }) => length))
}

/** A page can point a name of its own at this server and so become "same-origin" with it, but not one of these. */
export function isFixedName(name: string): boolean {
  return name === 'localhost' || isIP(name) !== 0
}

export function isAllowedHost(header: string, allowed: readonly string[]): boolean {
  const name = hostNameOf(header)
  return name !== undefined && (isFixedName(name) || closeness(name, allowed) > 0)
}

/** Either scheme passes, since a proxy in front may have taken TLS off. */
export function isSameOrigin(origin: string, host = ''): boolean {
  return origin === `http://${host.toLowerCase()}` || origin === `https://${host.toLowerCase()}`
}
