// Making the ledger's rows from the store's files alone.
import { rootKey } from '../util/cid.ts'
import { carName, type StoredFile } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { verifyStored } from './check.ts'
import { smallFileSize } from './files.ts'
import { takeStock } from './inventory.ts'
import { carLock, type StoreParts } from './parts.ts'
import { findRow, recordRoot } from './records.ts'
import { ifDamaged, whileUnused, writeIndex } from './remove.ts'
import type { CarHead } from './scan.ts'
import type { Inventory, RebuildOptions } from './store.ts'
import { deriveIndex, openIndexFile } from './stored-car.ts'

const pageSize = 500

/** A root that the ledger has as stored stays so here: only `markMissing` says otherwise, under the lock. */
async function recordList({ ledger }: StoreParts, index: BlockIndex, options: RebuildOptions): Promise<void> {
  const row = await findRow(ledger, rootKey(index.header.root))
  if (!row) await options.beforeAdopt?.(index.header.root)
  if (!row) await recordRoot(ledger, index, { stored: 0, indexed: 1 })
  else await ledger.db.updateTable('roots').set({ indexed: 1 }).where('root', '=', row.root).execute()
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
      const present = await parts.backend.open(carName(key))
      if (!present) return
      await present.close()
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
  const { ledger, backend } = parts
  const isGone = async (key: string): Promise<boolean> => {
    const file = await backend.open(carName(key))
    await file?.close()
    return !file
  }
  const roots = ledger.db.selectFrom('roots').select('root').where('stored', '!=', 0).orderBy('root').limit(pageSize)
  for (let after: string | undefined = ''; after !== undefined; ) {
    const page: { root: string }[] = await roots.where('root', '>', after).execute()
    for (const { root } of page) {
      signal?.throwIfAborted()
      if (!(await isGone(root))) continue
      await whileUnused(parts, root, async () => {
        if (await isGone(root))
          await ledger.db.updateTable('roots').set({ stored: 0 }).where('root', '=', root).execute()
      })
    }
    after = page[pageSize - 1]?.root
  }
}

export async function rebuild(parts: StoreParts, options: RebuildOptions = {}): Promise<Inventory> {
  await markMissing(parts, options.signal)
  const inventory = await takeStock(parts.backend, options, {
    car: (file, head) => recordCar(parts, file, head, options),
    list: (index) => recordList(parts, index, options),
  })
  await parts.ledger.durable()
  return inventory
}
