import { CarpinError, type GetCarOptions } from '@carpin/core'
import { HttpError } from '../http/errors.ts'

/** `plain` is a file's own bytes, or a folder's page. */
export type Format = 'raw' | 'car' | 'json' | 'ipns-record' | 'plain'

export interface FormatQuery {
  format?: Exclude<Format, 'plain'>
  'dag-scope'?: GetCarOptions['scope']
  'entity-bytes'?: string
  'car-version'?: string
  'car-order'?: string
  'car-dups'?: string
}

export const rawType = 'application/vnd.ipld.raw'
export const recordType = 'application/vnd.ipfs.ipns-record'
export const carType = 'application/vnd.ipld.car'

const formats = new Map<string, Format>([
  [rawType, 'raw'],
  [carType, 'car'],
  [recordType, 'ipns-record'],
  ['application/json', 'json'],
  ['text/html', 'plain'],
  ['*/*', 'plain'],
])

interface Accepted {
  type: string
  parameters: Map<string, string>
  weight: number
}

/** Best first. */
function parseAccept(header: string): Accepted[] {
  const accepted = header.split(',').map((item) => {
    const [type = '', ...pairs] = item.toLowerCase().replace(/[\s"]/g, '').split(';')
    const parameters = new Map(pairs.map((pair) => pair.split('=', 2) as [string, string]))
    return { type, parameters, weight: Number(parameters.get('q') ?? 1) }
  })
  return accepted.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight)
}

/** There is one kind of CAR here: version 1, depth-first, with no block twice. */
function canSendCar(query: FormatQuery, parameters?: Map<string, string>): boolean {
  const wanted = (name: 'version' | 'order' | 'dups'): string | undefined =>
    query[`car-${name}`] || parameters?.get(name) || undefined
  return (
    (wanted('version') ?? '1') === '1' && ['dfs', 'unk'].includes(wanted('order') ?? 'dfs') && wanted('dups') !== 'y'
  )
}

/** The query beats the Accept header, as the gateway specification says. */
export function negotiate(query: FormatQuery, accept = ''): Format {
  const accepted = parseAccept(accept)
  const possible = accepted.filter(({ type, parameters }) => type !== carType || canSendCar(query, parameters))
  const format = query.format ?? possible.map(({ type }) => formats.get(type)).find(Boolean)
  const isCar = ({ type }: Accepted): boolean => type === carType
  const carRefused = accepted.some(isCar) ? !possible.some(isCar) : format === 'car' && !canSendCar(query)
  if (carRefused && (format ?? 'car') === 'car') {
    throw new HttpError(406, 'unsupported', 'This gateway sends CARs with version=1, order=dfs and dups=n only')
  }
  return format ?? 'plain'
}

export function carSelection(query: FormatQuery): Pick<GetCarOptions, 'scope' | 'entityBytes'> {
  const range = query['entity-bytes']
  if (range === undefined) return { scope: query['dag-scope'] ?? 'all' }
  const [, from, to] = /^(-?\d{1,15}):(-?\d{1,15}|\*)$/.exec(range) ?? []
  const entityBytes = { from: Number(from), to: to === '*' ? undefined : Number(to) }
  const reversed = entityBytes.from > Number(to) && entityBytes.from < 0 === Number(to) < 0
  if (from === undefined || reversed) {
    throw new CarpinError('invalid_argument', 'entity-bytes is not FROM:TO, such as 0:1023 or -1024:*')
  }
  return query['dag-scope'] === 'block' ? { scope: 'block' } : { scope: 'entity', entityBytes }
}
