// Reads and hashes the leaves of Blobs and bytes, with the browser's own SHA-256 where the page has it.

import { digestLength, writeDigest } from '../format/bytes.ts'
import type { LeafCrew } from '../format/unixfs/write/build.ts'
import { chunkOffset, encodeLeaf, writeAroundChunk } from '../format/unixfs/write/encode.ts'
import type { Leaf } from '../format/unixfs/write/nodes.ts'
import type { Lent, TreeFile } from '../format/unixfs/write/tree.ts'
import { CarpinError } from '../util/errors.ts'

/** Less than this is hashed sooner than WebCrypto answers. */
const fewBytes = 2048

export function changedError({ name }: TreeFile, cause?: unknown): CarpinError {
  return new CarpinError('input_changed', `${name || 'The content'} changed while it was read`, {
    hint: 'Choose it again when nothing is writing to it.',
    cause,
  })
}

async function chunkOf({ file, offset, size }: Leaf): Promise<Uint8Array> {
  const { content } = file.source as Lent
  const chunk =
    content instanceof Uint8Array
      ? content.subarray(offset, offset + size)
      : new Uint8Array(
          await content
            .slice(offset, offset + size)
            .arrayBuffer()
            .catch((cause) => {
              throw changedError(file, cause)
            }),
        )
  if (chunk.length !== size) throw changedError(file)
  return chunk
}

async function hashInto(digests: Uint8Array, offset: number, block: Uint8Array): Promise<void> {
  // A page that came over plain HTTP has no `subtle`.
  const subtle = globalThis.crypto?.subtle
  if (!subtle || block.length < fewBytes) return writeDigest(digests, offset, block)
  digests.set(new Uint8Array(await subtle.digest('SHA-256', block as BufferSource)), offset)
}

export const pageCrew: LeafCrew = {
  ahead: 4,
  async readLeaves(leaves, form, keep) {
    const digests = new Uint8Array(leaves.length * digestLength)
    const room = leaves.reduce((sum, { dagSize }) => sum + dagSize, 0)
    const blocks = keep && (keep.buffer && keep.buffer.byteLength >= room ? keep.buffer : new ArrayBuffer(room))
    let end = 0
    const read = async (leaf: Leaf, index: number): Promise<void> => {
      const kept = blocks && new Uint8Array(blocks, end, leaf.dagSize)
      end += leaf.dagSize
      const chunk = await chunkOf(leaf)
      if (kept) {
        writeAroundChunk(kept, 0, form, leaf.size, leaf.metadata)
        kept.set(chunk, chunkOffset(form, leaf.size, leaf.metadata))
      }
      await hashInto(digests, index * digestLength, kept ?? encodeLeaf(form, chunk, leaf.metadata))
    }
    await Promise.all(leaves.map(read))
    return { digests, blocks }
  },
}
