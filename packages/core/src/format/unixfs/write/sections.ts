// The bytes of a CAR around blocks whose CIDs are only bytes, with no CBOR encoder to load.

import { concat } from '#platform'
import { writeLatin1 } from '../../bytes.ts'
import { varintLength, writeVarint } from './encode.ts'

const latin1 = (text: string): Uint8Array => writeLatin1(new Uint8Array(text.length), 0, text)

export function sectionLength(cidLength: number, blockLength: number): number {
  return varintLength(cidLength + blockLength) + cidLength + blockLength
}

export function writeSection(target: Uint8Array, offset: number, cid: Uint8Array, block: Uint8Array): void {
  const cidStart = writeVarint(target, offset, cid.length + block.length)
  target.set(cid, cidStart)
  target.set(block, cidStart + cid.length)
}

/** The dag-cbor of `{ roots: [root], version: 1 }`, after its length. */
export function headerOf(root: Uint8Array): Uint8Array {
  const before = latin1('\0\xa2\x65roots\x81\xd8\x2a\x58')
  const header = concat([before, Uint8Array.of(root.length + 1, 0), root, latin1('\x67version\x01')])
  header[0] = header.length - 1
  return header
}
