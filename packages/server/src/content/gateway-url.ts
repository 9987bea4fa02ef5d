import { CarpinError, parseCid } from '@carpin/core'

/** What a gateway URL asks for. */
export interface GatewayPath {
  root: string
  /** The names to follow from the root, decoded. */
  names: string[]
  /** The same as an `ipfs://` URL, in which a name may hold any character. */
  address: string
}

export interface GatewayUrl {
  namespace: string
  /** A CID under `/ipfs/`, or a name under `/ipns/`. */
  first: string
  names: string[]
  /** As it was sent. */
  pathname: string
  /** With its `?`, or empty. */
  search: string
}

export function parseGatewayUrl(url: string): GatewayUrl {
  const [, pathname = '', search = ''] = /^(?:https?:\/\/[^/]*)?([^?]*)(.*)$/s.exec(url) ?? []
  try {
    const [namespace = '', first = '', ...names] = pathname.split('/').filter(Boolean).map(decodeURIComponent)
    return { namespace, first, names, pathname, search }
  } catch {
    throw new CarpinError('invalid_argument', 'The URL is malformed')
  }
}

export function gatewayPathOf(cid: string, names: string[]): GatewayPath {
  const root = parseCid(cid).toString()
  return { root, names, address: `ipfs://${[root, ...names.map(encodeURIComponent)].join('/')}` }
}
