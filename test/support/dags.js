// Small DAGs and CARs built block by block, with the reference libraries rather than carpin's own code.
import { createHash } from 'node:crypto'
import * as CarBufferWriter from '@ipld/car/buffer-writer'
import * as dagPb from '@ipld/dag-pb'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'

export function blockOf(content, codec = 0x55) {
  const bytes = Buffer.from(content)
  return { cid: CID.createV1(codec, Digest.create(0x12, createHash('sha256').update(bytes).digest())), bytes }
}

/** A UnixFS folder block that links to `{ name: block }`. */
export function folderOf(entries) {
  const Links = Object.entries(entries).map(([Name, { cid, bytes }]) => ({ Name, Hash: cid, Tsize: bytes.length }))
  return blockOf(dagPb.encode(dagPb.prepare({ Data: Uint8Array.of(8, 1), Links })), dagPb.code)
}

/** A CARv1 of exactly these blocks, in this order. */
export function carOf(roots, blocks) {
  const size = blocks.reduce((sum, block) => sum + CarBufferWriter.blockLength(block), 0)
  const writer = CarBufferWriter.createWriter(new ArrayBuffer(CarBufferWriter.headerLength({ roots }) + size), {
    roots,
  })
  for (const block of blocks) writer.write(block)
  return Buffer.from(writer.close())
}

/** Wraps a CARv1 as a CARv2, with padding before it and filler where an index would be. */
export function carV2Of(car, padding = 13) {
  const header = Buffer.alloc(40 + padding)
  header.writeBigUInt64LE(BigInt(51 + padding), 16)
  header.writeBigUInt64LE(BigInt(car.length), 24)
  return Buffer.concat([Buffer.from('0aa16776657273696f6e02', 'hex'), header, car, Buffer.alloc(30, 0xff)])
}

/** Finds these blocks by multihash. */
export function loaderOf(blocks) {
  const key = (cid) => Buffer.from(cid.multihash.bytes).toString('hex')
  const byHash = new Map(blocks.map(({ cid, bytes }) => [key(cid), bytes]))
  return (cid) => byHash.get(key(cid))
}

export async function* chunksOf(bytes, size = 65_536) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
}
