// The three sources, each as a stream of items.
import { readdir } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { PackedSet } from '../../format/car/packed-set.ts'
import { asPinName } from '../../pins/name.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { type ListEntry, readList } from '../lists/list.ts'
import type { Items, ListedItem } from './records.ts'
import { unguardCell } from './report.ts'
import type { Request } from './run.ts'
import type { ListInput, MigrationProblem } from './types.ts'

export interface Listing {
  context: Context
  request: Request
  signal: AbortSignal
  onProblem(problem: MigrationProblem): void
}

const itemOf = (cid: CID, name: string): ListedItem => ({ root: rootKey(cid), cid: String(cid), name: asPinName(name) })

export function nameFilter(pattern = ''): (name: string) => boolean {
  const wanted = pattern.toLowerCase()
  if (!/[*?]/.test(wanted)) return (name) => name.toLowerCase().includes(wanted)
  const parts = wanted.split('*').map((part) => part.replace(/[\\^$.+()[\]{}|/]/g, '\\$&').replaceAll('?', '.'))
  const last = parts.length - 1
  // Each middle part takes its first match and never gives it back, so that no name can make this slow.
  const joined = parts.map((part, at) => (at === 0 ? part : at === last ? `.*${part}` : `(?=(.*?${part}))\\${at}(?:)`))
  const whole = new RegExp(`^${joined.join('')}$`, 'su')
  return (name) => whole.test(name.toLowerCase())
}

/** `earlier` holds the last run's items, until this listing's first ones replace them. */
export async function* listSource(listing: Listing, earlier: Items): AsyncGenerator<ListedItem> {
  const { request } = listing
  const isChosen = nameFilter(request.name)
  const items =
    request.source.kind === 'folder'
      ? listFolder(listing, earlier)
      : request.list === undefined
        ? listAccount(listing)
        : listEntries(listing, request.list)
  for await (const item of items) if (isChosen(item.name)) yield item
}

async function* listAccount({ context, request, signal }: Listing): AsyncGenerator<ListedItem> {
  const { after, before, source } = request
  const { provider, call } = context.calls.open(source.name, signal)
  const seen = new PackedSet()
  let neverHeld = 0
  try {
    for await (const pin of provider.list(call)) {
      const cid = tryParseCid(pin.cid)
      if (!cid)
        throw new CarpinError('remote_error', `it lists ${JSON.stringify(pin.cid.slice(0, 100))}, which is no CID`)
      if (!pin.created && (after || before)) {
        throw new CarpinError('unsupported', 'it does not say when its pins were made', {
          hint: 'Leave the dates out.',
        })
      }
      if (pin.created && ((after && pin.created < after) || (before && pin.created >= before))) continue
      const item = itemOf(cid, pin.name ?? '')
      const size =
        Number.isFinite(pin.size) && Number(pin.size) > 0 ? Math.min(Math.ceil(Number(pin.size)), 2 ** 50) : null
      if (pin.state === 'failed') neverHeld++
      else if (seen.add(Buffer.from(`${item.root} ${item.name}`))) yield { ...item, size }
    }
  } catch (thrown) {
    signal.throwIfAborted()
    const { code, message, hint, retryable } = toCarpinError(thrown)
    throw new CarpinError(code, `Cannot list all of ${source.name}: ${message}`, { hint, retryable, cause: thrown })
  }
  if (neverHeld === 0) return
  const message = `Left out the pin requests that had failed at ${source.name}, and whose content it never held: ${neverHeld}`
  context.notify({ level: 'warn', message })
}

async function readEntries({ signal, onProblem }: Listing, list: ListInput): Promise<ListEntry[]> {
  const { entries, problems } = await readList(list, { signal })
  for (const problem of problems) onProblem(problem)
  return entries.map((entry) => ({ ...entry, name: unguardCell(entry.name) }))
}

async function* listEntries(listing: Listing, list: ListInput): AsyncGenerator<ListedItem> {
  for (const { cid, name } of await readEntries(listing, list)) yield itemOf(cid, name)
}

/** An item's `cid` is the expected one, or else what the child gave last time. */
async function* listFolder(listing: Listing, earlier: Items): AsyncGenerator<ListedItem> {
  const { source, expect, packing } = listing.request
  const children = await readdir(source.name).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot read ${source.name}`)
  })
  const packed = new Map<string, ListedItem>()
  for await (const { root, cid, name, size, fingerprint } of earlier.read()) {
    if (fingerprint) packed.set(name, { root, cid, name, size, fingerprint })
  }
  // macOS and spreadsheets may spell the same accents differently.
  const unclaimed = new Map<string, ListEntry[]>()
  for (const entry of expect === undefined ? [] : await readEntries(listing, expect)) {
    const name = entry.name.normalize().replace(/[\\/]$/, '')
    if (name === '') listing.onProblem({ line: entry.line, message: 'it has no name, so no folder goes with its CID' })
    else unclaimed.set(name, [...(unclaimed.get(name) ?? []), entry])
  }

  for (const name of children.sort()) {
    const entries = unclaimed.get(name.normalize())
    const last = packed.get(name)
    unclaimed.delete(name.normalize())
    if (entries) yield* entries.map(({ cid }) => (last?.root === rootKey(cid) ? last : itemOf(cid, name)))
    else if (name.startsWith('.') && !packing?.hidden) packing?.onSkip?.({ path: name, reason: 'hidden' })
    else yield (expect === undefined && last) || { root: '', cid: '', name }
  }
  for (const [name, entries] of unclaimed) yield* entries.map(({ cid }) => itemOf(cid, name))
}
