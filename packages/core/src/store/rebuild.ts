// Learning what a store holds from its files alone: to rebuild the ledger's rows, and to copy one store into another.
import { createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import pLimit from 'p-limit'
import { allEnded } from '../abort.ts'
import { rootKey } from '../cid.ts'
import { CarpinError } from '../errors.ts'
import type { CallOptions } from '../progress.ts'
import { type Backend, carName, indexName, type StoredFile, storedName } from './backend.ts'
import { BlockIndex } from './block-index.ts'
import { verifyStored } from './check.ts'
import { openLocalFile } from './files.ts'
import { carLock, type StoreParts } from './parts.ts'
import { placeCar } from './place.ts'
import { findRow, recordRoot } from './records.ts'
import { ifDamaged, whileUnused, writeIndex } from './remove.ts'
import { type CarHead, readHead } from './scan.ts'
import type { Inventory, RebuildOptions } from './store.ts'
import { deriveIndex, inMemoryIfSmall, isDamage, openIndexFile, smallCarSize } from './stored-car.ts'

const filesAtOnce = 8
const pageSize = 500

/** Runs `work` on each CAR, and on each index that has no CAR. A damaged file is reported, and stops no other. */
async function takeStock(
  backend: Backend,
  { signal, onProgress }: CallOptions,
  work: { car(file: StoredFile, head: CarHead): Promise<void>; list(index: BlockIndex): Promise<void> },
): Promise<Inventory> {
  const inventory: Inventory = { cars: 0, bytes: 0, blockLists: 0, damaged: [] }

  async function takeCar(name: string, file: StoredFile): Promise<void> {
    const head = await readHead(file)
    if (carName(rootKey(head.root)) !== name) throw new CarpinError('invalid_car', `It holds ${head.root}`)
    await work.car(file, head)
    inventory.cars++
    inventory.bytes += file.size
    onProgress?.({ phase: 'verify', bytes: inventory.bytes })
  }

  async function takeList(name: string, file: StoredFile): Promise<void> {
    const car = await backend.open(name.replace(/idx$/, 'car'))
    if (car) return car.close()
    const index = await BlockIndex.open(file, name)
    if (indexName(rootKey(index.header.root)) !== name) throw new CarpinError('invalid_input', 'It lists another root')
    await index.largestBlock()
    await work.list(index)
    inventory.blockLists++
  }

  async function take(name: string): Promise<void> {
    signal?.throwIfAborted()
    const found = await backend.open(name)
    if (!found) return
    try {
      await (name.endsWith('.car') ? takeCar : takeList)(name, await inMemoryIfSmall(found))
    } catch (error) {
      if (!isDamage(error)) throw error
      inventory.damaged.push({ name, reason: error.message })
    } finally {
      await found.close()
    }
  }

  const limit = pLimit(filesAtOnce)
  const takeAll = (names: string[]): Promise<unknown> => allEnded(names.map((name) => limit(take, name)))
  const names: string[] = []
  for await (const name of backend.list(signal)) {
    if (storedName.test(name) && names.push(name) === pageSize) await takeAll(names.splice(0))
  }
  await takeAll(names)
  return inventory
}

/** A root that the ledger has as stored stays so here: only `markMissing` says otherwise, under the lock. */
async function recordList({ ledger }: StoreParts, index: BlockIndex): Promise<void> {
  const row = await findRow(ledger, rootKey(index.header.root))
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
    const indexed = fits || file.size > smallCarSize ? 1 : 0
    const record = async (): Promise<void> => {
      const present = await parts.backend.open(carName(key))
      if (!present) return
      await present.close()
      if (indexed && !fits) await writeIndex(parts, index, { signal })
      await recordRoot(parts.ledger, index, { stored: 1, indexed })
    }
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
    list: (index) => recordList(parts, index),
  })
  await parts.ledger.durable()
  return inventory
}

export async function copyFrom(parts: StoreParts, source: Backend, options: CallOptions = {}): Promise<Inventory> {
  const { signal } = options
  const inventory = await takeStock(source, options, {
    async car(file, { root }) {
      const present = await parts.backend.open(carName(rootKey(root)))
      await present?.close()
      if (present?.size === file.size && (await findRow(parts.ledger, rootKey(root)))?.stored) return
      await parts.scratch.withPath(async (path) => {
        await pipeline(file.stream(0, file.size), createWriteStream(path), { signal })
        const copy = await openLocalFile(path)
        await verifyStored(copy, root, { signal }).finally(() => copy.close())
        await (await placeCar(parts, path, root, signal)).release()
      })
    },
    async list(index) {
      await writeIndex(parts, index, { unlessIntact: true, signal })
      await recordList(parts, index)
    },
  })
  await parts.ledger.durable()
  return inventory
}
