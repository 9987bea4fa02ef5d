import { concat } from '#platform'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { encodeHeader, encodeSectionHead } from './encode.ts'
import { readJoined } from './ranges.ts'
import { readCar } from './read.ts'
import type { Car } from './types.ts'

export interface SplitOptions {
  /** No part is longer than this. */
  maxSize: number
  signal?: AbortSignal | undefined
}

/**
 * Cuts a CAR into parts that each name its root, and hold the root block and a run of the others. The same CAR and
 * size give the same parts. It reads the CAR once to place the cuts; each part then streams from the CAR on demand.
 */
export async function splitCar(car: Car, { maxSize, signal }: SplitOptions): Promise<Car[]> {
  if (car.size <= maxSize) return [car]
  const runs: { start: number; end: number; blocks: number }[] = []
  let head: Uint8Array = new Uint8Array(0)
  let start = 0
  const blocks = readCar(car.read(), { verify: false, maxBlockSize: car.size, signal })
  for await (const { cid, bytes, offset } of blocks) {
    const end = offset + bytes.length
    const run = runs.at(-1)
    if (head.length + end - start > maxSize) {
      throw new CarpinError(
        'limit_exceeded',
        `Block ${cid} (${formatSize(bytes.length)}) does not fit in a CAR of ${formatSize(maxSize)} with the root block`,
      )
    }
    if (start === 0) head = concat([encodeHeader(car.root), encodeSectionHead(cid, bytes.length), bytes])
    else if (run && head.length + end - run.start <= maxSize) Object.assign(run, { end, blocks: run.blocks + 1 })
    else runs.push({ start, end, blocks: 2 })
    start = end
  }
  return runs.map((run) => ({
    root: car.root,
    size: head.length + run.end - run.start,
    blocks: run.blocks,
    read: (range) => readJoined(head, run, (part) => car.read(part), range),
  }))
}
