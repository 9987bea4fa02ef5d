import { CarpinError, type GetCarOptions } from '@carpin/core'
import { type Accepted, parseAccept } from '../http/accept.ts'
import { HttpError } from '../http/errors.ts'

/** Each value of `?format=`, and the media type by which Accept asks for the same. */
export const formatTypes = {
  raw: 'application/vnd.ipld.raw',
  car: 'application/vnd.ipld.car',
  json: 'application/json',
  'ipns-record': 'application/vnd.ipfs.ipns-record',
  tar: 'application/x-tar',
  cbor: 'application/cbor',
  'dag-json': 'application/vnd.ipld.dag-json',
  'dag-cbor': 'application/vnd.ipld.dag-cbor',
}

/** `plain` is a file's own bytes, or a folder's page. */
export type Format = keyof typeof formatTypes | 'plain'

export interface FormatQuery {
  format?: Exclude<Format, 'plain'>
  'dag-scope'?: GetCarOptions['scope']
  'entity-bytes'?: string
  'car-version'?: string
  'car-order'?: string
  'car-dups'?: string
}

export interface Choice {
  /** Best first. The content decides which of them can be given. */
  formats: [Format, ...Format[]]
  /** Whether a CAR has a block each time that the walk comes to it. */
  dups: boolean
}

const formatsByType = new Map<string, Format>([
  ...Object.entries(formatTypes).map(([format, type]): [string, Format] => [type, format as Format]),
  ['text/html', 'plain'],
  ['*/*', 'plain'],
])

const codecFormats: Record<number, Exclude<Format, 'plain'>> = {
  81: 'cbor',
  113: 'dag-cbor',
  297: 'dag-json',
  512: 'json',
}

/** The format that a block of this codec is in as it stands. */
export const codecFormatOf = ({ code }: { code: number }): Exclude<Format, 'plain'> | undefined => codecFormats[code]

type CarParameter = 'version' | 'order' | 'dups'

const carParameter = (query: FormatQuery, offer: Accepted | undefined, name: CarParameter): string | undefined =>
  query[`car-${name}`] || offer?.parameters.get(name) || undefined

function canSendCar(query: FormatQuery, offer?: Accepted): boolean {
  const [version, order] = [carParameter(query, offer, 'version'), carParameter(query, offer, 'order')]
  return (version ?? '1') === '1' && ['dfs', 'unk'].includes(order ?? 'dfs')
}

/** The query beats the Accept header, as the gateway specification says. */
export function negotiate(query: FormatQuery, accept?: string): Choice {
  const accepted = parseAccept(accept)
  const isCar = ({ type }: Accepted): boolean => type === formatTypes.car
  const possible = accepted.filter((offer) => !isCar(offer) || canSendCar(query, offer))
  const [format, ...others] = query.format
    ? [query.format]
    : possible.flatMap(({ type }) => formatsByType.get(type) ?? [])
  const carRefused = accepted.some(isCar) ? !possible.some(isCar) : format === 'car' && !canSendCar(query)
  if (carRefused && (format ?? 'car') === 'car') {
    throw new HttpError(406, 'unsupported', 'This gateway sends CARs with version=1 and order=dfs only')
  }
  return { formats: [format ?? 'plain', ...others], dups: carParameter(query, possible.find(isCar), 'dups') === 'y' }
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
