// Every way in which a root leaves the store. The ledger changes first, so it never claims a file that is gone.

import { writeFile } from 'node:fs/promises'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import { type Backend, carName, describeFile, indexName } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { mayHaveShared, unneededFiles, usersOf } from './loans.ts'
import { carLock, type StoreParts, uploadLock } from './parts.ts'
import { findRow, forgetBlocks, forgetLentBlocks, updateRow } from './records.ts'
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
  // A thin root has many files to open.
  const quick = row.part && (await withIndexFile(backend, row.root, async (index) => ({ result: await use(index) })))
  if (quick) return quick.result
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

/** The one way in which content leaves the store: if no root claims or borrows the file. Nobody may be adding its root. */
async function removeIfUnneeded(parts: StoreParts, name: string, lost: AbortSignal): Promise<boolean> {
  const { ledger, backend } = parts
  // In this order, since a rebuild may make a map known in between.
  if ((await parts.unknownMaps.need(name)) || (await usersOf(ledger.db, name, 1)).length > 0) return false
  // Another process may just have let go of it, and a power cut must not undo that.
  await ledger.durable()
  lost.throwIfAborted()
  await backend.remove(name, lost)
  await ledger.db.deleteFrom('shared_files').where('name', '=', name).execute()
  return true
}

/** Removes the shared files that no root needs any more: those that this root wrote or borrowed, or else all. Gives their size. */
export async function releaseFiles(parts: StoreParts, key?: string): Promise<number> {
  let freed = 0
  for (const { name, root, size } of await unneededFiles(parts.ledger.db, key)) {
    await parts.ownership.assertMayRemove()
    await parts.ledger.locks.ifFree(uploadLock(root), async (lost) => {
      await parts.backend.dropUnfinished?.(name)
      if (await removeIfUnneeded(parts, name, lost)) freed += size
    })
  }
  return freed
}

/** For a root that is no longer stored, and the ledger synced. A CAR that was too small to share is spared the questions. */
async function removeFiles(parts: StoreParts, key: string, shared: boolean, lost: AbortSignal): Promise<void> {
  lost.throwIfAborted()
  if (!shared) return parts.backend.remove(carName(key), lost)
  await removeIfUnneeded(parts, carName(key), lost)
  await releaseFiles(parts, key)
}

/** For a root whose row is gone. */
async function forgetLoans({ ledger }: StoreParts, key: string): Promise<void> {
  const loans = await ledger.db.deleteFrom('loans').where('root', '=', key).returning(['file', 'tag']).execute()
  for (const { file, tag } of loans) {
    await ledger.locks.ifFree(uploadLock(describeFile(file).root), () => forgetLentBlocks(ledger, tag))
  }
}

/** Removes a CAR, and keeps its row. Call it within `whileUnused`. */
export function removeCar(parts: StoreParts, row: RootRow, indexed: number, lost: AbortSignal): Promise<void> {
  const key = row.root
  return marked(parts, key, async () => {
    await updateRow(parts.ledger.db, key, { stored: 0, indexed })
    await parts.ledger.durable()
    await removeFiles(parts, key, mayHaveShared(row), lost)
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
  await removeCar(parts, row, indexed ?? 0, lost)
  if (row.loss !== null) await updateRow(parts.ledger.db, row.root, { loss: null })
}

/** Removes all that is kept of a root. Call it within `whileUnused`. */
export function forgetRoot(parts: StoreParts, row: RootRow, lost: AbortSignal): Promise<void> {
  const { ledger, backend } = parts
  return marked(parts, row.root, async () => {
    await ledger.db.deleteFrom('roots').where('root', '=', row.root).execute()
    await ledger.durable()
    if (row.blocks > 1) await withAnyIndex(parts, row, (index) => forgetBlocks(ledger, index))
    await removeFiles(parts, row.root, mayHaveShared(row), lost)
    await backend.remove(indexName(row.root), lost)
    if (mayHaveShared(row)) await forgetLoans(parts, row.root)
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
    if (!row?.stored) await removeFiles(parts, key, true, lost)
    if (row) return true
    await withIndexFile(backend, key, (index) => forgetBlocks(ledger, index))
    await backend.remove(indexName(key), lost)
    await forgetLoans(parts, key)
    return true
  })
  return settled ?? false
}
