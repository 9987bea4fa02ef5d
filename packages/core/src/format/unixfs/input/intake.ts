// Content that can be read only once. For a CID it is hashed as it passes; for a CAR it must be kept until the end.

import { digestLength, writeDigest } from '../../bytes.ts'
import { withRoom } from '../../car/packed-set.ts'
import { type BlockSink, leafCidOf } from '../write/assembler.ts'
import { buildDag } from '../write/build.ts'
import { encodeLeaf } from '../write/encode.ts'
import { type Leaf, leafFormOf, planFile } from '../write/nodes.ts'
import type { Pace } from '../write/pace.ts'
import type { Layout } from '../write/profiles.ts'
import type { TreeFile, TreeLink } from '../write/tree.ts'

export interface Intake {
  /** A file that points to the content, if that can be read later and needs no taking. */
  refer?(name: string, content: unknown, metadata: Uint8Array | undefined): TreeFile | undefined
  take(name: string, pieces: AsyncIterable<Uint8Array>, metadata: Uint8Array | undefined): Promise<TreeFile | TreeLink>
}

/** Keeps only each file's CID. A sink gets its leaves as they pass, under CIDv1s, and then the blocks above them. */
export function hashingIntake(layout: Layout, pace: Pace, sink?: BlockSink): Intake {
  // Pieces are copied into this, since a source may use its buffer again.
  let chunk = new Uint8Array(0)
  return {
    async take(name, pieces, metadata) {
      let digests = new Uint8Array(0)
      let hashed = 0
      let filled = 0
      let size = 0
      const endLeaf = async (): Promise<void> => {
        const block = encodeLeaf(leafFormOf(layout), chunk.subarray(0, filled))
        digests = withRoom(digests, hashed + digestLength)
        writeDigest(digests, hashed, block)
        sink?.append(leafCidOf(layout, digests.subarray(hashed, hashed + digestLength)), block)
        hashed += digestLength
        filled = 0
        await sink?.drain()
      }
      for await (const piece of pieces) {
        size += piece.length
        for (let at = 0; at < piece.length; ) {
          // A full chunk waits for the next byte, because a file's only chunk is encoded with its metadata.
          if (filled === layout.chunkSize) await endLeaf()
          const part = piece.subarray(at, at + layout.chunkSize - filled)
          chunk = withRoom(chunk, filled + part.length)
          chunk.set(part, filled)
          filled += part.length
          at += part.length
        }
      }
      if (hashed > 0) await endLeaf()
      const known = hashed > 0 ? { digests, indexOf: ({ offset }: Leaf) => offset / layout.chunkSize } : undefined
      const root = planFile({ kind: 'file', name, metadata, size, source: chunk.subarray(0, filled) }, layout)
      const cid = await buildDag({ root, contentSize: size }, { layout, pace, sink, known })
      return { kind: 'link', name, cid, dagSize: root.dagSize }
    },
  }
}
