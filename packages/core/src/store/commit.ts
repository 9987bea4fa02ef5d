import { randomBytes } from 'node:crypto'
import { open, writeFile } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import type { OutlinedCar } from '../format/car/types.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey, sameRoot } from '../util/cid.ts'
import { collect } from '../util/collect.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { Spool } from '../util/spool.ts'
import { carName, mapName, partName, type StoredFile } from './backend.ts'
import { assertSameBytes, type Borrowing, canShare, findBorrowing, type NewCar } from './borrow.ts'
import { heldCar } from './car-pool.ts'
import { openLocalFile, smallFileSize } from './files.ts'
import { findSharedFile, recordLoans, recordSharedFiles } from './loans.ts'
import { encodeMap } from './map.ts'
import { carLock, type StoreParts, uploadLock } from './parts.ts'
import { findRow, newRow, recordBlocks, recordRow, updateRow } from './records.ts'
import { releaseFiles, settleRoot, writeIndex } from './remove.ts'
import { encodeHead, readHead } from './scan.ts'
import type { Mark } from './scratch.ts'
import type { AddOptions, HeldCar } from './store.ts'
import { deriveIndex, ifDamaged, outlineIndex, StoredCar, verifySample, verifyStored } from './stored-car.ts'

/** Only an identity CID comes near it. */
const maxRootLength = 1024
/** Where no file has changed, a larger CAR is only sampled: a nightly pin must not read a whole archive. */
const alwaysHashedSize = 64 * 2 ** 20
const unchangedSample = 16

/** Stores the ordered, whole CAR at `path`. It may take the file away, and leaves nothing in the store if it fails. */
export async function commitCar(parts: StoreParts, path: string, root: CID, options: AddOptions): Promise<HeldCar> {
  if (root.bytes.length > maxRootLength) {
    const message = `A root CID has ${root.bytes.length} bytes, and the limit is ${maxRootLength}`
    throw new CarpinError('limit_exceeded', message)
  }
  const file = await openLocalFile(path, { isFresh: true })
  try {
    const head = await readHead(file)
    if (!sameRoot(head.root, root)) throw new CarpinError('root_mismatch', `The CAR holds ${head.root}, not ${root}`)
    return await commit(
      parts,
      { path, file, head, index: await deriveIndex(file, head, options.signal) },
      root,
      options,
    )
  } catch (error) {
    throw toCarpinError(error, `Cannot store ${root} in ${parts.backend.label}`)
  } finally {
    await file.close()
  }
}

/** Reads only those ranges of the CAR that it does not borrow. */
export async function commitOutlined(parts: StoreParts, car: OutlinedCar, options: AddOptions): Promise<HeldCar> {
  const stream: StoredFile['stream'] = (start, end) => car.read({ start, end })
  const read: StoredFile['read'] = async (start, end) => Buffer.concat(await collect(stream(start, end)))
  const file = { size: car.size, stream, read, close: async () => {} }
  try {
    const index = await outlineIndex(car)
    return await commit(parts, { file, head: index.header, index }, car.root, options)
  } catch (error) {
    throw toCarpinError(error, `Cannot store ${car.root} in ${parts.backend.label}`)
  }
}

async function commit(parts: StoreParts, added: NewCar, root: CID, options: AddOptions): Promise<HeldCar> {
  const { ledger, backend } = parts
  const { signal } = options
  const key = rootKey(root)
  const lock = await ledger.locks.acquire(carLock(key), { shared: true, signal })
  let mark: Mark | undefined
  let known: RootRow | undefined
  const write = async (): Promise<StoredCar> => {
    known = await findRow(ledger, key)
    // Never for a stored root: a mark that outlived the ledger would have a sweep remove it.
    if (!known?.stored) mark = await parts.scratch.mark(key)
    return writeRoot(parts, known, added, options)
  }
  let car: StoredCar
  try {
    // Two writers could lay the root out in two ways. And in a bucket, one that spelled it the other way would move the
    // blocks under a reader.
    const alone = !backend.local || canShare(added.index)
    car = await (alone ? ledger.locks.holding(uploadLock(key), write, { signal }) : write())
    lock.signal.throwIfAborted()
  } catch (error) {
    await lock.release()
    if (mark && (await settleRoot(parts, key).catch(() => false))) mark.clear()
    else mark?.abandon()
    throw error
  }
  mark?.clear()
  // What cannot go now is left to gc.
  if (known?.stored && known.part !== car.row.part) await releaseFiles(parts, key).catch(() => {})
  return heldCar(parts, await parts.pool.adopt(car, lock), root)
}

