import { tmpdir } from 'node:os'
import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../../format/car/hash.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { resolveLimits } from '../../format/unixfs/read/limits.ts'
import { toCarpinError } from '../../util/errors.ts'
import { CarSet } from './car-set.ts'
import { Holdings } from './holdings.ts'
import type { CarSource, InspectedRoot, Inspection, InspectOptions, Listed } from './types.ts'

const emptyList = <T>(): Listed<T> => ({ count: 0, items: [] })

export async function inspectCars(
  sources: CarSource | readonly CarSource[],
  { limit = 1000, limits, signal, onProgress }: InspectOptions,
): Promise<Inspection> {
  function add<T>(list: Listed<T>, item: () => T): void {
    if (list.count++ < limit) list.items.push(item())
  }
  const blocks: Inspection['blocks'] = emptyList()
  const damaged: Inspection['damaged'] = emptyList()
  const cars = new CarSet({
    signal,
    onProgress,
    spoolFolder: async () => tmpdir(),
    onBlock({ cid, bytes }, fault) {
      add(blocks, () => ({ cid: cid.toString(), size: bytes.length }))
      if (fault) add(damaged, () => ({ cid: cid.toString(), fault }))
    },
  })
  const holdings = new Holdings(cars, resolveLimits(limits), signal)
  const reached = new PackedSet()

  async function inspectRoot(cid: CID): Promise<InspectedRoot> {
    const root: InspectedRoot = {
      cid: cid.toString(),
      isWhole: false,
      files: 0,
      bytes: 0,
      entries: emptyList(),
      missingPaths: emptyList(),
      missingBlocks: emptyList(),
    }
    try {
      for await (const entry of holdings.entriesOf(cid)) {
        add(root.entries, () => entry)
        if (entry.isMissing) add(root.missingPaths, () => entry.path)
        else if (entry.type === 'file') {
          root.files++
          root.bytes += entry.size ?? 0
        }
      }
      for await (const block of holdings.blocksFrom(cid)) {
        if (!block.isHeld) add(root.missingBlocks, () => block.cid.toString())
        else if (!inlineBlock(block.cid)) reached.add(block.cid.multihash.bytes)
      }
      return { ...root, isWhole: root.missingBlocks.count === 0 }
    } catch (error) {
      signal?.throwIfAborted()
      return { ...root, fault: toCarpinError(error).message }
    }
  }

  try {
    await cars.add(sources)
    const roots: InspectedRoot[] = []
    for (const root of cars.roots) roots.push(await inspectRoot(root))
    const isIntact = damaged.count === 0 && cars.cars.every(({ fault }) => !fault)
    const ok = isIntact && roots.length > 0 && roots.every(({ isWhole }) => isWhole)
    const unreachedBlocks = roots.some(({ fault }) => fault) ? undefined : cars.size - reached.size
    return { ok, cars: cars.cars, roots, blocks, damaged, unreachedBlocks }
  } finally {
    await cars.close()
  }
}
