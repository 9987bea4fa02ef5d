// The three sources, each as a stream of items.
import { readdir } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { PackedSet } from '../../format/car/packed-set.ts'
import { asPinName } from '../../pins/name.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { unguardCell } from '../../util/csv.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { type ListEntry, readList } from '../lists/list.ts'
import { Items, type ListedItem } from './records.ts'
import type { Run } from './run.ts'
import type { ListInput } from './types.ts'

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

export async function* listSource(run: Run): AsyncGenerator<ListedItem> {
  const { source, list, name } = run.request
  const isChosen = nameFilter(name)
  const items = source.kind === 'folder' ? listFolder(run) : list === undefined ? listAccount(run) : listed(run, list)
  for await (const item of items) {
    run.signal.throwIfAborted()
    if (!isChosen(item.name)) continue
    run.tally.listed(item.size ?? null)
    yield item
  }
}

async function* listAccount({ context, request, signal }: Run): AsyncGenerator<ListedItem> {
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

async function readEntries({ signal, tally }: Run, list: ListInput): Promise<ListEntry[]> {
  const { entries, problems } = await readList(list, { signal })
  for (const problem of problems) tally.problem(problem)
  return entries.map((entry) => ({ ...entry, name: unguardCell(entry.name) }))
}

async function* listed(run: Run, list: ListInput): AsyncGenerator<ListedItem> {
  for (const { cid, name } of await readEntries(run, list)) yield itemOf(cid, name)
}

/** An item's `cid` is the expected one, or else what the child gave last time. */
async function* listFolder(run: Run): AsyncGenerator<ListedItem> {
  const { source, expect, packing } = run.request
  const children = await readdir(source.name).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot read ${source.name}`)
  })
  const packed = new Map<string, ListedItem>()
  // The last run's items stay until this listing's first ones replace them.
  const earlier = new Items(run.context.ledger, run.request.id)
  for await (const { root, cid, name, size, fingerprint } of earlier.read()) {
    if (fingerprint) packed.set(name, { root, cid, name, size, fingerprint })
  }
  // macOS and spreadsheets may spell the same accents differently.
  const unclaimed = new Map<string, ListEntry[]>()
  for (const entry of expect === undefined ? [] : await readEntries(run, expect)) {
    const name = entry.name.normalize().replace(/[\\/]$/, '')
    if (name === '') run.tally.problem({ line: entry.line, message: 'it has no name, so no folder goes with its CID' })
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
