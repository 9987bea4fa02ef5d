// One run of a migration: what the caller asked for, checked and with its defaults, and what its steps share.
import { createHash } from 'node:crypto'
import { resolve } from 'node:path'
import { resolveLayout } from '../../format/unixfs/write/profiles.ts'
import { findProvider } from '../../providers/calls.ts'
import { CarpinError } from '../../util/errors.ts'
import { roomFor } from '../../util/heap.ts'
import { parseSize, type Size } from '../../util/units.ts'
import type { Context } from '../context.ts'
import type { Items } from './records.ts'
import type { Survey } from './survey.ts'
import type { Tally } from './tally.ts'
import type { Throttle } from './throttle.ts'
import type { ListInput, MigrateOptions, Migration } from './types.ts'

export interface Request extends MigrateOptions {
  id: string
  source: Migration['source']
  to: string[]
  concurrency: number
  maxDisk: number | undefined
  bwlimit: number | undefined
  linkDepth: number
  linkBudget: number
}

const defaultConcurrency = 8
const maxConcurrency = 256
/** A fetch holds buffers of several megabytes. Those that find no room wait their turn. */
const heapPerFetch = 8 * 2 ** 20
const defaultLinkDepth = 3
const defaultLinkBudget = '10GB'

function refuse(message: string, hint?: string): never {
  throw new CarpinError('invalid_argument', message, { hint })
}

const nameOf = (list: ListInput): string => (typeof list === 'string' ? resolve(list) : '-')

function sourceOf({ from, list, folder, expect }: MigrateOptions): Migration['source'] {
  if (folder !== undefined && (from !== undefined || list !== undefined)) {
    refuse('A folder is a source by itself, and cannot go with a provider or a list')
  }
  if (folder !== undefined) return { kind: 'folder', name: resolve(folder) }
  if (expect !== undefined) refuse('Expected CIDs are for a folder of folders', 'Name the folder too.')
  if (list !== undefined) return { kind: 'list', name: nameOf(list) }
  if (from !== undefined) return { kind: 'provider', name: from }
  return refuse('There is nothing to migrate', 'Name a provider with --from, a list of CIDs, or a folder.')
}

function positiveSize(size: Size | undefined, what: string): number | undefined {
  const bytes = size === undefined ? undefined : parseSize(size)
  return bytes === 0 ? refuse(`${what} must be more than 0`) : bytes
}

export function checkRequest(context: Context, options: MigrateOptions): Request {
  const { from, name, after, before, expect, concurrency = defaultConcurrency } = options
  const source = sourceOf(options)
  if (from !== undefined) findProvider(context.providers, from)
  const to = [...new Set(options.to ?? [...context.providers.keys()].filter((provider) => provider !== from))]
  context.pins.check({ to })
  if (to.length === 0) refuse('There is no provider to migrate to', 'Add one with "carpin provider add NAME".')
  if (to.some((target) => target === from)) refuse(`${from} is the source, so it cannot be a target`)
  if (!Number.isInteger(concurrency) || concurrency < 1 || concurrency > maxConcurrency) {
    refuse(`The concurrency must be a whole number from 1 to ${maxConcurrency}, not ${concurrency}`)
  }
  const { followLinks, linkDepth = defaultLinkDepth, linkBudget = defaultLinkBudget } = options
  if (!followLinks && (options.linkDepth ?? options.linkBudget) !== undefined) {
    refuse('A depth and a budget for links are for a migration that follows them', 'Add --follow-links.')
  }
  if (!Number.isInteger(linkDepth) || linkDepth < 1) {
    refuse(`The depth of links must be a whole number from 1, not ${linkDepth}`)
  }
  for (const date of [after, before]) {
    if (date === undefined) continue
    if (!(date instanceof Date) || Number.isNaN(date.getTime())) refuse(`${String(date)} is not a valid Date`)
    if (source.kind !== 'provider') refuse(`A ${source.kind} has no dates to filter by`)
  }
  if (after && before && after >= before) refuse('No date is both after the one and before the other')

  const packing = { ...options.packing, profile: options.packing?.profile ?? context.options.profile }
  const { exclude: _exclude, threads: _threads, onSkip: _onSkip, ...settings } = packing
  if (source.kind === 'folder') resolveLayout(packing)
  const packedBy = source.kind === 'folder' ? [expect !== undefined, Object.entries(settings).sort()] : []
  const identity = JSON.stringify([source, from, name, after, before, [...to].sort(), packedBy])
  return {
    ...options,
    source,
    to,
    concurrency: Math.min(concurrency, Math.max(defaultConcurrency, roomFor(heapPerFetch))),
    packing,
    id: createHash('sha256').update(identity).digest('hex').slice(0, 16),
    maxDisk: positiveSize(options.maxDisk, 'The disk limit'),
    bwlimit: positiveSize(options.bwlimit, 'The bandwidth limit'),
    linkDepth,
    linkBudget: parseSize(linkBudget),
  }
}

/** What the steps of one run share. */
export interface Run {
  context: Context
  request: Request
  signal: AbortSignal
  /** Ends the whole run with this error. */
  stop(error: unknown): void
  items: Items
  survey: Survey
  tally: Tally
  throttles: Record<'fetched' | 'sent', Throttle | undefined>
}

export const sourcesOf = ({ request }: Run): string[] => (request.from === undefined ? [] : [request.from])
