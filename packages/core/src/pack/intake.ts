// Content that can be read only once. For a CID it is hashed as it passes; for a CAR it must be kept until the end.
import { randomUUID } from 'node:crypto'
import { type FileHandle, open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { digestLength, writeDigest } from '../format/bytes.ts'
import { encodeLeaf } from '../format/unixfs/write/encode.ts'
import { planFile } from '../format/unixfs/write/file.ts'
import { leafFormOf } from '../format/unixfs/write/nodes.ts'
import type { Pace } from '../format/unixfs/write/pace.ts'
import type { Layout } from '../format/unixfs/write/profiles.ts'
import type { FileBytes, TreeFile, TreeLink } from '../format/unixfs/write/tree.ts'
import { buildDag, type KnownLeaves } from './build.ts'

export interface Intake {
  take(name: string, pieces: AsyncIterable<Uint8Array>, metadata: Uint8Array | undefined): Promise<TreeFile | TreeLink>
}

/** Bytes gathered from pieces. They are copied, since a source may use its buffer again. */
class Gathered {
  #buffer = Buffer.alloc(0)
  length = 0

  get bytes(): Buffer {
    return this.#buffer.subarray(0, this.length)
  }

  add(piece: Uint8Array): void {
    if (this.length + piece.length > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length + piece.length, 2 * this.#buffer.length))
      larger.set(this.bytes)
      this.#buffer = larger
    }
    this.#buffer.set(piece, this.length)
    this.length += piece.length
  }
}

/** Keeps only each file's CID. */
export function hashingIntake(layout: Layout, pace: Pace): Intake {
  const chunk = new Gathered()
  const digest = Buffer.allocUnsafe(digestLength)
  return {
    async take(name, pieces, metadata) {
      const digests = new Gathered()
      const hashChunk = (): void => {
        writeDigest(digest, 0, encodeLeaf(leafFormOf(layout), chunk.bytes))
        digests.add(digest)
        chunk.length = 0
      }
      let size = 0
      chunk.length = 0
      for await (const piece of pieces) {
        size += piece.length
        for (let at = 0; at < piece.length; ) {
          // A full chunk waits for the next byte, because a file's only chunk is encoded with its metadata.
          if (chunk.length === layout.chunkSize) hashChunk()
          const part = piece.subarray(at, at + layout.chunkSize - chunk.length)
          chunk.add(part)
          at += part.length
        }
      }
      let known: KnownLeaves | undefined
      if (digests.length > 0) {
        hashChunk()
        known = { digests: digests.bytes, indexOf: ({ offset }) => offset / layout.chunkSize }
      }
      const root = planFile({ kind: 'file', name, metadata, size, source: chunk.bytes }, layout)
      const cid = await buildDag({ root, contentSize: size }, { layout, pace, known })
      return { kind: 'link', name, cid, dagSize: root.dagSize }
    },
  }
}

const memoryBudget = 4 * 1024 * 1024
const writeSize = 1024 * 1024

/** Keeps the first few megabytes in memory, and the rest end to end in one file. */
export class Spool implements Intake {
  readonly #folder: () => string | Promise<string>
  readonly #unwritten = new Gathered()
  #disk: { path: string; file: FileHandle } | undefined
  #inMemory = 0
  /** Bytes in the file. */
  size = 0

  constructor(folder: () => string | Promise<string>) {
    this.#folder = folder
  }

  async take(name: string, pieces: AsyncIterable<Uint8Array>, metadata: Uint8Array | undefined): Promise<TreeFile> {
    const start = this.size + this.#unwritten.length
    let size = 0
    for await (const piece of pieces) {
      this.#unwritten.add(piece)
      size += piece.length
      if (this.#disk ? this.#unwritten.length >= writeSize : this.#inMemory + size > memoryBudget) await this.#write()
    }
    let source: FileBytes
    if (this.#disk) source = { path: this.#disk.path, start, mtimeMs: undefined }
    else {
      source = Buffer.from(this.#unwritten.bytes)
      this.#inMemory += size
      this.#unwritten.length = 0
    }
    return { kind: 'file', name, metadata, size, source }
  }

  /** Makes all that was taken readable. */
  async flush(): Promise<void> {
    if (this.#disk) await this.#write()
  }

  async discard(): Promise<void> {
    if (!this.#disk) return
    await this.#disk.file.close()
    await rm(this.#disk.path, { force: true })
  }

  async #write(): Promise<void> {
    if (!this.#disk) {
      const path = join(await this.#folder(), `.carpin-${randomUUID()}.spool`)
      this.#disk = { path, file: await open(path, 'wx', 0o600) }
    }
    await this.#disk.file.writeFile(this.#unwritten.bytes)
    this.size += this.#unwritten.length
    this.#unwritten.length = 0
  }
}
