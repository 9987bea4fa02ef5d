import * as dagCbor from '@ipld/dag-cbor'
import { varint } from 'multiformats'
import type { CID } from 'multiformats/cid'
import { allocate } from '#platform'

function withLength(length: number, bytes: Uint8Array): Uint8Array {
  const start = varint.encodingLength(length)
  const encoded = allocate(start + bytes.length)
  varint.encodeTo(length, encoded)
  encoded.set(bytes, start)
  return encoded
}

/** The start of a CARv1. */
export function encodeHeader(...roots: CID[]): Uint8Array {
  const header = dagCbor.encode({ roots, version: 1 })
  return withLength(header.length, header)
}

/** What comes before a block's bytes in a CAR: the section's length and the CID. */
export function encodeSectionHead(cid: CID, blockLength: number): Uint8Array {
  return withLength(cid.bytes.length + blockLength, cid.bytes)
}

/** The room that a block takes in a CAR. */
export function sectionLength(cid: CID, blockLength: number): number {
  const length = cid.bytes.length + blockLength
  return varint.encodingLength(length) + length
}
