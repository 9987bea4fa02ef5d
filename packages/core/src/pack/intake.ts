// Content that can be read only once. For a CID it is hashed as it passes; for a CAR it must be kept until the end.

import { digestLength, writeDigest } from '../format/bytes.ts'
import { encodeLeaf } from '../format/unixfs/write/encode.ts'
import { planFile } from '../format/unixfs/write/file.ts'
import { leafFormOf } from '../format/unixfs/write/nodes.ts'
import type { Pace } from '../format/unixfs/write/pace.ts'
import type { Layout } from '../format/unixfs/write/profiles.ts'
import type { TreeFile, TreeLink } from '../format/unixfs/write/tree.ts'
import type { Spool } from '../util/spool.ts'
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

/** Keeps each file's bytes: in memory while the spool allows, and then end to end in its file. */
export function spoolingIntake(spool: Spool): Intake {
  return {
    async take(name, pieces, metadata) {
      const start = spool.size
      for await (const piece of pieces) await spool.copy(piece)
      const size = spool.size - start
      const source = spool.path ? { path: spool.path, start, mtimeMs: undefined } : spool.take()
      return { kind: 'file', name, metadata, size, source }
    },
  }
}
