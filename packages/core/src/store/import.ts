import { rmSync } from 'node:fs'
import { open } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { detachCid } from '../format/car/frames.ts'
import { PackedSet } from '../format/car/packed-set.ts'
import { CarParser } from '../format/car/parser.ts'
import { noRoot, rootsAmong } from '../format/car/roots.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { CallOptions, Progress } from '../util/progress.ts'
import { readChunks } from '../util/read-chunks.ts'
import { commitCar } from './commit.ts'
import type { StoreParts } from './parts.ts'
import { StagedCar } from './staged-car.ts'
import type { CarSources, HeldCar, ImportOptions } from './store.ts'

const maxRoots = 1000
/** Several blocks long, since a block that spans two reads has to be copied. */
const readSize = 4 * 2 ** 20
/** A read may hold 100,000 tiny blocks, and each weighs far more than its bytes until it is written. */
const blocksPerDrain = 4096

export async function importCar(parts: StoreParts, given: CarSources, options: ImportOptions = {}): Promise<HeldCar[]> {
  const sources = [given].flat()
  // To put the CAR in order and to index it is work too, so the last byte is reported only afterwards.
  let last: Progress | undefined
  const onProgress = (progress: Progress): void => {
    if (last) options.onProgress?.(last)
    last = progress.bytes === progress.total ? progress : undefined
    if (!last) options.onProgress?.(progress)
  }
  try {
    return await parts.scratch.withPath(async (path) => {
      const { staged, roots, named } = await verifyInto(path, sources, { signal: options.signal, onProgress })
      const ordered = roots.length === 1 && staged.finished && staged.root.equals(roots[0])
      const cars = roots.map((root, number) => ({ root, path: ordered ? path : `${path}-${number}` }))
      const reached = new PackedSet()
      try {
        try {
          await staged.flush()
          if (!ordered) for (const car of cars) await staged.exportTo(car.path, car.root, options, reached)
        } finally {
          await staged.close()
        }
        const keys = named.map((ofSource) => new Set(ofSource.map(rootKey)))
        options.onVerified?.({
          namedBy: roots.map((root) => sources[keys.findIndex((ofSource) => ofSource.has(rootKey(root)))]),
          unreachedBlocks: ordered ? 0 : staged.blockCount - reached.size,
        })
        return await placeAll(parts, cars, options.signal, () => last && options.onProgress?.(last))
      } finally {
        for (const car of cars) rmSync(car.path, { force: true })
      }
    })
  } catch (thrown) {
    const error = sources.length === 1 ? failureOf(sources[0], thrown) : toCarpinError(thrown, 'Cannot import the CARs')
    if (error.code !== 'incomplete_dag' || sources.some((source) => typeof source !== 'string')) throw error
    const hint =
      'Give its other CARs too, or save the files that are whole with "carpin unpack FILE -o PATH --partial".'
    throw new CarpinError(error.code, error.message, { hint, cause: error })
  }
}

function failureOf(source: unknown, error: unknown): CarpinError {
  const doing = `Cannot import ${typeof source === 'string' ? source : 'the CAR'}`
  if (!(error instanceof CarpinError) || typeof source !== 'string') return toCarpinError(error, doing)
  return new CarpinError(error.code, `${source}: ${error.message}`, { ...error, cause: error })
}

async function placeAll(
  parts: StoreParts,
  cars: { root: CID; path: string }[],
  signal: AbortSignal | undefined,
  onPlaced: () => void,
): Promise<HeldCar[]> {
  const held: HeldCar[] = []
  try {
    for (const { root, path } of cars) held.push(await commitCar(parts, path, root, { signal }))
    onPlaced()
    return held
  } catch (error) {
    for (const car of held) await car.release()
    throw error
  }
}

async function verifyInto(
  path: string,
  sources: (string | AsyncIterable<Uint8Array>)[],
  { signal, onProgress }: CallOptions,
): Promise<{ staged: StagedCar; roots: [CID, ...CID[]]; named: CID[][] }> {
  const named: CID[][] = []
  let staged = undefined as StagedCar | undefined

  async function stage(source: (typeof sources)[number]): Promise<void> {
    const parser = new CarParser()
    let blocks = 0
    const file = typeof source === 'string' ? await open(source) : undefined
    try {
      const total = (await file?.stat())?.size || undefined
      for await (const chunk of file ? readChunks(file, readSize) : source) {
        signal?.throwIfAborted()
        if (!(chunk instanceof Uint8Array))
          throw new CarpinError('invalid_argument', 'A CAR must come as bytes, not text')
        // The caller may fill the same buffer again, while its blocks still wait to be written.
        for (const { cid, bytes } of parser.push(file ? chunk : Buffer.from(chunk))) {
          // A part with no root is staged under any CID, since the whole is put in order afterwards.
          staged ??= await StagedCar.open(path, checkedCount(parser.roots ?? [])[0] ?? detachCid(cid))
          staged.add(cid, bytes)
          if (++blocks % blocksPerDrain === 0) await staged.drain(0)
        }
        // Nothing of a file's chunk may wait for a batch to fill, since its memory is used again.
        await staged?.drain(file ? 0 : undefined)
        onProgress?.({ phase: 'verify', bytes: parser.position, total })
      }
      named.push(checkedCount(parser.end()))
    } catch (error) {
      throw sources.length > 1 ? failureOf(source, error) : error
    } finally {
      await file?.close()
    }
  }

  try {
    for (const source of sources) await stage(source)
    const [first, ...others] = checkedCount(rootsAmong(named.flat(), staged?.empty === false))
    if (!first) throw noRoot()
    return { staged: staged ?? (await StagedCar.open(path, first)), roots: [first, ...others], named }
  } catch (error) {
    await staged?.close()
    throw error
  }
}

function checkedCount(roots: CID[]): CID[] {
  if (roots.length <= maxRoots) return roots
  throw new CarpinError('limit_exceeded', `The CAR names ${roots.length} roots, and the limit is ${maxRoots}`)
}
