import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs'
import { digestLength, writeDigest } from '../../format/bytes.ts'
import { chunkOffset, type LeafForm, leafLength, writeAroundChunk } from '../../format/unixfs/write/encode.ts'
import type { Leaf } from '../../format/unixfs/write/nodes.ts'
import type { OnDisk } from '../../format/unixfs/write/tree.ts'
import { changedCode, type Failure, failureAt } from './failure.ts'

/** Chunks to read and hash. The arrays have one item for each chunk. */
export interface ReadTask {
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

/** With `keep`, the task returns the blocks too, in `keep.buffer` if that is large enough. */
export function readTaskFor(leaves: Leaf[], forms: LeafForm[], keep?: { buffer: ArrayBuffer | undefined }): ReadTask {
  const { length } = leaves
  const task: ReadTask = {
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
    const { path, start, mtimeMs } = file.source as OnDisk
    task.paths.push(path)
    task.positions[index] = start + offset
    task.sizes[index] = size
    task.fileSizes[index] = mtimeMs === undefined ? -1 : file.size
    task.mtimesMs[index] = mtimeMs ?? 0
    if (metadata) task.metadata.set(index, metadata)
    room += dagSize
  })
  if (keep && room > (task.blocks?.byteLength ?? 0)) {
    task.blocks = new ArrayBuffer(room < bufferStep ? room : Math.ceil(room / bufferStep) * bufferStep)
  }
  return task
}

// A file that has turned into a FIFO since it was listed must not hang the open, nor a new symlink be followed.
const openFlags = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0)
let scratch = new Uint8Array(0)

export function runReadTask(task: ReadTask): ReadResult | { failure: Failure } {
  const { paths, forms, blocks } = task
  const digests = Buffer.allocUnsafeSlow(paths.length * forms.length * digestLength)
  const target = blocks ? new Uint8Array(blocks) : scratchFor(task)
  let blockStart = 0
  let fd: number | undefined
  let index = 0
  try {
    for (; index < paths.length; index++) {
      const size = task.sizes[index] as number
      const metadata = task.metadata.get(index)
      const chunkStart = blocks ? blockStart + chunkOffset(forms[0] as LeafForm, size, metadata) : margin
      fd ??= openSync(paths[index] as string, openFlags)
      readChunk(fd, task, index, target, chunkStart)
      if (paths[index + 1] !== paths[index]) {
        checkUnchanged(fd, task, index)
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

function scratchFor({ sizes }: ReadTask): Uint8Array {
  const room = sizes.reduce((most, size) => Math.max(most, size), 0) + 2 * margin
  if (scratch.length < room) scratch = new Uint8Array(room)
  return scratch
}

function readChunk(fd: number, task: ReadTask, index: number, target: Uint8Array, start: number): void {
  const size = task.sizes[index] as number
  const position = task.positions[index] as number
  // Asking for a byte past the end shows, for nothing, whether the file has grown.
  const wanted = position + size === task.fileSizes[index] ? size + 1 : size
  let done = 0
  let got: number
  do {
    got = readSync(fd, target, start + done, wanted - done, position + done)
    done += got
  } while (got > 0 && done < size)
  if (done !== size) throw changed()
}

/** A file of one chunk is taken in a single read. A longer one could come out part old and part new. */
function checkUnchanged(fd: number, task: ReadTask, index: number): void {
  const fileSize = task.fileSizes[index] as number
  if (fileSize <= (task.sizes[index] as number)) return
  const { size, mtimeMs } = fstatSync(fd)
  if (size !== fileSize || mtimeMs !== task.mtimesMs[index]) throw changed()
}

function changed(): Error {
  return Object.assign(new Error('changed'), { code: changedCode })
}
