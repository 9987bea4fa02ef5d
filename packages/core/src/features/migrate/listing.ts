// The three sources, each as a stream of items.
import { readdir } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { PackedSet } from '../../format/car/packed-set.ts'
import { asPinName, asStorable } from '../../pins/name.ts'
import { metaLimits } from '../../pins/want.ts'
import { fitMeta } from '../../providers/meta.ts'
import type { Omission, RemotePin } from '../../providers/provider.ts'
import { parseCid, rootKey, tryParseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { type ListEntry, readList } from '../lists/list.ts'
import { Items, type ListedItem } from './records.ts'
import type { Run } from './run.ts'
import type { ListInput } from './types.ts'

const itemOf = (cid: CID | string, name: string): ListedItem => ({
  root: rootKey(cid),
  cid: String(cid),
  name: asPinName(name),
})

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

/** All that a provider says of its account. */
async function* inventoryOf(run: Run, from: string, privateOnly = false): AsyncGenerator<RemotePin | Omission> {
  const { provider, call } = run.context.calls.open(from, run.signal)
  try {
    for await (const entry of provider.inventory?.({ ...call, privateOnly }) ??
      (privateOnly ? [] : provider.list(call))) {
      if (entry.cid !== undefined && !tryParseCid(entry.cid))
        throw new CarpinError('remote_error', `it lists ${JSON.stringify(entry.cid.slice(0, 100))}, which is no CID`)
      if ('kind' in entry && entry.kind === 'private' && entry.cid) run.tally.keepPrivate(rootKey(entry.cid))
      if ('kind' in entry && entry.hidesPrivate) run.tally.knowsPrivate = false
      if ('state' in entry && !entry.created && (run.request.after || run.request.before)) {
        throw new CarpinError('unsupported', 'it does not say when its pins were made', {
          hint: 'Leave the dates out.',
        })
      }
      yield entry
    }
  } catch (thrown) {
    run.signal.throwIfAborted()
    const { code, message, hint, retryable } = toCarpinError(thrown)
    throw new CarpinError(code, `Cannot list all of ${from}: ${message}`, { hint, retryable, cause: thrown })
  }
}

async function* listAccount(run: Run): AsyncGenerator<ListedItem> {
  const { request, tally } = run
  const { after, before, source } = request
  const isChosen = nameFilter(request.name)
  const [seen, roots] = [new PackedSet(), new PackedSet()]
  const neverHeld: ListedItem[] = []
  for await (const entry of inventoryOf(run, source.name)) {
    const { created, name = '' } = entry
    if (created && ((after && created < after) || (before && created >= before))) continue
    if (!('state' in entry)) {
      const { kind, cid = '', reason } = entry
      if (kind === 'unlisted' || isChosen(name)) tally.leave({ kind, cid, name, reason })
      continue
    }
    const item = itemOf(parseCid(entry.cid), name)
    if (entry.state === 'failed') neverHeld.push(item)
    else if (seen.add(Buffer.from(`${item.root} ${item.name}`))) {
      roots.add(Buffer.from(item.root))
      const size = Number(entry.size) > 0 && Number.isFinite(entry.size) ? Math.ceil(Number(entry.size)) : null
      yield { ...item, size: size && Math.min(size, 2 ** 50), meta: metaOf(entry) }
    }
  }
  const reason = `the request to pin it had failed at ${source.name}, which never held its content`
  for (const { root, cid, name } of neverHeld) {
    if (isChosen(name) && roots.add(Buffer.from(root))) tally.leave({ kind: 'unfinished', cid, name, reason })
  }
}

/** As a pin can have it. */
function metaOf({ meta = {} }: RemotePin): string | null {
  const storable = Object.entries(meta).map((entry) => entry.map((text) => asStorable(String(text))))
  const fitting = fitMeta(Object.fromEntries(storable), metaLimits)
  return fitting ? JSON.stringify(fitting) : null
}

function readEntries({ signal, tally }: Run, list: ListInput): AsyncGenerator<ListEntry> {
  return readList(list, {
    signal,
    onEnd({ problems, warnings }) {
      for (const problem of problems) tally.problem(problem)
      for (const { kind, line, message, cid = '', name = '' } of warnings) {
        const reason = `line ${line} of the list: ${message}`
        // A stray CID stays out of the report's column, which a second run would take for a wish.
        tally.leave(kind === 'private' ? { kind, cid, name, reason } : { kind: 'unlisted', cid: '', name, reason })
        if (kind === 'private' && cid) tally.keepPrivate(rootKey(cid))
      }
    },
  })
}

async function* listed(run: Run, list: ListInput): AsyncGenerator<ListedItem> {
  const { request, tally } = run
  for await (const entry of request.from === undefined ? [] : inventoryOf(run, request.from, true)) {
    if ('kind' in entry && entry.kind === 'unlisted')
      run.context.notify({ level: 'warn', message: `${request.from}: ${entry.reason}` })
  }
  for await (const { cid, name } of readEntries(run, list)) {
    const item = itemOf(cid, name)
    if (!tally.isPrivate(item.root)) yield item
    else tally.leave({ kind: 'private', cid: item.cid, name, reason: `it is a private file at ${request.from}` })
  }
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
  for await (const entry of expect === undefined ? [] : readEntries(run, expect)) {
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
