// Making the ledger's rows from the store's files alone.
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey } from '../util/cid.ts'
import { carName, indexName, mapName, partName, type StoredFile, sizeIn } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { canShare } from './borrow.ts'
import { checkRow } from './check.ts'
import { isUnreadable, smallFileSize } from './files.ts'
import { takeStock } from './inventory.ts'
import { leftoverFiles, recordLoans, recordSharedFiles, type SizedFile } from './loans.ts'
import { type CarMap, encodeMap } from './map.ts'
import { carLock, type StoreParts, uploadLock } from './parts.ts'
import { findRow, newRow, recordBlocks, recordList, recordRow, updateRow } from './records.ts'
import { whileUnused, writeIndex } from './remove.ts'
import { type CarHead, readHead } from './scan.ts'
import type { Inventory, RebuildOptions } from './store.ts'
import { deriveIndex, ifDamaged, openIndexFile, verifyStored } from './stored-car.ts'
import { joinRuns, type Lender, openLenders } from './thin-file.ts'

const pageSize = 500

/** A thin root that has either file left is damaged and not gone, so that a repair still finds its blocks. */
async function isGone({ backend }: StoreParts, key: string, part: string | null): Promise<boolean> {
  for (const name of part === null ? [carName(key)] : [mapName(key, part), partName(key, part)]) {
    if ((await sizeIn(backend, name)) !== undefined) return false
  }
  return true
}

/** A root that the ledger has as stored stays so here: only `markMissing` says otherwise, under the lock. */
async function adoptList({ ledger }: StoreParts, index: BlockIndex, options: RebuildOptions): Promise<void> {
  const row = await findRow(ledger, rootKey(index.header.root))
  if (row) return updateRow(ledger.db, row.root, { indexed: 1 })
  await options.beforeAdopt?.(index.header.root)
  await recordList(ledger, index)
}

/** A root's CAR as it was found: whole, or through one map. */
interface Found {
  file: StoredFile
  head: CarHead
  part: string | null
  /** Its own files. */
  own: SizedFile[]
  lenders: SizedFile[]
}

async function recordCar(parts: StoreParts, found: Found, options: RebuildOptions): Promise<void> {
  const { ledger, backend } = parts
  const { file, head, part, own, lenders } = found
  const { signal, verify } = options
  const key = rootKey(head.root)
  const stored = await openIndexFile(backend, key).catch(ifDamaged)
  try {
    // Only a whole DAG is given an index, so one that fits vouches for it.
    const fits = stored?.header.bodyLength === head.bodyLength && (await stored.largestBlock().catch(ifDamaged))
    if (verify || !fits) await verifyStored(file, head.root, { signal })
    const index = fits ? stored : await deriveIndex(file, head, signal)
    const indexed = fits || file.size > smallFileSize ? 1 : 0
    const record = async (): Promise<void> => {
      if (await isGone(parts, key, part)) return
      const row = await findRow(ledger, key)
      if (row?.stored && row.part !== part) {
        // A repair that was cut short leaves a root stored twice. One that is sound stays, and gc removes the other.
        if ((await checkRow(parts, row, { signal })).state === 'whole') return recordSharedFiles(ledger.db, own)
        await verifyStored(file, head.root, { signal })
      }
      if (indexed && !fits) await writeIndex(parts, index, { signal })
      const fresh = await newRow(index, { stored: 1, indexed, part })
      if (part === null) {
        await recordBlocks(ledger, index)
        await recordRow(ledger.db, fresh)
        return
      }
      // All at once: from the moment that the ledger knows the map, only its loans keep the lenders.
      await ledger.transaction(async (db) => {
        await recordSharedFiles(db, own)
        await recordLoans(db, key, part, lenders)
        await recordRow(db, fresh)
      })
    }
    const alone = (): Promise<void> => ledger.locks.holding(uploadLock(key), record, { signal })
    if (!(await findRow(ledger, key))?.stored) await options.beforeAdopt?.(head.root)
    await ledger.locks.holding(carLock(key), canShare(index) ? alone : record, { shared: true, signal })
  } finally {
    await stored?.close()
  }
}

/** `listed` has the parts whose blocks this run has put in the locator. A whole CAR's are put there when it is come to. */
async function recordThin(
  parts: StoreParts,
  map: CarMap,
  part: string,
  listed: Set<string>,
  options: RebuildOptions,
): Promise<void> {
  const opened = await openLenders(parts.backend, map)
  const file = joinRuns(map, opened)
  try {
    const files: SizedFile[] = []
    for (const [number, { name }] of map.files.entries()) {
      const lender = (opened[number] as Lender).file
      files.push({ name, size: lender.size })
      if (!name.endsWith('.part') || listed.has(name)) continue
      await recordBlocks(parts.ledger, await deriveIndex(lender, await readHead(lender), options.signal))
      listed.add(name)
    }
    const own = [...files.splice(0, 1), { name: mapName(rootKey(map.head.root), part), size: encodeMap(map).length }]
    await recordCar(parts, { file, head: map.head, part, own, lenders: files }, options)
  } finally {
    await file.close()
  }
}

/** Each file is asked for by name, since a listing may be short. */
async function markMissing(parts: StoreParts, signal: AbortSignal | undefined): Promise<void> {
  const { ledger } = parts
  const roots = ledger.db
    .selectFrom('roots')
    .select(['root', 'part'])
    .where('stored', '!=', 0)
    .orderBy('root')
    .limit(pageSize)
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: Pick<RootRow, 'root' | 'part'>[] = await roots.where('root', '>', after).execute()
    for (const { root, part } of page) {
      signal?.throwIfAborted()
      // A file that cannot be read is reported when it is come to in the listing.
      const gone = await isGone(parts, root, part).catch((error: unknown) =>
        isUnreadable(error) ? false : Promise.reject(error),
      )
      if (!gone) continue
      await whileUnused(parts, root, async (row) => {
        if (row && (await isGone(parts, root, row.part))) await updateRow(ledger.db, root, { stored: 0 })
      })
    }
    after = page[pageSize - 1]?.root
  }
}

export async function rebuild(parts: StoreParts, options: RebuildOptions = {}): Promise<Inventory> {
  await parts.ownership.takeOver(options.beforeTakeOver)
  await markMissing(parts, options.signal)
  const leftovers = new Set((await leftoverFiles(parts.ledger.db)).map(({ name }) => name))
  const listed = new Set<string>()
  const inventory = await takeStock(parts.backend, options, {
    thin: (map, part) => recordThin(parts, map, part, listed, options),
    async car(file, head) {
      const key = rootKey(head.root)
      const own = { name: carName(key), size: file.size }
      // What gc has removed, and stays only for its borrowers, is not brought back. Pinned since, it would have an index.
      if (leftovers.has(own.name) && (await sizeIn(parts.backend, indexName(key))) === undefined) return
      await recordCar(parts, { file, head, part: null, own: [own], lenders: [] }, options)
    },
    list: (index) => adoptList(parts, index, options),
  })
  await parts.ledger.durable()
  return inventory
}
