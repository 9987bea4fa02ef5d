// The Pinning Service API's filters.
import { CarpinError, type PinFilter, type PinState, parseCid } from '@carpin/core'
import type { JsonSchema } from '@carpin/core/internal'
import { text } from './common.ts'
import { statuses } from './pin-status.ts'

export interface PinQuery {
  cid?: string[]
  name?: string
  match?: PinFilter['match']
  status?: string[]
  before?: string
  after?: string
  limit?: number
  meta?: string
}

const maxCids = 10
const maxMetaKeys = 100
/** Clients differ: some join a list with commas, and some repeat the parameter. */
const list = (description: string): JsonSchema => ({ type: 'array', items: text, description })

export const pinQuery: Record<keyof PinQuery, JsonSchema> = {
  cid: list(`Up to ${maxCids} CIDs, separated by commas.`),
  name: { ...text, maxLength: 255 },
  match: { enum: ['exact', 'iexact', 'partial', 'ipartial'], description: 'How `name` is compared.' },
  status: list(`Any of ${statuses.join(', ')}, separated by commas. Only pinned by default.`),
  before: { ...text, description: 'An RFC 3339 time.' },
  after: { ...text, description: 'An RFC 3339 time.' },
  limit: { type: 'integer', minimum: 1, maximum: 1000, description: '10 by default.' },
  meta: {
    ...text,
    description: 'A JSON object of strings, all of which a pin must have. `meta[KEY]=VALUE` works too.',
  },
}

function refuse(parameter: string, expected: string): never {
  throw new CarpinError('invalid_argument', `The parameter ${parameter} must be ${expected}`)
}

const itemsOf = (values: string[]): string[] => [...new Set(values.flatMap((value) => value.split(',')))]

/** Pins are made at whole milliseconds, so a finer `before` rounds up and a finer `after` down. */
export function parseTime(parameter: 'before' | 'after', given: string | undefined): Date | undefined {
  if (given === undefined) return undefined
  // An unescaped plus arrives as a space.
  const [, day, time, fraction = '', zone = ''] =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[-+ ]\d\d:\d\d)$/.exec(given.toUpperCase()) ?? []
  const whole = Date.parse(`${day}T${time}.${fraction.padEnd(3, '0').slice(0, 3)}${zone.replace(' ', '+')}`)
  if (day === undefined || Number.isNaN(whole)) refuse(parameter, 'an RFC 3339 time, such as 2030-01-31T12:00:00Z')
  return new Date(whole + Number(parameter === 'before' && /[1-9]/.test(fraction.slice(3))))
}

/** The specification has JSON, and its official JavaScript client writes `meta[key]=value`. */
function parseMeta(query: PinQuery): Record<string, string> | undefined {
  const bracketed = Object.entries(query).flatMap(([parameter, value]) =>
    /^meta\[.*\]$/s.test(parameter) ? [[parameter.slice('meta['.length, -1), value]] : [],
  )
  if (query.meta === undefined && bracketed.length === 0) return undefined
  let meta: unknown
  try {
    meta = JSON.parse(query.meta ?? '{}')
  } catch {
    // Refused below.
  }
  const isObject = typeof meta === 'object' && meta !== null && !Array.isArray(meta)
  const entries = isObject ? [...Object.entries(meta as object), ...bracketed] : []
  if (!isObject || entries.length > maxMetaKeys || entries.some(([, value]) => typeof value !== 'string')) {
    refuse('meta', `a JSON object of at most ${maxMetaKeys} strings`)
  }
  return Object.fromEntries(entries)
}

export function parseFilter(query: PinQuery): PinFilter {
  const { cid, name, match, status = ['pinned'], before, after } = query
  const cids = cid && itemsOf(cid)
  if (cids && cids.length > maxCids) refuse('cid', `at most ${maxCids} CIDs`)
  const states = itemsOf(status) as PinState[]
  if (states.some((state) => !statuses.includes(state))) refuse('status', `any of ${statuses.join(', ')}`)
  return {
    cids: cids?.map(parseCid),
    name,
    match,
    states: states.length < statuses.length ? states : undefined,
    before: parseTime('before', before),
    after: parseTime('after', after),
    meta: parseMeta(query),
  }
}
