import type { CID } from 'multiformats/cid'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey, sameRoot } from '../util/cid.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { carName, type StoredFile } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { heldCar } from './car-pool.ts'
import { openLocalFile, smallFileSize } from './files.ts'
import { carLock, type StoreParts, uploadLock } from './parts.ts'
import { findRow, recordRoot, updateRow } from './records.ts'
import { settleRoot, writeIndex } from './remove.ts'
import { type CarHead, readHead } from './scan.ts'
import type { Mark } from './scratch.ts'
import type { HeldCar } from './store.ts'
import { deriveIndex, ifDamaged, StoredCar } from './stored-car.ts'

/** Only an identity CID comes near it. */
const maxRootLength = 1024

/** Stores the ordered, whole CAR at `path`. It may take the file away, and leaves nothing in the store if it fails. */
export async function commitCar(parts: StoreParts, path: string, root: CID, signal?: AbortSignal): Promise<HeldCar> {
  if (root.bytes.length > maxRootLength) {
    const message = `A root CID has ${root.bytes.length} bytes, and the limit is ${maxRootLength}`
    throw new CarpinError('limit_exceeded', message)
  }
  const { ledger, backend } = parts
  const key = rootKey(root)
  const file = await openLocalFile(path)
  try {
    const head = await readHead(file)
    if (!sameRoot(head.root, root)) throw new CarpinError('root_mismatch', `The CAR holds ${head.root}, not ${root}`)
    const index = await deriveIndex(file, head, signal)
    const lock = await ledger.locks.acquire(carLock(key), { shared: true, signal })
    let mark: Mark | undefined
    const write = async (): Promise<StoredCar> => {
      const known = await findRow(ledger, key)
      // Never for a stored root: a mark that outlived the ledger would have a sweep remove it.
      if (!known?.stored) mark = await parts.scratch.mark(key)
      return writeRoot(parts, known, { path, file, head, index }, signal)
    }
    let car: StoredCar
    try {
      // In a bucket, a second upload that spelled the root the other way would move the blocks under a reader.
      car = await (backend.local ? write() : ledger.locks.holding(uploadLock(key), write, { signal }))
      lock.signal.throwIfAborted()
    } catch (error) {
      await lock.release()
      if (mark && (await settleRoot(parts, key).catch(() => false))) mark.clear()
      else mark?.abandon()
      throw error
    }
    mark?.clear()
    return heldCar(parts, await parts.pool.adopt(car, lock), root)
  } catch (error) {
    throw toCarpinError(error, `Cannot store ${root} in ${backend.label}`)
  } finally {
    await file.close()
  }
}

interface NewCar {
  path: string
  file: StoredFile
  head: CarHead
  index: BlockIndex
}

async function writeRoot(
  parts: StoreParts,
  known: RootRow | undefined,
  added: NewCar,
  signal: AbortSignal | undefined,
): Promise<StoredCar> {
  const { ledger, backend } = parts
  const { path, file, head, index } = added
  const key = rootKey(head.root)
  const small = file.size <= smallFileSize
  const same = known?.stored && (await isIntact(parts, known, added, signal))
  signal?.throwIfAborted()
  // Windows cannot replace a file that is open.
  if (known?.stored && backend.local) await parts.pool.vacate(key)
  if (!small) await writeIndex(parts, index, { unlessIntact: Boolean(known?.indexed), signal })
  if (!same) await backend.put(carName(key), path, signal)

  const state = { stored: 1, indexed: small ? (known?.indexed ?? 0) : 1, loss: null }
  const row = known ? { ...known, ...state } : await recordRoot(ledger, index, state)
  if (known && (!known.stored || known.indexed !== state.indexed || known.loss !== null)) {
    await updateRow(ledger.db, key, { ...state, used_at: Date.now() })
  }
  return small ? new StoredCar(backend, row, file, head) : StoredCar.open(backend, row)
}

/** Reading the stored CAR costs less than writing it again, and shows whether it needs replacing. */
async function isIntact(parts: StoreParts, row: RootRow, added: NewCar, signal?: AbortSignal): Promise<boolean> {
  let stored: StoredCar | undefined
  try {
    stored = await StoredCar.open(parts.backend, row)
    if (stored.head.bodyLength !== added.head.bodyLength) return false
    let at = added.file.size - added.head.bodyLength
    for await (const chunk of stored.file.stream(stored.file.size - stored.head.bodyLength, stored.file.size)) {
      signal?.throwIfAborted()
      if (!(await added.file.read(at, at + chunk.length)).equals(chunk)) return false
      at += chunk.length
    }
    return true
  } catch (error) {
    return ifDamaged(error) ?? false
  } finally {
    await stored?.close()
  }
}
