import { type BigIntStats, lstatSync, readlinkSync, type Stats } from 'node:fs'
import { encodeMetadata, type Timestamp } from '../../format/unixfs/write/encode.ts'
import { type Failure, failureAt } from './failure.ts'

export interface StatJob {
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
  targets: Map<number, Uint8Array>
  metadata: Map<number, Uint8Array | undefined>
}

export function runStatJob(job: StatJob): StatResult | { failure: Failure } {
  const { length } = job.paths
  const result: StatResult = {
    modes: new Uint32Array(length),
    sizes: new Float64Array(length),
    mtimesMs: new Float64Array(length),
    targets: new Map(),
    metadata: new Map(),
  }
  for (let index = 0; index < length; index++) {
    const path = job.paths[index] as string
    try {
      const stats = lstatSync(path)
      result.modes[index] = stats.mode
      result.sizes[index] = stats.size
      result.mtimesMs[index] = stats.mtimeMs
      if (stats.isSymbolicLink()) result.targets.set(index, new Uint8Array(readlinkSync(path, 'buffer')))
      if (job.preserveMode || job.preserveMtime) result.metadata.set(index, metadataOf(path, stats, job))
    } catch (error) {
      return failureAt(path, error)
    }
  }
  return result
}

function metadataOf(path: string, stats: Stats, job: StatJob): Uint8Array | undefined {
  const mode = job.preserveMode && !stats.isSymbolicLink() ? stats.mode : undefined
  const fields = encodeMetadata(mode, job.preserveMtime ? mtimeOf(lstatSync(path, { bigint: true })) : undefined)
  // A copy, or the whole of Buffer's pool would cross with it.
  return fields && new Uint8Array(fields)
}

function mtimeOf({ mtimeNs }: BigIntStats): Timestamp {
  const second = 1_000_000_000n
  const nanoseconds = ((mtimeNs % second) + second) % second
  return { seconds: Number((mtimeNs - nanoseconds) / second), nanoseconds: Number(nanoseconds) }
}
