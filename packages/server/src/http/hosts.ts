import { isIP } from 'node:net'

/** Takes an IP address as Node spells it. */
export function isLoopback(address: string): boolean {
  return address === '::1' || /^(::ffff:)?127\.\d{1,3}\.\d{1,3}\.\d{1,3}$/.test(address)
}

/**
 * A page can point a name of its own at this server and so become "same-origin" with it. It cannot do that with
 * `localhost` or an IP address, so those always pass.
 */
export function isAllowedHost(header: string, allowed: readonly string[]): boolean {
  const [, ipv6, name] = /^(?:\[([\da-f:.]+)\]|([\w.-]*[\w-])\.?)(?::\d{0,5})?$/.exec(header.toLowerCase()) ?? []
  if (name === undefined) return ipv6 !== undefined && isIP(ipv6) === 6
  if (name === 'localhost' || isIP(name) === 4) return true
  return allowed.some((pattern) => (pattern.startsWith('*') ? name.endsWith(pattern.slice(1)) : name === pattern))
}

/** Either scheme passes, since a proxy in front may have taken TLS off. */
export function isSameOrigin(origin: string, host = ''): boolean {
  return origin === `http://${host.toLowerCase()}` || origin === `https://${host.toLowerCase()}`
}
