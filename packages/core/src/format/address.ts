import type { CID } from 'multiformats/cid'
import { parseCid, tryParseCid } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import { percentDecoded } from '../util/percent.ts'

/** A root, and the names to follow from it. */
export interface IpfsAddress {
  root: CID
  path: string[]
}

const maxSegments = 1024
const urlPattern = /^(ipfs|https?):\/\/([^/?#]*)([^?#]*)/i

/** Reads `CID[/path]`, `/ipfs/CID[/path]`, `ipfs://CID[/path]`, and path or subdomain gateway URLs. */
export function parseAddress(address: CID | string): IpfsAddress {
  if (typeof address !== 'string') return { root: parseCid(address), path: [] }
  const parsed = tryParseAddress(address)
  if (parsed) return parsed
  throw notAnAddress(address)
}

export function notAnAddress(address: string): CarpinError {
  // A gateway URL may carry a token in its query or before its host.
  const shown = urlPattern.test(address) ? address.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//') : address
  return new CarpinError('invalid_argument', `${JSON.stringify(shown.slice(0, 200))} is not a CID or an IPFS path`, {
    hint: 'Give CID, CID/path, /ipfs/CID/path, ipfs://CID/path or a gateway URL. A CID looks like bafy... or Qm...',
  })
}

export function tryParseAddress(text: string): IpfsAddress | undefined {
  const [first = '', ...path] = urlSegments(text) ?? withoutNamespace(segmentsOf(text))
  const root = tryParseCid(first)
  return root && path.length <= maxSegments ? { root, path } : undefined
}

export function formatAddress({ root, path }: IpfsAddress): string {
  return [root.toString(), ...path].join('/')
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '')
}

function withoutNamespace(segments: string[]): string[] {
  return segments[0] === 'ipfs' ? segments.slice(1) : segments
}

/** Split by hand, since `URL` would lower the case of a `Qm...` host. */
function urlSegments(text: string): string[] | undefined {
  const [, scheme, host = '', pathname = ''] = urlPattern.exec(text) ?? []
  if (!scheme) return undefined
  const segments = segmentsOf(pathname).map(percentDecoded)
  if (scheme.toLowerCase() === 'ipfs') return withoutNamespace([host, ...segments])
  const [label = '', namespace] = host.slice(host.lastIndexOf('@') + 1).split('.')
  if (namespace?.toLowerCase() === 'ipfs' && tryParseCid(label)) return [label, ...segments]
  const start = segments.indexOf('ipfs')
  return start < 0 ? [] : segments.slice(start + 1)
}
