import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { readCar } from '../format/car/read.ts'
import { rootKey } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { carName, chainFileName, indexName, mapName, type StoredFile, sizeIn } from './backend.ts'
import { memoryFile, openLocalFile, smallFileSize } from './files.ts'
import { takeStock } from './inventory.ts'
import { type CarMap, encodeMap } from './map.ts'
import { openBackend } from './open-backend.ts'
import type { StoreConfig } from './settings.ts'
import type { Inventory } from './store.ts'
import { deriveIndex, ifDamaged, isDamage, openIndexFile, verifyStored } from './stored-car.ts'
import { goneFrom, joinRuns, type Lender, openLenders } from './thin-file.ts'

/**
 * Copies one store's CARs, verified, its block lists and its IPNI chain into another. It touches no ledger. Files that
 * are there already are skipped, so running it again resumes it. `leftovers` names the files that stay only for their
 * borrowers: in those, only the bytes that are borrowed need be sound.
 */
export async function copyStore(
  from: StoreConfig | undefined,
  to: StoreConfig | undefined,
  home: string,
  options: CallOptions & { leftovers?: ReadonlySet<string> } = {},
): Promise<Inventory> {
  const { signal = new AbortController().signal, leftovers = new Set() } = options
  const { backend: source } = await openBackend(home, from, signal)
  const { backend: target, folder } = await openBackend(home, to, signal)
  const temporary = await mkdtemp(join(folder, 'copying-'))

  async function copy(name: string, file: StoredFile, check?: (copy: StoredFile) => Promise<void>): Promise<void> {
    if ((await sizeIn(target, name)) === file.size) return
    const path = join(temporary, randomUUID())
    try {
      await pipeline(file.stream(0, file.size), createWriteStream(path), { signal })
      const local = check && (await openLocalFile(path))
      if (local) await check(local).finally(() => local.close())
      await target.put(name, path, signal)
    } finally {
      await rm(path, { force: true })
    }
  }

  /** The head goes last, and replaces one that an earlier copy left. */
  async function copyChain(): Promise<void> {
    const changing = ['state', 'head'].map(chainFileName)
    const names: string[] = []
    for await (const name of source.list(signal)) {
      if (name.startsWith(chainFileName('')) && !changing.includes(name)) names.push(name)
    }
    for (const name of [...names, ...changing]) {
      const file = await source.open(name)
      if (file && changing.includes(name)) await target.remove(name, signal)
      if (file) await copy(name, file).finally(() => file.close())
    }
  }

  async function hashBlocks(file: StoredFile): Promise<void> {
    for await (const _ of readCar(file.stream(0, file.size), { maxBlockSize: file.size, signal }));
  }

  const rottenLeftovers = new Set<string>()

  /** A whole CAR that a root claims is copied as that root's. */
  async function copyLender(name: string, file: StoredFile): Promise<void> {
    if (!leftovers.has(name) && !name.endsWith('.part')) return
    await copy(name, file, hashBlocks).catch((error: unknown) => {
      if (!leftovers.has(name) || !isDamage(error)) throw error
      rottenLeftovers.add(name)
    })
  }

  /** Many maps name one file. */
  const copiedLenders = new Map<string, Promise<void>>()

  async function copyIndex(key: string): Promise<void> {
    const index = await openIndexFile(source, key).catch(ifDamaged)
    if (index) await copy(indexName(key), index.file).finally(() => index.close())
  }

  async function copyThin(map: CarMap, id: string): Promise<void> {
    const key = rootKey(map.head.root)
    const lenders = await openLenders(source, map)
    const joined = joinRuns(map, lenders)
    try {
      for (const [number, { name }] of map.files.entries()) {
        if (!copiedLenders.has(name)) copiedLenders.set(name, copyLender(name, (lenders[number] as Lender).file))
        await copiedLenders.get(name)
      }
      if (map.files.some(({ name }) => rottenLeftovers.has(name))) await verifyStored(joined, map.head.root, { signal })
    } finally {
      await joined.close()
    }
    await copyIndex(key)
    await copy(mapName(key, id), memoryFile(encodeMap(map)))
  }

  try {
    await copyChain()
    const inventory = await takeStock(source, options, {
      thin: copyThin,
      async car(file, head) {
        const key = rootKey(head.root)
        // It went with its borrowers. Its root may be an evicted one.
        if (leftovers.has(carName(key))) return copyIndex(key)
        await copy(carName(key), file, async (local) => {
          await verifyStored(local, head.root, { signal })
          if (local.size > smallFileSize) await copy(indexName(key), (await deriveIndex(local, head, signal)).file)
        })
      },
      list: (index) => copy(indexName(rootKey(index.header.root)), index.file),
    })
    // Only once all their borrowers have proved whole: a later run would take them for files that were mended since.
    for (const name of inventory.damaged.length === 0 ? rottenLeftovers : []) {
      const file = await source.open(name)
      if (!file) throw goneFrom(source, name)
      await copy(name, file).finally(() => file.close())
    }
    return inventory
  } catch (error) {
    throw toCarpinError(error, `Cannot copy the store ${source.label} to ${target.label}`)
  } finally {
    await Promise.all([source.close(), target.close(), rm(temporary, { recursive: true, force: true })])
  }
}
