// Every way in which a root leaves the store. The ledger changes first, so it never claims a file that is gone.

import { writeFile } from 'node:fs/promises'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import { type Backend, carName, indexName } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { carLock, type StoreParts, uploadLock } from './parts.ts'
import { findRow, forgetBlocks, updateRow } from './records.ts'
import { ifDamaged, openIndexFile, StoredCar } from './stored-car.ts'

type UseIndex<T> = (index: BlockIndex) => Promise<T>

/** Runs `work` while no process uses or adds the root. Gives undefined at once if one does. */
export async function whileUnused<T>(
  { pool, blocks, ledger }: StoreParts,
  key: string,
  work: (row: RootRow | undefined, lost: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  if (!(await pool.vacate(key))) return undefined
  return ledger.locks.ifFree(carLock(key), async (lost) => {
    try {
      return await work(await findRow(ledger, key), lost)
    } finally {
      await pool.vacate(key)
      blocks.clear()
    }
  })
}

/** Undefined if the root's index file is missing or damaged. */
async function withIndexFile<T>(backend: Backend, key: string, use: UseIndex<T>): Promise<T | undefined> {
  const index = await openIndexFile(backend, key).catch(ifDamaged)
  const result = index && use(index)
  return result?.catch(ifDamaged).finally(() => index?.close())
}

export async function writeIndex(
  { backend, scratch }: Pick<StoreParts, 'backend' | 'scratch'>,
  index: BlockIndex,
  { unlessIntact = false, signal }: { unlessIntact?: boolean; signal?: AbortSignal | undefined } = {},
): Promise<void> {
  const key = rootKey(index.header.root)
  if (unlessIntact && (await withIndexFile(backend, key, (stored) => stored.largestBlock()))) return
  await scratch.withPath(async (path) => {
    await writeFile(path, await index.file.read(0, index.file.size))
    await backend.put(indexName(key), path, signal)
  })
}

/** Gives `use` the root's index from its CAR or else its index file. Undefined if neither can be read. */
export async function withAnyIndex<T>({ backend }: StoreParts, row: RootRow, use: UseIndex<T>): Promise<T | undefined> {
  const car = row.stored ? await StoredCar.open(backend, row).catch(ifDamaged) : undefined
  if (!car) return withIndexFile(backend, row.root, use)
  const result = car.withIndex(use)
  return result.catch(ifDamaged).finally(() => car.close())
}

/** Marking fails on a disk with no room for one more name, which is just when removing matters most. */
async function marked(parts: StoreParts, key: string, work: () => Promise<void>): Promise<void> {
  await parts.ownership.assertMayRemove()
  const mark = await parts.scratch.mark(key).catch(() => undefined)
  await work().catch((error: unknown) => {
    mark?.abandon()
    throw error
  })
  mark?.clear()
}

/** Removes a CAR, and keeps its row. Call it within `whileUnused`. */
export function removeCar(parts: StoreParts, key: string, indexed: number, lost: AbortSignal): Promise<void> {
  return marked(parts, key, async () => {
    await updateRow(parts.ledger.db, key, { stored: 0, indexed })
    await parts.ledger.durable()
    lost.throwIfAborted()
    await parts.backend.remove(carName(key), lost)
  })
}

/** Removes a CAR, and keeps its row and its block list. Call it within `whileUnused`. */
export async function evictCar(parts: StoreParts, row: RootRow, lost: AbortSignal): Promise<void> {
  const indexed = await withAnyIndex(parts, row, async (index) => {
    await index.largestBlock()
    try {
      await writeIndex(parts, index, { unlessIntact: row.indexed === 1 })
      return 1
    } catch (error) {
      // On a full disk, the space matters more than a list that the next fetch brings back.
      if (toCarpinError(error).code === 'no_space') return 0
      throw error
    }
  })
  await removeCar(parts, row.root, indexed ?? 0, lost)
  if (row.loss !== null) await updateRow(parts.ledger.db, row.root, { loss: null })
}

/** Removes all that is kept of a root. Call it within `whileUnused`. */
export function forgetRoot(parts: StoreParts, row: RootRow, lost: AbortSignal): Promise<void> {
  const { ledger, backend } = parts
  return marked(parts, row.root, async () => {
    await ledger.db.deleteFrom('roots').where('root', '=', row.root).execute()
    await ledger.durable()
    if (row.blocks > 1) await withAnyIndex(parts, row, (index) => forgetBlocks(ledger, index))
    lost.throwIfAborted()
    await backend.remove(carName(row.root), lost)
    await backend.remove(indexName(row.root), lost)
  })
}

/** Unless another process is uploading the root just now. */
async function dropUnfinished({ ledger, backend }: StoreParts, key: string): Promise<boolean> {
  if (!backend.dropUnfinished) return true
  const dropped = await ledger.locks.ifFree(uploadLock(key), async () => {
    for (const name of [carName(key), indexName(key)]) await backend.dropUnfinished?.(name)
    return true
  })
  return dropped ?? false
}

/** After a change that failed half way, removes the files that the ledger does not claim. False if it must wait. */
export async function settleRoot(parts: StoreParts, key: string): Promise<boolean> {
  const { ledger, backend } = parts
  // What this ledger does not claim, another may.
  if (!(await parts.ownership.mayRemove())) return true
  if (!(await dropUnfinished(parts, key))) return false
  if ((await findRow(ledger, key))?.stored) return true
  const settled = await whileUnused(parts, key, async (row, lost) => {
    if (!row?.stored) await backend.remove(carName(key), lost)
    if (row) return true
    await withIndexFile(backend, key, (index) => forgetBlocks(ledger, index))
    await backend.remove(indexName(key), lost)
    return true
  })
  return settled ?? false
}
