import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs'
import { chunkOffset, type LeafForm, leafLength, writeAroundChunk } from '../../format/unixfs/write/encode.ts'
import type { Leaf } from '../../format/unixfs/write/nodes.ts'
import { digestLength, writeDigest } from '../../format/unixfs/write/sha256.ts'
import type { DiskSource } from '../../format/unixfs/write/tree.ts'
import { changedCode, type Failure, failureAt } from './failure.ts'

/** Chunks to read and hash. The arrays have one item for each chunk. */
export interface ReadJob {
  kind: 'read'
  paths: string[]
  positions: Float64Array
  sizes: Uint32Array
  /** The whole file's size and time when first seen. A size of -1 asks for no check. */
  fileSizes: Float64Array
  mtimesMs: Float64Array
  metadata: Map<number, Uint8Array>
  /** Each chunk is hashed in each of these forms. */
  forms: LeafForm[]
  /** Where to leave the blocks, end to end, if they are wanted. Then there is one form. */
  blocks: ArrayBuffer | undefined
}

export interface ReadResult {
  /** By chunk, then by form. */
  digests: Uint8Array
  blocks: ArrayBuffer | undefined
}

/** More than a leaf ever adds on either side of its chunk. */
const margin = 64
const bufferStep = 1024 * 1024

/** With `keep`, the job returns the blocks too, in `keep.buffer` if that is large enough. */
export function readJobFor(leaves: Leaf[], forms: LeafForm[], keep?: { buffer: ArrayBuffer | undefined }): ReadJob {
  const { length } = leaves
  const job: ReadJob = {
    kind: 'read',
    paths: [],
    positions: new Float64Array(length),
    sizes: new Uint32Array(length),
    fileSizes: new Float64Array(length),
    mtimesMs: new Float64Array(length),
    metadata: new Map(),
    forms,
    blocks: keep?.buffer,
  }
  let room = margin
  leaves.forEach(({ file, offset, size, metadata, dagSize }, index) => {
    const { path, start, mtimeMs } = file.source as DiskSource
    job.paths.push(path)
    job.positions[index] = start + offset
    job.sizes[index] = size
    job.fileSizes[index] = mtimeMs === undefined ? -1 : file.size
    job.mtimesMs[index] = mtimeMs ?? 0
    if (metadata) job.metadata.set(index, metadata)
    room += dagSize
  })
  if (keep && room > (job.blocks?.byteLength ?? 0)) {
    job.blocks = new ArrayBuffer(room < bufferStep ? room : Math.ceil(room / bufferStep) * bufferStep)
  }
  return job
}

// A file that has turned into a FIFO since it was listed must not hang the open, nor a new symlink be followed.
const openFlags = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0)
let scratch = new Uint8Array(0)

export function runReadJob(job: ReadJob): ReadResult | { failure: Failure } {
  const { paths, forms, blocks } = job
  const digests = Buffer.allocUnsafeSlow(paths.length * forms.length * digestLength)
  const target = blocks ? new Uint8Array(blocks) : scratchFor(job)
  let blockStart = 0
  let fd: number | undefined
  let index = 0
  try {
    for (; index < paths.length; index++) {
      const size = job.sizes[index] as number
      const metadata = job.metadata.get(index)
      const chunkStart = blocks ? blockStart + chunkOffset(forms[0] as LeafForm, size, metadata) : margin
      fd ??= openSync(paths[index] as string, openFlags)
      readChunk(fd, job, index, target, chunkStart)
      if (paths[index + 1] !== paths[index]) {
        checkUnchanged(fd, job, index)
        closeSync(fd)
        fd = undefined
      }
      for (let formIndex = 0; formIndex < forms.length; formIndex++) {
        const form = forms[formIndex] as LeafForm
        const start = chunkStart - chunkOffset(form, size, metadata)
        blockStart = start + leafLength(form, size, metadata)
        writeAroundChunk(target, start, form, size, metadata)
        writeDigest(digests, (index * forms.length + formIndex) * digestLength, target.subarray(start, blockStart))
      }
    }
    return { digests, blocks }
  } catch (error) {
    if (fd !== undefined) closeSync(fd)
    return failureAt(paths[index] as string, error)
  }
}

function scratchFor({ sizes }: ReadJob): Uint8Array {
  const room = sizes.reduce((most, size) => Math.max(most, size), 0) + 2 * margin
  if (scratch.length < room) scratch = new Uint8Array(room)
  return scratch
}

function readChunk(fd: number, job: ReadJob, index: number, target: Uint8Array, start: number): void {
  const size = job.sizes[index] as number
  const position = job.positions[index] as number
  // Asking for a byte past the end shows, for nothing, whether the file has grown.
  const wanted = position + size === job.fileSizes[index] ? size + 1 : size
  let done = 0
  let got: number
  do {
    got = readSync(fd, target, start + done, wanted - done, position + done)
    done += got
  } while (got > 0 && done < size)
  if (done !== size) throw changed()
}

/** A file of one chunk is taken in a single read. A longer one could come out part old and part new. */
function checkUnchanged(fd: number, job: ReadJob, index: number): void {
  const fileSize = job.fileSizes[index] as number
  if (fileSize <= (job.sizes[index] as number)) return
  const { size, mtimeMs } = fstatSync(fd)
  if (size !== fileSize || mtimeMs !== job.mtimesMs[index]) throw changed()
}

function changed(): Error {
  return Object.assign(new Error('changed'), { code: changedCode })
}
