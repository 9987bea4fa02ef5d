import { dirname, resolve } from 'node:path'
import type { CID } from 'multiformats/cid'
import { noRoot } from '../../format/car/roots.ts'
import { resolveLimits } from '../../format/unixfs/read/limits.ts'
import { loadNode } from '../../format/unixfs/read/node.ts'
import { wantRoot, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { CarSet } from './car-set.ts'
import { blocksOf, extractEntry } from './extract.ts'
import { Holdings } from './holdings.ts'
import { blockCount, Leftovers } from './leftovers.ts'
import { measure } from './measure.ts'
import { checkReplaceable, statIfThere } from './move.ts'
import type { CarSource, ExtractResult, UnpackOptions } from './types.ts'

export async function unpackCar(
  car: CarSource | readonly CarSource[],
  options: UnpackOptions,
): Promise<ExtractResult[]> {
  if (!options?.output) throw new CarpinError('invalid_argument', 'unpack needs an output path')
  const { signal, onProgress, partial } = options
  const output = resolve(options.output)
  const warn = (message: string): void => options.onNotice?.({ level: 'warn', message })
  let damaged = 0
  // A damaged block then counts as a missing one.
  const onBlock = partial ? (_: unknown, damage: string | undefined) => void (damage && damaged++) : undefined
  const cars = new CarSet({ signal, onProgress, onBlock, spoolFolder: () => nearestFolder(output) })
  try {
    await cars.add(car)
    for (const { path, fault } of cars.cars) {
      if (fault) warn(`${path ? `${path}: ` : ''}${fault}. It was read only up to there.`)
    }
    if (damaged > 0) warn(`Passed over ${blockCount(damaged)} that failed the hash check.`)
    return await extractRoots(cars, output, options, warn)
  } catch (thrown) {
    const error = toCarpinError(thrown, `Cannot read ${typeof car === 'string' ? car : 'the CAR'}`)
    if (error.code !== 'incomplete_dag' || partial) throw error
    const hint = 'Give its other CARs too, or add --partial to save the files that are whole.'
    throw new CarpinError(error.code, error.message, { hint, cause: error })
  } finally {
    await cars.close()
  }
}

/** A stream is spooled on the disk that it is bound for, since the temporary folder may be small or in memory. */
async function nearestFolder(path: string): Promise<string> {
  return (await statIfThere(path))?.isDirectory() || dirname(path) === path ? path : nearestFolder(dirname(path))
}

/** The paths that are not whole, and whether that leaves anything of the root to write. */
async function gapsIn(holdings: Holdings, root: CID): Promise<{ missing: string[]; isLost: boolean }> {
  const missing = new Set<string>()
  let isLost: boolean | undefined
  for await (const { path, isMissing } of holdings.entriesOf(root)) {
    isLost ??= isMissing
    if (isMissing) missing.add(path)
  }
  return { missing: [...missing], isLost: isLost === true }
}

async function extractRoots(
  cars: CarSet,
  output: string,
  options: UnpackOptions,
  warn: (message: string) => void,
): Promise<ExtractResult[]> {
  const { roots } = cars
  if (roots.length === 0) throw noRoot()
  const limits = resolveLimits(options.limits)
  const holdings = new Holdings(cars, limits, options.signal)
  const leftovers = new Leftovers(cars, holdings)
  const blocks = leftovers.watch(options.partial ? holdings.withoutMissing() : blocksOf(cars))
  const left = { ...limits }
  const plans = []
  // All the roots are checked first, and share the limits.
  for (const root of roots) {
    const target = roots.length > 1 ? resolve(output, root.toString()) : output
    const gaps = options.partial ? await gapsIn(holdings, root) : undefined
    plans.push({ root, target, gaps })
    if (roots.length === 1 || gaps?.isLost) continue
    const existing = await statIfThere(target)
    if (existing && !existing.isDirectory()) checkReplaceable(target, existing, options.force)
    const { bytes, entries } = await measure(blocks, await loadNode(blocks, wantRoot(root, wholeDag)), left)
    left.maxSize -= bytes
    left.maxEntries -= entries
  }
  const results: ExtractResult[] = []
  const writing = { ...options, limits, confirm: () => cars.confirm() }
  for (const { root, target, gaps } of plans) {
    const result = gaps?.isLost
      ? { cid: root.toString(), path: target, files: 0, folders: 0, symlinks: 0, outwardSymlinks: 0, bytes: 0 }
      : await extractEntry(blocks, await loadNode(blocks, wantRoot(root, wholeDag)), target, writing)
    results.push(gaps ? { ...result, missing: gaps.missing } : result)
  }
  if (options.onNotice) for await (const message of leftovers.warnings()) warn(message)
  return results
}
