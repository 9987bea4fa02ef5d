// The work that a thread can be given. It uses synchronous calls, which cost a fraction of the asynchronous ones.

import { type BigIntStats, lstatSync, readdirSync, readlinkSync, type Stats } from 'node:fs'
import { digestLength, writeDigest } from '../../format/bytes.ts'
import { encodeMetadata, type Timestamp } from '../../format/unixfs/write/encode.ts'
import { type Failure, failureAt } from './failure.ts'
import { type ReadResult, type ReadTask, runReadTask } from './read-task.ts'

export type Task = ListTask | StatTask | ReadTask | HashTask
export type ResultOf<T extends Task> = {
  list: ListResult
  stat: StatResult
  read: ReadResult
  hash: ReadResult
}[T['kind']]
export type Outcome = ResultOf<Task> | { failure: Failure }

export function runTask(task: Task): Outcome {
  if (task.kind === 'list') return runListTask(task)
  if (task.kind === 'hash') return runHashTask(task)
  return task.kind === 'stat' ? runStatTask(task) : runReadTask(task)
}

/** Content moves between threads and is never copied. */
export function transfersOf(message: Task | Outcome): ArrayBuffer[] {
  return 'blocks' in message && message.blocks ? [message.blocks] : []
}

/** Blocks that lie end to end. */
interface HashTask {
  kind: 'hash'
  blocks: ArrayBuffer
  lengths: number[]
}

function runHashTask({ blocks, lengths }: HashTask): ReadResult {
  const digests = new Uint8Array(lengths.length * digestLength)
  let start = 0
  lengths.forEach((length, index) => {
    writeDigest(digests, index * digestLength, new Uint8Array(blocks, start, length))
    start += length
  })
  return { digests, blocks }
}

interface ListTask {
  kind: 'list'
  paths: string[]
}

/** Each folder's names, joined by `/`: one string crosses between threads far faster than many. */
type ListResult = string[]

function runListTask({ paths }: ListTask): ListResult | { failure: Failure } {
  const listings: string[] = []
  for (const path of paths) {
    try {
      listings.push(readdirSync(path).join('/'))
    } catch (error) {
      return failureAt(path, error)
    }
  }
  return listings
}

interface StatTask {
  kind: 'stat'
  paths: string[]
  preserveMode: boolean
  preserveMtime: boolean
}

/** Arrays by the paths' order, and maps for what is rare: these cross between threads far faster than objects. */
export interface StatResult {
  modes: Uint32Array
  sizes: Float64Array
  mtimesMs: Float64Array
  ctimesMs: Float64Array
  inodes: Float64Array
  targets: Map<number, Uint8Array>
  metadata: Map<number, Uint8Array | undefined>
}

function runStatTask(task: StatTask): StatResult | { failure: Failure } {
  const { length } = task.paths
  const result: StatResult = {
    modes: new Uint32Array(length),
    sizes: new Float64Array(length),
    mtimesMs: new Float64Array(length),
    ctimesMs: new Float64Array(length),
    inodes: new Float64Array(length),
    targets: new Map(),
    metadata: new Map(),
  }
  for (let index = 0; index < length; index++) {
    const path = task.paths[index] as string
    try {
      const stats = lstatSync(path)
      result.modes[index] = stats.mode
      result.sizes[index] = stats.size
      result.mtimesMs[index] = stats.mtimeMs
      result.ctimesMs[index] = stats.ctimeMs
      result.inodes[index] = stats.ino
      if (stats.isSymbolicLink()) result.targets.set(index, new Uint8Array(readlinkSync(path, 'buffer')))
      if (task.preserveMode || task.preserveMtime) result.metadata.set(index, metadataOf(path, stats, task))
    } catch (error) {
      return failureAt(path, error)
    }
  }
  return result
}

function metadataOf(path: string, stats: Stats, task: StatTask): Uint8Array | undefined {
  const mode = task.preserveMode && !stats.isSymbolicLink() ? stats.mode : undefined
  const fields = encodeMetadata(mode, task.preserveMtime ? mtimeOf(lstatSync(path, { bigint: true })) : undefined)
  // A copy, or the whole of Buffer's pool would cross with it.
  return fields && new Uint8Array(fields)
}

function mtimeOf({ mtimeNs }: BigIntStats): Timestamp {
  const second = 1_000_000_000n
  const nanoseconds = ((mtimeNs % second) + second) % second
  return { seconds: Number((mtimeNs - nanoseconds) / second), nanoseconds: Number(nanoseconds) }
}
