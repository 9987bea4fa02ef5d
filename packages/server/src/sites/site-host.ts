// Which host names serve sites, and how a CID or a name is spelled in one.
import type { IncomingMessage } from 'node:http'
import { CarpinError, parseCid } from '@carpin/core'
import { parseName } from '@carpin/core/internal'
import { base36 } from 'multiformats/bases/base36'
import { CID } from 'multiformats/cid'
import type { Settings } from '../context/settings.ts'
import { closeness, hostNameOf, isFixedName } from '../http/hosts.ts'

export type Namespace = 'ipfs' | 'ipns'

export type SiteHost =
  /** `LABEL.NAMESPACE.DOMAIN`. A `domain` keeps its port. */
  | { kind: 'subdomain'; label: string; namespace: Namespace; domain: string }
  | { kind: 'dnslink'; name: string }
  /** The domain itself, which sends paths on to its subdomains. */
  | { kind: 'parent'; domain: string }

const maxLabelLength = 63
const libp2pKey = 0x72

function subdomainOf(name: string, port: string, domains: string[]): SiteHost | undefined {
  const labels = name.split('.')
  // From the right, since a DNSLink name may itself hold "ipfs".
  for (let index = labels.length - 2; index > 0; index--) {
    const namespace = labels[index]
    if (namespace !== 'ipfs' && namespace !== 'ipns') continue
    const domain = labels.slice(index + 1).join('.')
    if (domain !== 'localhost' && closeness(domain, domains) === 0) continue
    return { kind: 'subdomain', label: labels.slice(0, index).join('.'), namespace, domain: domain + port }
  }
  return undefined
}

function siteHostNamed(settings: Settings, header: string): SiteHost | undefined {
  const name = hostNameOf(header)
  if (name === undefined || isFixedName(name)) return undefined
  const port = /:\d+$/.exec(header)?.[0] ?? ''
  const asApi = closeness(name, settings.allowedHosts)
  const asDnslink = closeness(name, settings.dnslinkHosts)
  const asParent = closeness(name, settings.subdomainHosts)
  const subdomain = asApi === Infinity ? undefined : subdomainOf(name, port, settings.subdomainHosts)
  if (subdomain) return subdomain
  if (asDnslink > 0 && asDnslink >= Math.max(asApi, asParent)) return { kind: 'dnslink', name }
  // Where the API answers, its paths to content stay as they are.
  return asParent > 0 && asApi === 0 ? { kind: 'parent', domain: name + port } : undefined
}

/** Undefined for a request that is the API's to answer, or to refuse. */
export function siteHostOf(settings: Settings, { headers, url = '' }: IncomingMessage): SiteHost | undefined {
  const own = siteHostNamed(settings, headers.host ?? '')
  const forwarded = headers['x-forwarded-host']
  if (own || typeof forwarded !== 'string' || !/^\/ip[fn]s\//.test(url)) return own
  // Anyone can send this header, so it only ever redirects: a cache must not keep a site under the API's origin.
  const named = siteHostNamed(settings, forwarded)
  return named?.kind === 'parent' ? named : undefined
}

function fitting(label: string): string {
  if (label.length <= maxLabelLength) return label
  const message = `${label.slice(0, 200)} is too long for a host name, whose labels hold ${maxLabelLength} characters`
  throw new CarpinError('invalid_argument', message, { hint: 'Read it by its path, under /ipfs/ or /ipns/.' })
}

/** The one label that stands for a CID or a name, in any of its spellings. */
export function labelOf(namespace: Namespace, root: string): string {
  if (namespace === 'ipns') {
    const { kind, id } = parseName(asKey(root) ?? root)
    return fitting(kind === 'key' ? id : id.replaceAll('-', '--').replaceAll('.', '-'))
  }
  const cid = parseCid(root).toV1()
  return fitting(cid.toString().length > maxLabelLength ? cid.toString(base36) : cid.toString())
}

/** Tools that convert a `Qm...` peer id leave it with the codec of a folder. */
function asKey(text: string): string | undefined {
  try {
    return CID.createV1(libp2pKey, parseCid(text).multihash).toString(base36)
  } catch {
    return undefined
  }
}

/** The CID or the name that a label stands for. A key comes in its one right spelling. */
export function rootOf(namespace: Namespace, label: string): { root: string; misspelled: boolean } {
  if (namespace === 'ipfs') {
    if (!label.startsWith('qm')) return { root: parseCid(fitting(label)).toString(), misspelled: false }
    throw new CarpinError('invalid_argument', 'A host name ignores case, so it cannot hold a CID that starts with Qm', {
      hint: "Use the CID's other spelling, bafy..., or read it by its path, under /ipfs/.",
    })
  }
  const key = asKey(label)
  if (key) return { root: key, misspelled: key !== label }
  const name = label.includes('.') ? label : label.replace(/--?/g, (dashes) => (dashes === '-' ? '.' : '-'))
  return { root: name, misspelled: false }
}
