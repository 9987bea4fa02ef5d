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
import { deriveIndex, ifDamaged, openIndexFile, verifyStored } from './stored-car.ts'
import { type Lender, openLenders } from './thin-file.ts'

/**
 * Copies one store's CARs, verified, its block lists and its IPNI chain into another. It touches no ledger. Files that
 * are there already are skipped, so running it again resumes it.
 */
export async function copyStore(
  from: StoreConfig | undefined,
  to: StoreConfig | undefined,
  home: string,
  options: CallOptions = {},
): Promise<Inventory> {
  const { signal = new AbortController().signal } = options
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

  /** Many maps name one part. */
  const copiedParts = new Map<string, Promise<void>>()

  async function hashBlocks(part: StoredFile): Promise<void> {
    for await (const _ of readCar(part.stream(0, part.size), { maxBlockSize: part.size, signal }));
  }

  /** Its lenders that are whole CARs are copied as those. */
  async function copyThin(map: CarMap, id: string): Promise<void> {
    const key = rootKey(map.head.root)
    const lenders = await openLenders(source, map)
    try {
      for (const [number, { name }] of map.files.entries()) {
        if (!name.endsWith('.part')) continue
        if (!copiedParts.has(name)) copiedParts.set(name, copy(name, (lenders[number] as Lender).file, hashBlocks))
        await copiedParts.get(name)
      }
    } finally {
      await Promise.all(lenders.map(({ file }) => file.close()))
    }
    const index = await openIndexFile(source, key).catch(ifDamaged)
    if (index) await copy(indexName(key), index.file).finally(() => index.close())
    await copy(mapName(key, id), memoryFile(encodeMap(map)))
  }

  try {
    await copyChain()
    return await takeStock(source, options, {
      thin: copyThin,
      car: (file, head) =>
        copy(carName(rootKey(head.root)), file, async (local) => {
          await verifyStored(local, head.root, { signal })
          if (local.size <= smallFileSize) return
          await copy(indexName(rootKey(head.root)), (await deriveIndex(local, head, signal)).file)
        }),
      list: (index) => copy(indexName(rootKey(index.header.root)), index.file),
    })
  } catch (error) {
    throw toCarpinError(error, `Cannot copy the store ${source.label} to ${target.label}`)
  } finally {
    await Promise.all([source.close(), target.close(), rm(temporary, { recursive: true, force: true })])
  }
}