async function writeRoot(
  parts: StoreParts,
  known: RootRow | undefined,
  added: NewCar,
  { signal, whole }: AddOptions,
): Promise<StoredCar> {
  const { ledger, backend } = parts
  const { file, head, index } = added
  const key = rootKey(head.root)
  const small = file.size <= smallFileSize
  const same = known?.stored && (await isIntact(parts, known, added, signal))
  signal?.throwIfAborted()
  // Windows cannot replace a file that is open.
  if (known?.stored && backend.local) await parts.pool.vacate(key)
  if (!small) await writeIndex(parts, index, { unlessIntact: Boolean(known?.indexed), signal })
  const state = { stored: 1, indexed: small ? (known?.indexed ?? 0) : 1, loss: null }
  let row: RootRow
  if (known && same) {
    row = { ...known, ...state }
    if (known.indexed !== state.indexed || known.loss !== null) {
      await updateRow(ledger.db, key, { ...state, used_at: Date.now() })
    }
  } else {
    // A whole CAR is replaced by a whole one, which also mends all who borrow from it.
    const lent = canShare(index) ? await findSharedFile(ledger.db, carName(key)) : undefined
    // A thin one would borrow its damage again, unless there is a file to compare every byte with.
    const mustBeWhole = known?.stored && (known.part === null || !added.path)
    const mayBorrow = canShare(index) && !whole && !lent && !mustBeWhole
    const borrowing = mayBorrow ? await findBorrowing(parts, added, signal) : undefined
    if (borrowing) row = await writeThin(parts, added, borrowing, signal).finally(borrowing.release)
    else {
      await writeWhole(parts, added, lent?.size, signal)
      if (!known || known.part !== null) await recordBlocks(ledger, index)
      row = await recordRow(ledger.db, await newRow(index, { ...state, part: null }), { written: true })
    }
  }
  return small && added.path ? new StoredCar(backend, row, file, head) : StoredCar.open(backend, row)
}

/** Reading the stored CAR costs less than writing it again, and shows whether it needs replacing. */
async function isIntact(parts: StoreParts, row: RootRow, added: NewCar, signal?: AbortSignal): Promise<boolean> {
  let stored: StoredCar | undefined
  try {
    stored = await StoredCar.open(parts.backend, row)
    const length = added.head.bodyLength
    if (stored.head.bodyLength !== length) return false
    if (added.path) await assertSameBytes(added, stored, { at: 0, from: 0, length }, signal)
    else if (length > alwaysHashedSize && row.loss === null) await verifySample(stored, unchangedSample, signal)
    else await verifyStored(stored.file, stored.head.root, { signal })
    return true
  } catch (error) {
    return ifDamaged(error) ?? false
  } finally {
    await stored?.close()
  }
}

/** Writes a CAR with this spelling of the root, and these ranges of the new body. */
async function copyRanges(
  path: string,
  { file, head }: NewCar,
  root: CID,
  ranges: Borrowing['own'],
  signal: AbortSignal | undefined,
): Promise<void> {
  const bodyStart = file.size - head.bodyLength
  const output = new Spool({ handle: await open(path, 'w'), path })
  try {
    output.append(encodeHead(root, head.rootLength))
    for (const [start, end] of ranges) {
      for await (const chunk of file.stream(bodyStart + start, bodyStart + end)) {
        signal?.throwIfAborted()
        output.append(chunk)
        await output.drain()
      }
    }
    await output.flush()
  } finally {
    await output.close()
  }
}

/** A file that is lent keeps its size, and so its spelling: in a bucket, its bytes must not move under a borrower's reader. */
function writeWhole(
  parts: StoreParts,
  added: NewCar,
  lentSize: number | undefined,
  signal?: AbortSignal,
): Promise<void> {
  const { root, bodyLength } = added.head
  const name = carName(rootKey(root))
  const respell = lentSize !== undefined && lentSize !== added.file.size
  if (added.path && !respell) return parts.backend.put(name, added.path, signal)
  const spelled = !respell ? root : root.version === 0 ? root.toV1() : root.toV0()
  return parts.scratch.withPath(async (path) => {
    await copyRanges(path, added, spelled, [[0, bodyLength]], signal)
    await parts.backend.put(name, path, signal)
  })
}

/** No part or map is ever replaced: each pair has a new id, and the root's row says which one counts. */
function writeThin(parts: StoreParts, added: NewCar, borrowing: Borrowing, signal?: AbortSignal): Promise<RootRow> {
  const { ledger, backend, scratch } = parts
  const { head, index } = added
  const { base, lenders, runs, own } = borrowing
  const key = rootKey(head.root)
  const id = randomBytes(8).toString('hex')
  const part = { name: partName(key, id), bodyLength: own.reduce((sum, [start, end]) => sum + end - start, 0) }
  const map = encodeMap({ head, files: [part, ...lenders], runs })

  return scratch.withPath(async (path) => {
    await copyRanges(path, added, head.root, own, signal)
    const file = await openLocalFile(path)
    const ownBlocks = await deriveIndex(file, { ...head, bodyLength: part.bodyLength }, signal).finally(file.close)
    // Noted first, so that they are found if this process dies.
    await recordSharedFiles(ledger.db, [
      { name: part.name, size: file.size },
      { name: mapName(key, id), size: map.length },
    ])
    await backend.put(part.name, path, signal)
    await writeFile(path, map)
    await backend.put(mapName(key, id), path, signal)
    await recordBlocks(ledger, ownBlocks)
    const row = await newRow(index, { stored: 1, indexed: 1, part: id })
    return ledger.transaction(async (db) => {
      // A process that stalled has lost its lock on the base. This write keeps the base's row as it is until the commit.
      const { numUpdatedRows } = await db
        .updateTable('roots')
        .set({ stored: 1 })
        .where('root', '=', base.root)
        .where('stored', '!=', 0)
        .where('part', base.part === null ? 'is' : '=', base.part)
        .executeTakeFirstOrThrow()
      if (numUpdatedRows === 0n) {
        const message = `${base.cid} left the store while ${head.root} was borrowing from it`
        throw new CarpinError('busy', message, { hint: 'Try again.', retryable: true })
      }
      await recordLoans(db, key, id, lenders)
      return recordRow(db, row, { written: true })
    })
  })
}
