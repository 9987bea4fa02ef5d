// The dag-pb and UnixFS wire formats. They are written by hand because a block's length must be known before its
// links are, and because a block is built in place, with no object for each link.

import { allocate, concat, utf8Length } from '#platform'
import { writeUtf8 } from '../../bytes.ts'

const unixfsType = { raw: 0, folder: 1, file: 2, symlink: 4, shard: 5 } as const

const tag = {
  node: { data: 0x0a, link: 0x12 },
  link: { cid: 0x0a, name: 0x12, size: 0x18 },
  unixfs: { type: 0x08, data: 0x12, fileSize: 0x18, blockSize: 0x20, hash: 0x28, fanout: 0x30, mode: 0x38, time: 0x42 },
  time: { seconds: 0x08, nanoseconds: 0x15 },
} as const

const murmur3Code = 0x22
export const shardFanout = 256
const noBytes: Uint8Array = new Uint8Array(0)

export function varintLength(value: number): number {
  let length = 1
  for (let limit = 128; value >= limit; limit *= 128) length++
  return length
}

/** Like every `write` here, it returns the offset after what it wrote. */
export function writeVarint(target: Uint8Array, offset: number, value: number): number {
  let at = offset
  let rest = value
  for (; rest >= 128; rest = Math.floor(rest / 128)) target[at++] = (rest % 128) | 128
  target[at] = rest
  return at + 1
}

function writeField(target: Uint8Array, offset: number, fieldTag: number, value: number): number {
  target[offset] = fieldTag
  return writeVarint(target, offset + 1, value)
}

function field(fieldTag: number, value: number): Uint8Array {
  const bytes = new Uint8Array(1 + varintLength(value))
  writeField(bytes, 0, fieldTag, value)
  return bytes
}

/** The length of a field that holds this many bytes. */
export function nestedLength(length: number): number {
  return 1 + varintLength(length) + length
}

/** The length of a link without its own tag and length. */
export function linkLength(cidLength: number, nameLength: number, dagSize: number): number {
  return nestedLength(cidLength) + nestedLength(nameLength) + 1 + varintLength(dagSize)
}

export function writeLink(target: Uint8Array, offset: number, cid: Uint8Array, name: string, dagSize: number): number {
  const nameLength = utf8Length(name)
  let at = writeField(target, offset, tag.node.link, linkLength(cid.length, nameLength, dagSize))
  at = writeField(target, at, tag.link.cid, cid.length)
  target.set(cid, at)
  at = writeField(target, at + cid.length, tag.link.name, nameLength)
  return writeField(target, at + writeUtf8(target, at, name), tag.link.size, dagSize)
}

export function writeData(target: Uint8Array, offset: number, data: Uint8Array): void {
  target.set(data, writeField(target, offset, tag.node.data, data.length))
}

export function folderData(metadata: Uint8Array = noBytes): Uint8Array {
  return concat([field(tag.unixfs.type, unixfsType.folder), metadata])
}

export function shardData(bitfield: Uint8Array, metadata: Uint8Array = noBytes): Uint8Array {
  const { type, data, hash, fanout } = tag.unixfs
  const head = [field(type, unixfsType.shard), field(data, bitfield.length), bitfield]
  return concat([...head, field(hash, murmur3Code), field(fanout, shardFanout), metadata])
}

export function symlinkData(target: Uint8Array, metadata: Uint8Array = noBytes): Uint8Array {
  const { type, data } = tag.unixfs
  return concat([field(type, unixfsType.symlink), field(data, target.length), target, metadata])
}

/** For a block whose links hold `sizes` bytes of a file. */
export function fileData(sizes: readonly number[], metadata: Uint8Array = noBytes): Uint8Array {
  const total = sizes.reduce((sum, size) => sum + size, 0)
  const bytes = allocate(2 + (1 + varintLength(total)) * (1 + sizes.length) + metadata.length)
  let at = writeField(bytes, writeField(bytes, 0, tag.unixfs.type, unixfsType.file), tag.unixfs.fileSize, total)
  for (const size of sizes) at = writeField(bytes, at, tag.unixfs.blockSize, size)
  bytes.set(metadata, at)
  return bytes.subarray(0, at + metadata.length)
}

export interface Timestamp {
  seconds: number
  nanoseconds: number
}

/** The fields that end a UnixFS message. */
export function encodeMetadata(mode: number | undefined, mtime: Timestamp | undefined): Uint8Array | undefined {
  const fields = mode !== undefined && mode & 0o7777 ? [field(tag.unixfs.mode, mode & 0o7777)] : []
  if (mtime) {
    const time: number[] = [tag.time.seconds]
    // A time before 1970 is a 64-bit two's complement.
    let rest = BigInt.asUintN(64, BigInt(mtime.seconds))
    for (; rest >= 128n; rest >>= 7n) time.push(Number(rest & 127n) | 128)
    time.push(Number(rest))
    const { nanoseconds } = mtime
    if (nanoseconds > 0) time.push(tag.time.nanoseconds, ...[0, 8, 16, 24].map((bits) => (nanoseconds >> bits) & 255))
    fields.push(field(tag.unixfs.time, time.length), Uint8Array.from(time))
  }
  return fields.length > 0 ? concat(fields) : undefined
}

/** A leaf is its bare chunk, or a dag-pb block of one of two UnixFS types. */
export type LeafForm = 'raw' | 'unixfs-file' | 'unixfs-raw'

function leafDataLength(size: number, metadataLength: number): number {
  return 2 + (size > 0 ? nestedLength(size) : 0) + 1 + varintLength(size) + metadataLength
}

export function leafLength(form: LeafForm, size: number, metadata: Uint8Array = noBytes): number {
  return form === 'raw' ? size : nestedLength(leafDataLength(size, metadata.length))
}

/** How far into its leaf a chunk starts. */
export function chunkOffset(form: LeafForm, size: number, metadata: Uint8Array = noBytes): number {
  return form === 'raw' ? 0 : leafLength(form, size, metadata) - metadata.length - 1 - varintLength(size) - size
}

/** Writes the leaf that starts at `offset`, all but its chunk. */
export function writeAroundChunk(
  target: Uint8Array,
  offset: number,
  form: LeafForm,
  size: number,
  metadata: Uint8Array = noBytes,
): void {
  if (form === 'raw') return
  let at = writeField(target, offset, tag.node.data, leafDataLength(size, metadata.length))
  at = writeField(target, at, tag.unixfs.type, form === 'unixfs-file' ? unixfsType.file : unixfsType.raw)
  if (size > 0) at = writeField(target, at, tag.unixfs.data, size)
  target.set(metadata, writeField(target, at + size, tag.unixfs.fileSize, size))
}

export function encodeLeaf(form: LeafForm, chunk: Uint8Array, metadata?: Uint8Array): Uint8Array {
  if (form === 'raw') return chunk
  const block = allocate(leafLength(form, chunk.length, metadata))
  writeAroundChunk(block, 0, form, chunk.length, metadata)
  block.set(chunk, chunkOffset(form, chunk.length, metadata))
  return block
}
