// Making the ledger's rows from the store's files alone.
import { rootKey } from '../util/cid.ts'
import { carName, type StoredFile, sizeIn } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { verifyStored } from './check.ts'
import { isUnreadable, smallFileSize } from './files.ts'
import { takeStock } from './inventory.ts'
import { carLock, type StoreParts } from './parts.ts'
import { findRow, recordRoot, updateRow } from './records.ts'
import { whileUnused, writeIndex } from './remove.ts'
import type { CarHead } from './scan.ts'
import type { Inventory, RebuildOptions } from './store.ts'
import { deriveIndex, ifDamaged, openIndexFile } from './stored-car.ts'

const pageSize = 500

const isGone = async ({ backend }: StoreParts, key: string): Promise<boolean> =>
  (await sizeIn(backend, carName(key))) === undefined

/** A root that the ledger has as stored stays so here: only `markMissing` says otherwise, under the lock. */
async function recordList({ ledger }: StoreParts, index: BlockIndex, options: RebuildOptions): Promise<void> {
  const row = await findRow(ledger, rootKey(index.header.root))
  if (row) return updateRow(ledger.db, row.root, { indexed: 1 })
  await options.beforeAdopt?.(index.header.root)
  await recordRoot(ledger, index, { stored: 0, indexed: 1 })
}

async function recordCar(parts: StoreParts, file: StoredFile, head: CarHead, options: RebuildOptions): Promise<void> {
  const { signal, verify } = options
  const key = rootKey(head.root)
  const stored = await openIndexFile(parts.backend, key).catch(ifDamaged)
  try {
    // Only a whole CAR is given an index, so one that fits vouches for it.
    const fits = stored?.header.bodyLength === head.bodyLength && (await stored.largestBlock().catch(ifDamaged))
    if (verify || !fits) await verifyStored(file, head.root, { signal })
    const index = fits ? stored : await deriveIndex(file, head, signal)
    const indexed = fits || file.size > smallFileSize ? 1 : 0
    const record = async (): Promise<void> => {
      if (await isGone(parts, key)) return
      if (indexed && !fits) await writeIndex(parts, index, { signal })
      await recordRoot(parts.ledger, index, { stored: 1, indexed })
    }
    if (!(await findRow(parts.ledger, key))?.stored) await options.beforeAdopt?.(head.root)
    await parts.ledger.locks.holding(carLock(key), record, { shared: true, signal })
  } finally {
    await stored?.close()
  }
}

/** Each file is asked for by name, since a listing may be short. */
async function markMissing(parts: StoreParts, signal: AbortSignal | undefined): Promise<void> {
  const { ledger } = parts
  const roots = ledger.db.selectFrom('roots').select('root').where('stored', '!=', 0).orderBy('root').limit(pageSize)
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: { root: string }[] = await roots.where('root', '>', after).execute()
    for (const { root } of page) {
      signal?.throwIfAborted()
      // A file that cannot be read is reported when it is come to in the listing.
      const gone = await isGone(parts, root).catch((error: unknown) =>
        isUnreadable(error) ? false : Promise.reject(error),
      )
      if (!gone) continue
      await whileUnused(parts, root, async () => {
        if (await isGone(parts, root)) await updateRow(ledger.db, root, { stored: 0 })
      })
    }
    after = page[pageSize - 1]?.root
  }
}

export async function rebuild(parts: StoreParts, options: RebuildOptions = {}): Promise<Inventory> {
  await parts.ownership.takeOver(options.beforeTakeOver)
  await markMissing(parts, options.signal)
  const inventory = await takeStock(parts.backend, options, {
    car: (file, head) => recordCar(parts, file, head, options),
    list: (index) => recordList(parts, index, options),
  })
  await parts.ledger.durable()
  return inventory
}
