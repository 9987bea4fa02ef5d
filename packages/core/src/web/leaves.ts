// Reads the leaves of Blobs and bytes, for the two passes of packing.

import { digestLength, writeDigest } from '../format/bytes.ts'
import { batchBytes } from '../format/unixfs/write/batches.ts'
import type { LeafCrew } from '../format/unixfs/write/build.ts'
import { chunkOffset, type LeafForm, writeAroundChunk } from '../format/unixfs/write/encode.ts'
import type { Leaf } from '../format/unixfs/write/nodes.ts'
import type { OutlineCrew } from '../format/unixfs/write/outline.ts'
import type { Lent, TreeFile } from '../format/unixfs/write/tree.ts'
import { CarpinError } from '../util/errors.ts'
import type { Checksums } from './checksums.ts'

/** Less than this is hashed sooner than WebCrypto answers. */
const fewBytes = 2048

/** A browser refuses to read a file that has changed or gone since it was chosen, and does not say which. */
export function changedError({ name }: TreeFile, cause?: unknown): CarpinError {
  return new CarpinError('input_changed', `${name || 'The content'} has changed, or can no longer be read`, {
    hint: 'Choose it again when nothing is writing to it.',
    cause,
  })
}

/** Undefined in a browser whose Blobs cannot read into a buffer. */
function readerFrom(blob: Blob, offset: number): ReadableStreamBYOBReader | undefined {
  try {
    return blob.slice(offset).stream().getReader({ mode: 'byob' })
  } catch {
    return undefined
  }
}

/** In Chromium, such a stream now and then stops for good, with no error. */
const stallMs = 300

function unlessStalled<T>(read: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, stallMs, undefined)
    read.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

async function chunkOf({ file, offset, size }: Leaf): Promise<Uint8Array> {
  const { content } = file.source as Lent
  if (!(content instanceof Blob)) return content.subarray(offset, offset + size)
  // A slice is one more call to the browser's own process.
  const part = size === file.size ? content : content.slice(offset, offset + size)
  return new Uint8Array(await part.arrayBuffer())
}

/**
 * Reads one batch at a time, into one buffer. A large Blob is read through one stream, which the browser fills while we
 * hash: a slice for each leaf takes several times as long, and leaves as much garbage as the content is large.
 */
class BatchReader {
  buffer = new ArrayBuffer(0)
  #open: { file: TreeFile; offset: number; reader: ReadableStreamBYOBReader | undefined } | undefined

  /** The blocks, which lie end to end in the buffer until the next read. */
  async read(leaves: Leaf[], form: LeafForm, bySlices = false): Promise<Uint8Array[]> {
    const room = leaves.reduce((sum, { dagSize }) => sum + dagSize, 0)
    if (this.buffer.byteLength < room) this.buffer = new ArrayBuffer(room)
    const starts = [0]
    // Small files are read side by side. A failure is met in its turn.
    const early = leaves.map((leaf) => (bySlices || leaf.file.size <= batchBytes ? chunkOf(leaf) : undefined))
    for (const chunk of early) chunk?.catch(() => {})
    for (const [index, leaf] of leaves.entries()) {
      const { file, size, metadata } = leaf
      const start = starts[index] as number
      const got = await this.#readChunk(leaf, start + chunkOffset(form, size, metadata), early[index]).catch(
        (cause) => {
          throw changedError(file, cause)
        },
      )
      if (got === undefined) {
        // The stream has kept the buffer, and with it the batch so far.
        this.close()
        this.buffer = new ArrayBuffer(0)
        return this.read(leaves, form, true)
      }
      if (got !== size) throw changedError(file)
      writeAroundChunk(new Uint8Array(this.buffer), start, form, size, metadata)
      starts.push(start + leaf.dagSize)
    }
    return leaves.map(({ dagSize }, index) => new Uint8Array(this.buffer, starts[index], dagSize))
  }

  close(): void {
    this.#open?.reader?.cancel().catch(() => {})
    this.#open = undefined
  }

  /** Gives how many bytes there were, or undefined if the stream has stalled. */
  async #readChunk(leaf: Leaf, at: number, early: Promise<Uint8Array> | undefined): Promise<number | undefined> {
    const reader = early ? undefined : this.#readerAt(leaf)
    if (!reader) {
      const chunk = await (early ?? chunkOf(leaf))
      new Uint8Array(this.buffer).set(chunk, at)
      return chunk.length
    }
    let got = 0
    while (got < leaf.size) {
      const result = await unlessStalled(reader.read(new Uint8Array(this.buffer, at + got, leaf.size - got)))
      if (!result) return undefined
      const { done, value } = result
      if (done) break
      // Each read takes the buffer away, and gives it back as a new one.
      this.buffer = value.buffer
      got += value.length
    }
    return got
  }

  #readerAt({ file, offset, size }: Leaf): ReadableStreamBYOBReader | undefined {
    const { content } = file.source as Lent
    if (this.#open?.file !== file || this.#open.offset !== offset) {
      this.close()
      this.#open = { file, offset, reader: content instanceof Blob ? readerFrom(content, offset) : undefined }
    }
    this.#open.offset += size
    return this.#open.reader
  }
}

async function hashInto(digests: Uint8Array, offset: number, block: Uint8Array): Promise<void> {
  // A page that came over plain HTTP has no `subtle`.
  const subtle = globalThis.crypto?.subtle
  if (!subtle || block.length < fewBytes) return writeDigest(digests, offset, block)
  digests.set(new Uint8Array(await subtle.digest('SHA-256', block as BufferSource)), offset)
}

/** The first pass. It gives no blocks. */
export function hashingCrew(checksums: Checksums | undefined): LeafCrew & { close(): void } {
  const reader = new BatchReader()
  return {
    ahead: 1,
    async readLeaves(leaves, form) {
      const blocks = await reader.read(leaves, form)
      const digests = new Uint8Array(leaves.length * digestLength)
      const hashing = blocks.map((block, index) => hashInto(digests, index * digestLength, block))
      for (const [index, leaf] of leaves.entries()) checksums?.note(leaf, blocks[index] as Uint8Array)
      await Promise.all(hashing)
      return { digests, blocks: undefined }
    },
    close: () => reader.close(),
  }
}

/** The second pass. */
export function checkingCrew(checksums: Checksums): OutlineCrew {
  const reader = new BatchReader()
  return {
    ahead: 1,
    async readLeaves(leaves, form) {
      const blocks = await reader.read(leaves, form)
      const changed = leaves.find((leaf, index) => !checksums.matches(leaf, blocks[index] as Uint8Array))
      if (changed) throw changedError(changed.file)
      return { blocks: reader.buffer }
    },
    close: () => reader.close(),
  }
}
