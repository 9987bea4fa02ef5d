import type { RootRow } from '../ledger/tables/store.ts'
import { parseCid } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { storedName, thinName } from './backend.ts'
import { smallFileSize } from './files.ts'
import { ownerName } from './owner.ts'
import { carLock, type StoreParts } from './parts.ts'
import { findRow } from './records.ts'
import { removeCar, whileUnused } from './remove.ts'
import { salvage } from './salvage.ts'
import { openStaging } from './staging.ts'
import type { CarCheck, CheckOptions } from './store.ts'
import { isDamage, openIndexFile, StoredCar, verifySample, verifyStored } from './stored-car.ts'

async function checkList({ backend }: StoreParts, row: RootRow | undefined): Promise<CarCheck> {
  try {
    const index = row?.indexed ? await openIndexFile(backend, row.root) : undefined
    await index?.largestBlock().finally(() => index.close())
    return { state: 'absent', blocks: 0 }
  } catch (error) {
    if (!isDamage(error)) throw error
    return { state: 'bad_list', reason: error.message }
  }
}

/** Opens the file anew, since one that is already open may be served from memory. */
export async function checkRow(parts: StoreParts, row: RootRow | undefined, options: CheckOptions): Promise<CarCheck> {
  if (!row?.stored) return row?.loss ? { state: 'damaged', reason: row.loss } : checkList(parts, row)
  const { sample = row.blocks, signal } = options
  let car: StoredCar | undefined
  try {
    car = await StoredCar.open(parts.backend, row)
    // A sample could miss what an earlier check found.
    const full = row.loss !== null || sample >= row.blocks || row.size <= smallFileSize
    const blocks = full ? await verifyStored(car.file, car.head.root, options) : await verifySample(car, sample, signal)
    return { state: 'whole', blocks }
  } catch (error) {
    if (!isDamage(error)) throw error
    return { state: 'damaged', reason: error.message }
  } finally {
    await car?.close()
  }
}

export function checkCar(parts: StoreParts, key: string, options: CheckOptions = {}): Promise<CarCheck> {
  const check = async (): Promise<CarCheck> => checkRow(parts, await findRow(parts.ledger, key), options)
  return parts.ledger.locks.holding(carLock(key), check, { shared: true, signal: options.signal })
}

/** Throws for a store that holds nothing at all: its CARs are more likely on a disk that is not mounted than lost. */
export async function assertMounted({ backend }: StoreParts, signal: AbortSignal): Promise<void> {
  for await (const name of backend.list(signal))
    if (name === ownerName || storedName.test(name) || thinName.test(name)) return
  const advice = 'If it was emptied on purpose, run "carpin rebuild --store-only"'
  throw new CarpinError('unreachable', `${backend.label} is empty, and seems not to be mounted. ${advice}`)
}

export async function dropDamaged(parts: StoreParts, key: string, options: CallOptions = {}): Promise<boolean> {
  const known = await findRow(parts.ledger, key)
  if (!known?.stored) return false
  // Staging first: a fetch that has it takes the CAR's lock next.
  const staging = await openStaging(parts, parseCid(known.cid), options)
  try {
    const dropped = await whileUnused(parts, key, async (row, lost) => {
      if (!row?.stored || (await checkRow(parts, row, options)).state !== 'damaged') return false
      await salvage(parts, row, staging, options.signal)
      await staging.close()
      await removeCar(parts, row, row.indexed, lost)
      return true
    })
    return dropped ?? false
  } finally {
    await staging.close()
  }
}
