import { rmSync } from 'node:fs'
import { open } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { invalidCar } from '../format/car/frames.ts'
import { CarParser } from '../format/car/parser.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { readChunks } from '../util/read-chunks.ts'
import { commitCar } from './commit.ts'
import type { StoreParts } from './parts.ts'
import { StagedCar } from './staged-car.ts'
import type { HeldCar } from './store.ts'

const maxRoots = 1000
/** Several blocks long, since a block that spans two reads has to be copied. */
const readSize = 4 * 2 ** 20

export async function importCar(
  parts: StoreParts,
  source: string | AsyncIterable<Uint8Array>,
  options: CallOptions = {},
): Promise<HeldCar[]> {
  try {
    return await parts.scratch.withPath(async (path) => {
      const { staged, roots } = await verifyInto(path, source, options)
      const ordered = roots.length === 1 && staged.finished
      const cars = roots.map((root, number) => ({ root, path: ordered ? path : `${path}-${number}` }))
      try {
        try {
          await staged.flush()
          if (!ordered) for (const car of cars) await staged.exportTo(car.path, car.root, options)
        } finally {
          await staged.close()
        }
        return await placeAll(parts, cars, options.signal)
      } finally {
        for (const car of cars) rmSync(car.path, { force: true })
      }
    })
  } catch (error) {
    const doing = `Cannot import ${typeof source === 'string' ? source : 'the CAR'}`
    if (!(error instanceof CarpinError) || typeof source !== 'string') throw toCarpinError(error, doing)
    throw new CarpinError(error.code, `${source}: ${error.message}`, { ...error, cause: error })
  }
}

async function placeAll(
  parts: StoreParts,
  cars: { root: CID; path: string }[],
  signal?: AbortSignal,
): Promise<HeldCar[]> {
  const held: HeldCar[] = []
  try {
    for (const { root, path } of cars) held.push(await commitCar(parts, path, root, { signal }))
    return held
  } catch (error) {
    for (const car of held) await car.release()
    throw error
  }
}

async function verifyInto(
  path: string,
  source: string | AsyncIterable<Uint8Array>,
  { signal, onProgress }: CallOptions,
): Promise<{ staged: StagedCar; roots: CID[] }> {
  const parser = new CarParser()
  const file = typeof source === 'string' ? await open(source) : undefined
  let staged: StagedCar | undefined
  try {
    const total = (await file?.stat())?.size || undefined
    const chunks = file ? readChunks(file, readSize) : source
    for await (const chunk of chunks) {
      signal?.throwIfAborted()
      if (!(chunk instanceof Uint8Array))
        throw new CarpinError('invalid_argument', 'A CAR must come as bytes, not text')
      // The caller may fill the same buffer again, while its blocks still wait to be written.
      for (const { cid, bytes } of parser.push(file ? chunk : Buffer.from(chunk))) {
        staged ??= await StagedCar.open(path, distinctRoots(parser.roots ?? [])[0])
        staged.add(cid, bytes)
      }
      // Nothing of a file's chunk may wait for a batch to fill, since its memory is used again.
      await staged?.drain(file ? 0 : undefined)
      onProgress?.({ phase: 'verify', bytes: parser.position, total })
    }
    const roots = distinctRoots(parser.end())
    return { staged: staged ?? (await StagedCar.open(path, roots[0])), roots }
  } catch (error) {
    await staged?.close()
    throw error
  } finally {
    await file?.close()
  }
}

function distinctRoots(roots: CID[]): [CID, ...CID[]] {
  if (roots.length > maxRoots) {
    throw new CarpinError('limit_exceeded', `The CAR names ${roots.length} roots, and the limit is ${maxRoots}`)
  }
  const keys = roots.map(rootKey)
  const [first, ...others] = roots.filter((_, number) => keys.indexOf(keys[number] as string) === number)
  if (!first) throw invalidCar('it names no root')
  return [first, ...others]
}
