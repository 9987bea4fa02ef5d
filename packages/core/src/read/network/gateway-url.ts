import { createHash } from 'node:crypto'
import type { CID } from 'multiformats/cid'
import type { IpfsAddress } from '../../format/address.ts'
import { CarpinError } from '../../util/errors.ts'

export interface Gateway {
  id: string
  /** Its origin. A path or a query may hold a key, so neither is ever shown. */
  label: string
  template: string
  headers?: Record<string, string> | undefined
  allowInsecure?: boolean | undefined
  provider?: string | undefined
}

const mark = 'carpin-cid-mark'

/** Reads an origin, a URL that ends in `/ipfs`, or a template with `%s` in its host, path or query. */
export function parseGateway(text: string): Gateway {
  const marked = text.trim().replace('%s', mark)
  const url = URL.canParse(marked) ? new URL(marked) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) {
    const shown = JSON.stringify(text.replace(/^.*@|\?.*$/gs, '').slice(0, 200))
    throw new CarpinError('invalid_config', `The gateway ${shown} is not an http or https URL`, {
      hint: 'Write it like https://ipfs.io or https://ipfs.io/ipfs/%s.',
    })
  }
  if (!marked.includes(mark)) url.pathname = `${url.pathname.replace(/(\/ipfs)?\/*$/, '')}/ipfs/${mark}`
  const id = createHash('sha256').update(url.href).digest('hex').slice(0, 32)
  return { id, label: url.origin.replace(mark, '*'), template: url.href }
}

/** A URL cannot spell these, so an entry of such a name is asked for by its CID alone. */
export const fitsInUrl = (path: string[]): boolean => path.every((name) => !['', '.', '..'].includes(name))

export function gatewayUrl(gateway: Gateway, { root, path }: IpfsAddress, query: Record<string, string> = {}): URL {
  const template = new URL(gateway.template)
  const inHost = template.host.includes(mark)
  const tail = path.map((name) => `/${encodeURIComponent(name)}`).join('')
  const url = new URL(gateway.template.replace(mark, () => (inHost ? hostLabel(root) : root + tail)))
  if (inHost && tail) url.pathname = url.pathname.replace(/\/$/, '') + tail
  const added = Object.entries(query).map(([name, value]) => `${name}=${value}`)
  url.search = [url.search.slice(1), ...added].filter(Boolean).join('&')
  return url
}

/** Host names ignore case, so `Qm...` cannot be one. */
function hostLabel(cid: CID): string {
  return cid.toV1().toString()
}
