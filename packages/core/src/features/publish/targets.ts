// What the names point to: for pruning, which must spare it, and for `status`.
import { tryParseAddress } from '../../format/address.ts'
import type { Database } from '../../ledger/ledger.ts'
import type { RootStatus, UnpinResult } from '../../pins/types.ts'
import { withSignals } from '../../util/abort.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError, toCarpinError, unless } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { formatDuration } from '../../util/units.ts'
import type { Spared } from '../keep.ts'
import { openPublisher } from './open.ts'
import type { Pointer, Publishing } from './publisher.ts'
import { allRecords, findRecord, namesLock, pointerOf, saveRecord } from './records.ts'

const rootIn = (value: string): string | undefined => {
  const address = value.startsWith('/ipfs/') ? tryParseAddress(value) : undefined
  return address && rootKey(address.root)
}

/** Follows a value that is another name. */
async function rootBehind({ names }: Publishing, value: string, signal: AbortSignal): Promise<string | undefined> {
  if (!value.startsWith('/ipns/')) return rootIn(value)
  const found = await unless('not_found', names.resolve(value, { fresh: true, signal }))
  return found && rootIn(found.path)
}

/** What the name holds, and what this home knows of it that the name does not say. */
async function pointersOf(publishing: Publishing, label: string, signal: AbortSignal): Promise<Pointer[]> {
  const { db } = publishing.context.ledger
  const publisher = await openPublisher(publishing, label)
  const [row, held] = [await findRecord(db, label), await publisher.read(signal)]
  const known = row?.address === publisher.address ? pointerOf(row) : undefined
  const [newest] = held
  // Background work will put again a record that the network has forgotten.
  if (!newest) return publisher.upkeep && known ? [known] : []
  if (!publisher.upkeep && newest.value !== known?.value) await saveRecord(db, label, publisher, newest)
  if (newest.value !== known?.value || newest.last?.value !== undefined || !known.last) return held
  return [{ ...newest, last: known.last }, ...held.slice(1)]
}

/** Runs `prune` while no name can move from this home. Throws, without running it, where a name cannot be read. */
export function sparingPublished<T>(
  publishing: Publishing,
  { signal: given }: CallOptions,
  prune: (whySpared: (cid: string) => Spared | undefined) => Promise<T>,
): Promise<T> {
  const { ledger, options, closing } = publishing.context
  const labels = Object.keys(options.publishers ?? {})

  async function run(signal: AbortSignal): Promise<T> {
    const spared = new Map<string | undefined, Spared>()
    let anything: Spared | undefined
    async function spare(publisher: string, pointers: Pointer[]): Promise<void> {
      for (const { last } of pointers) {
        const leftMs = (last?.until ?? 0) - Date.now()
        if (!last || !(leftMs > 0)) continue
        const cached = `readers may have it cached for another ${formatDuration(leftMs)}`
        if (last.value === undefined) anything = { publisher, reason: `${publisher} has just moved, and ${cached}` }
        else {
          const reason = `${publisher} pointed to it, and ${cached}`
          spared.set(await rootBehind(publishing, last.value, signal), { publisher, reason })
        }
      }
      for (const { value } of pointers) {
        spared.set(await rootBehind(publishing, value, signal), { publisher, reason: `${publisher} points to it` })
      }
    }
    // A name does not end because this configuration lacks its publisher.
    for (const row of await allRecords(ledger.db)) {
      if (!labels.includes(row.publisher)) await spare(row.publisher, [pointerOf(row)])
    }
    for (const label of labels) {
      try {
        await spare(label, await pointersOf(publishing, label, signal))
      } catch (thrown) {
        signal.throwIfAborted()
        const { code, message } = toCarpinError(thrown)
        throw new CarpinError(code, `what ${label} points to cannot be read: ${message}`)
      }
    }
    return prune((cid) => spared.get(rootKey(cid)) ?? anything)
  }
  return withSignals([given, closing], (signal) => ledger.locks.holding(namesLock, run, { signal }))
}

/** With `refresh` the names are read. The ledger speaks for one that cannot be, with the reason. */
export async function addPublished(
  publishing: Publishing,
  statuses: RootStatus[],
  { refresh, signal: given }: CallOptions & { refresh?: boolean | undefined },
): Promise<void> {
  const { ledger, options, closing } = publishing.context
  for (const publisher of Object.keys(options.publishers ?? {})) {
    const row = await findRecord(ledger.db, publisher)
    let found: { address: string; root: string | undefined; error?: string } | undefined = row && {
      address: row.address,
      root: rootIn(row.value),
    }
    async function read(signal: AbortSignal): Promise<void> {
      try {
        const opened = await openPublisher(publishing, publisher, { isImpatient: true })
        const [newest] = await opened.read(signal)
        found = { address: opened.address, root: newest && (await rootBehind(publishing, newest.value, signal)) }
      } catch (error) {
        signal.throwIfAborted()
        if (found) found.error = toCarpinError(error).message
      }
    }
    if (refresh) await withSignals([given, closing], read)
    const status = statuses.find(({ cid }) => rootKey(cid) === found?.root)
    if (!status || !found) continue
    status.published = [...(status.published ?? []), { publisher, address: found.address, error: found.error }]
  }
}

/** The names that point to a root, by the ledger's word. */
export async function namesOf(db: Database, cid: string): Promise<{ publisher: string; address: string }[]> {
  const pointing = (await allRecords(db)).filter(({ value }) => rootIn(value) === rootKey(cid))
  return pointing.map(({ publisher, address }) => ({ publisher, address }))
}

/** An explicit unpin is obeyed, but it must not end a site in silence. It asks only the ledger. */
export async function warnOfUnpinned(
  { context: { ledger, notify } }: Publishing,
  { copies }: UnpinResult,
): Promise<void> {
  for (const { publisher, address, value } of await allRecords(ledger.db)) {
    const copy = copies.find(({ cid, outcome }) => outcome !== 'kept' && rootKey(cid) === rootIn(value))
    if (copy)
      notify({
        level: 'warn',
        message: `${address} (${publisher}) still points to ${copy.cid}, and needs a copy of it`,
      })
  }
}
