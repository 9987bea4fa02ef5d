// Where a gateway is, and what to ask it for a block at a given place in a DAG.
import { toHex } from 'multiformats/bytes'
import { digestBy } from '#platform'
import type { IpfsAddress } from '../../format/address.ts'
import { toUtf8 } from '../../format/bytes.ts'
import { addressOf, type EntityBytes, entityOf, type Scope, type Wanted } from '../../format/unixfs/read/wanted.ts'
import type { AddressGuard } from '../../net/addresses.ts'
import { CarpinError } from '../../util/errors.ts'

export interface Gateway {
  id: string
  /** Its origin. A path or a query may hold a key, so neither is ever shown. */
  label: string
  template: string
  headers?: Record<string, string> | undefined
  allowInsecure?: boolean | undefined
  provider?: string | undefined
  /** Set for a stranger: one that a router named, and not the user. */
  guard?: AddressGuard | undefined
}

const mark = 'carpin-cid-mark'

/** Reads an origin, a URL that ends in `/ipfs`, or a template with `%s` in its host, path or query. */
export function parseGateway(text: string): Gateway {
  const marked = text.trim().replace('%s', mark)
  const url = URL.canParse(marked) ? new URL(marked) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) {
    const shown = JSON.stringify(text.replace(/^.*@|\?.*$/gs, '').slice(0, 200))
    throw new CarpinError('invalid_config', `The gateway ${shown} is not an http or https URL`, {
      hint: 'Write it like https://example.org or https://example.org/ipfs/%s.',
    })
  }
  if (!marked.includes(mark)) url.pathname = `${url.pathname.replace(/(\/ipfs)?\/*$/, '')}/ipfs/${mark}`
  const id = toHex(digestBy('sha256', toUtf8(url.href))).slice(0, 32)
  return { id, label: url.origin.replace(mark, '*'), template: url.href }
}

/** A URL cannot spell these, so an entry of such a name is asked for by its CID alone. */
export const fitsInUrl = (path: string[]): boolean => path.every((name) => !['', '.', '..'].includes(name))

export function gatewayUrl(gateway: Gateway, { root, path }: IpfsAddress, query: Record<string, string> = {}): URL {
  const template = new URL(gateway.template)
  const inHost = template.host.includes(mark)
  const tail = path.map((name) => `/${encodeURIComponent(name)}`).join('')
  // Host names ignore case, so `Qm...` cannot be one.
  const url = new URL(gateway.template.replace(mark, () => (inHost ? root.toV1().toString() : root + tail)))
  if (inHost && tail) url.pathname = url.pathname.replace(/\/$/, '') + tail
  const added = Object.entries(query).map(([name, value]) => `${name}=${value}`)
  url.search = [url.search.slice(1), ...added].filter(Boolean).join('&')
  return url
}

export interface CarRequest {
  address: IpfsAddress
  scope: Scope
  bytes?: EntityBytes | undefined
  /** The block whose subtree the answer is drawn from. */
  top: Wanted
  /** Set where the answer also holds the block's siblings, which other lanes would otherwise each ask for again. */
  wide?: boolean | undefined
}

/** Starts from the lowest CID that can express the goal, so that nothing comes a second time. */
export function requestByCid(wanted: Wanted): CarRequest {
  const { path, scope, bytes } = wanted.goal
  // A byte range and a name mean something only to the whole file or folder.
  const top = (wanted.span && bytes) || (path.length > 0 && !wanted.names) ? entityOf(wanted) : wanted
  return { address: { root: top.cid, path }, scope, bytes, top }
}

/** The same through `root/path`, for a gateway that serves only the roots that were pinned. */
export function requestByPath(wanted: Wanted): CarRequest {
  const { goal, span } = wanted
  const { root, path } = addressOf(wanted)
  const top = entityOf(wanted)
  const request = { address: { root, path: [...path, ...goal.path] }, scope: goal.scope, bytes: goal.bytes, top }
  if (top === wanted || goal.path.length > 0 || goal.bytes) return request
  if (span && span.end > span.start) {
    return { ...request, scope: 'entity', bytes: { from: span.start, to: span.end - 1 }, top: wanted }
  }
  return { ...request, scope: wanted.size === undefined ? 'all' : 'entity', wide: true }
}

export function carQuery({ scope, bytes }: CarRequest, repeats: boolean): Record<string, string> {
  const range: Record<string, string> = bytes ? { 'entity-bytes': `${bytes.from}:${bytes.to ?? '*'}` } : {}
  return { format: 'car', 'dag-scope': scope, ...range, 'car-order': 'dfs', 'car-dups': repeats ? 'y' : 'n' }
}
