import pLimit from 'p-limit'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import {
  type Backend,
  carName,
  describeFile,
  indexName,
  isMapName,
  type StoredFile,
  storedName,
  thinPrefix,
} from './backend.ts'
import { BlockIndex } from './block-index.ts'
import { isUnreadable } from './files.ts'
import { type CarMap, readMap } from './map.ts'
import { type CarHead, readHead } from './scan.ts'
import type { Inventory } from './store.ts'
import { inMemoryIfSmall, isDamage } from './stored-car.ts'

const filesAtOnce = 16
const pageSize = 500

interface StockWork {
  /** `part` is the id in the map's name. */
  thin(map: CarMap, part: string): Promise<void>
  car(file: StoredFile, head: CarHead): Promise<void>
  list(index: BlockIndex): Promise<void>
}

/** Runs `work` on each map, then on each CAR and each index that has neither. A damaged file is reported, and stops no other. */
export async function takeStock(
  backend: Backend,
  { signal, onProgress }: CallOptions,
  work: StockWork,
): Promise<Inventory> {
  const inventory: Inventory = { cars: 0, bytes: 0, blockLists: 0, damaged: [] }

  const thinIndexes = new Set<string>()

  async function takeMap(name: string, file: StoredFile): Promise<void> {
    const { root, part } = describeFile(name)
    const map = await readMap(file, name)
    if (rootKey(map.head.root) !== root) throw new CarpinError('invalid_car', `It maps ${map.head.root}`)
    await work.thin(map, part)
    thinIndexes.add(indexName(root))
    inventory.cars++
    inventory.bytes += map.files[0]?.bodyLength ?? 0
    onProgress?.({ phase: 'verify', bytes: inventory.bytes })
  }

  async function takeCar(name: string, file: StoredFile): Promise<void> {
    const head = await readHead(file)
    if (carName(rootKey(head.root)) !== name) throw new CarpinError('invalid_car', `It holds ${head.root}`)
    await work.car(file, head)
    inventory.cars++
    inventory.bytes += file.size
    onProgress?.({ phase: 'verify', bytes: inventory.bytes })
  }

  async function takeList(name: string, file: StoredFile): Promise<void> {
    if (thinIndexes.has(name)) return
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
    let found: StoredFile | undefined
    try {
      found = await backend.open(name)
      const takeFile = name.endsWith('.map') ? takeMap : name.endsWith('.car') ? takeCar : takeList
      if (found) await takeFile(name, await inMemoryIfSmall(found))
    } catch (error) {
      if (!isDamage(error) && !isUnreadable(error)) throw error
      inventory.damaged.push({ name, reason: toCarpinError(error).message })
    } finally {
      await found?.close()
    }
  }

  const limit = pLimit(filesAtOnce)
  const takeAll = (names: string[]): Promise<unknown> => allEnded(names.map((name) => limit(take, name)))
  async function takeListed(prefix: string, matches: (name: string) => boolean): Promise<void> {
    const names: string[] = []
    for await (const name of backend.list(signal, prefix)) {
      if (matches(name) && names.push(name) === pageSize) await takeAll(names.splice(0))
    }
    await takeAll(names)
  }
  await takeListed(thinPrefix, isMapName)
  await takeListed('', (name) => storedName.test(name))
  return inventory
}
