// A root that starts out as an evicted one ends up: with a block list, and no CAR.

import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../format/car/hash.ts'
import type { OutlinedCar } from '../format/car/types.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey } from '../util/cid.ts'
import { collect } from '../util/collect.ts'
import { toCarpinError } from '../util/errors.ts'
import type { BlockIndex } from './block-index.ts'
import { carLock, type StoreParts } from './parts.ts'
import { findRow, recordList, toRecord } from './records.ts'
import { writeIndex } from './remove.ts'
import type { HeldCar } from './store.ts'
import { outlineIndex } from './stored-car.ts'

/** Records the CAR's blocks, and keeps that record from gc until it is released. Only the caller can read them. */
export async function holdUnstored(parts: StoreParts, car: OutlinedCar, signal?: AbortSignal): Promise<HeldCar> {
  const { root, size, blocks } = car
  await parts.ownership.assertMayAdd()
  const index = await outlineIndex(car)
  const lock = await parts.ledger.locks.acquire(carLock(rootKey(root)), { shared: true, signal })
  const row = await keepList(parts, index, signal).catch(async (error: unknown) => {
    await lock.release()
    throw toCarpinError(error, `Cannot list the blocks of ${root} in ${parts.backend.label}`)
  })

  async function getBlock(cid: CID): Promise<Uint8Array | undefined> {
    const place = await index.find(cid)
    if (!place) return inlineBlock(cid)
    const start = size - index.header.bodyLength + place.offset
    return Buffer.concat(await collect(car.read({ start, end: start + place.length })))
  }
  return {
    root,
    size,
    blocks,
    read: (range) => car.read(range),
    getBlock,
    record: toRecord(row),
    release: lock.release,
  }
}

async function keepList(parts: StoreParts, index: BlockIndex, signal: AbortSignal | undefined): Promise<RootRow> {
  const key = rootKey(index.header.root)
  const known = await findRow(parts.ledger, key)
  if (known?.stored) return known
  const mark = await parts.scratch.mark(key)
  try {
    await writeIndex(parts, index, { unlessIntact: Boolean(known?.indexed), signal })
    if (!known?.indexed) await recordList(parts.ledger, index)
    mark.clear()
    return (await findRow(parts.ledger, key)) as RootRow
  } catch (error) {
    mark.abandon()
    throw error
  }
}
