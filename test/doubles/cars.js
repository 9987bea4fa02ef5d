// Small DAGs and their CARs, built without the code under test.
import { createHash } from 'node:crypto'
import * as CarBufferWriter from '@ipld/car/buffer-writer'
import * as dagPb from '@ipld/dag-pb'
import { UnixFS } from 'ipfs-unixfs'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { seededBytes } from '../support/files.js'

export function tryCid(text) {
  try {
    return CID.parse(text)
  } catch {
    return undefined
  }
}

export function makeBlock(bytes, code = 0x55, version = 1) {
  return { cid: CID.create(version, code, Digest.create(0x12, createHash('sha256').update(bytes).digest())), bytes }
}

/** Distinct CIDs of no stored content. */
export const manyCids = (count, seed = 'many') =>
  Array.from({ length: count }, (_, index) => makeBlock(Buffer.from(`${seed} ${index}`)).cid.toString())

/** A `Car` of these blocks, whose root is the first. It also has `cid` (the root as text), `bytes` and `blockList`. */
export function carOf(blockList, roots = [blockList[0].cid]) {
  const size = blockList.reduce(
    (sum, block) => sum + CarBufferWriter.blockLength(block),
    CarBufferWriter.headerLength({ roots }),
  )
  const writer = CarBufferWriter.createWriter(new ArrayBuffer(size), { roots })
  for (const block of blockList) writer.write(block)
  const bytes = Buffer.from(writer.close())
  async function* read({ start = 0, end = size } = {}) {
    for (let at = start; at < end; at += 65_536) yield bytes.subarray(at, Math.min(end, at + 65_536))
  }
  return { root: roots[0], cid: roots[0].toString(), size, blocks: blockList.length, read, bytes, blockList }
}

/** The CAR of one UnixFS file, whose bytes are `content`. With `version: 0` its root is a `Qm...`. */
export function makeCar(seed, { leaves = 3, leafSize = 10_000, version = 1 } = {}) {
  const node = (unixfs, Links = []) => makeBlock(dagPb.encode({ Data: unixfs.marshal(), Links }), dagPb.code, version)
  const chunks = Array.from({ length: leaves }, (_, index) => seededBytes(leafSize, `${seed} ${index}`))
  const blocks = chunks.map((data) => (version === 0 ? node(new UnixFS({ type: 'file', data })) : makeBlock(data)))
  const links = blocks.map(({ cid, bytes }) => ({ Hash: cid, Name: '', Tsize: bytes.length }))
  const root = node(new UnixFS({ type: 'file', blockSizes: chunks.map(() => BigInt(leafSize)) }), links)
  return { ...carOf([root, ...blocks]), content: Buffer.concat(chunks) }
}
