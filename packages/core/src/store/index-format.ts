// The index file, as docs/formats.md fixes it.
import { createHash } from 'node:crypto'
import { varint } from 'multiformats'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { invalidCar } from '../format/car/frames.ts'
import { withRoom } from '../format/car/packed-set.ts'
import type { OutlinedSection } from '../format/car/types.ts'
import { CarpinError } from '../util/errors.ts'
import type { CarHead } from './scan.ts'
import type { ListedBlock } from './store.ts'

const magic = 'carpinix'
const formatVersion = 1
const fixedHeaderLength = 36
export const checksumLength = 8
export const entriesPerPage = 1024
/** What follows the digest in an entry. */
const fieldsLength = 20

export interface IndexHeader extends CarHead {
  /** Sections in the CAR, and those of them that are listed: all but identity blocks. */
  blocks: number
  entries: number
  entryLength: number
  headerLength: number
}

export const damagedIndex = (name: string): CarpinError =>
  new CarpinError('invalid_input', `The block index ${name} is damaged`, { hint: 'Pin the content again to renew it.' })

/** `part` is 0 for the header and counts pages from 1, so that pages cannot change places. */
export function checksum(bytes: Uint8Array, part: number): Buffer {
  return createHash('sha256').update(`${part}:`).update(bytes).digest().subarray(0, checksumLength)
}

export function decodeIndexHeader(bytes: Buffer, fileSize: number, name: string): IndexHeader {
  if (bytes.length < fixedHeaderLength || bytes.toString('latin1', 0, 8) !== magic) throw damagedIndex(name)
  const version = bytes.readUInt16BE(8)
  if (version > formatVersion) {
    throw new CarpinError('newer_format', `The block index ${name} has format ${version}, from a newer carpin`, {
      hint: 'Upgrade carpin.',
    })
  }
  const rootEnd = fixedHeaderLength + bytes.readUInt16BE(34)
  const headerLength = rootEnd + checksumLength
  const [entryLength, entries] = [bytes.readUInt8(10) + fieldsLength, bytes.readUInt32BE(12)]
  const size = headerLength + entries * entryLength + Math.ceil(entries / entriesPerPage) * checksumLength
  if (size !== fileSize || !checksum(bytes.subarray(0, rootEnd), 0).equals(bytes.subarray(rootEnd, headerLength))) {
    throw damagedIndex(name)
  }
  const root = CID.decode(new Uint8Array(bytes.subarray(fixedHeaderLength, rootEnd)))
  return {
    root: bytes.readUInt8(11) === 0 ? root.toV0() : root,
    entries,
    blocks: bytes.readUIntBE(16, 6),
    bodyLength: bytes.readUIntBE(22, 6),
    rootLength: bytes.readUIntBE(28, 6),
    entryLength,
    headerLength,
  }
}

function encodeIndexHeader(head: CarHead, digestWidth: number, entries: number, blocks: number): Buffer {
  const root = head.root.toV1().bytes
  const bytes = Buffer.concat([Buffer.alloc(fixedHeaderLength), root])
  bytes.write(magic, 'latin1')
  bytes.writeUInt16BE(formatVersion, 8)
  bytes.writeUInt8(digestWidth, 10)
  bytes.writeUInt8(head.root.version, 11)
  bytes.writeUInt32BE(entries, 12)
  bytes.writeUIntBE(blocks, 16, 6)
  bytes.writeUIntBE(head.bodyLength, 22, 6)
  bytes.writeUIntBE(head.rootLength, 28, 6)
  bytes.writeUInt16BE(root.length, 34)
  return Buffer.concat([bytes, checksum(bytes, 0)])
}

export type Place = Omit<ListedBlock, 'cid'>

/** Where the block of the entry that ends at `end` lies in the CAR's body. */
export function entryPlace(page: Buffer, end: number): Place {
  return { offset: page.readUIntBE(end - 10, 6), length: page.readUInt32BE(end - 4) }
}

/** The same, with the length and the CID that come before the block. */
export function entrySection(page: Buffer, end: number): Place {
  const { offset, length } = entryPlace(page, end)
  const multihash = varint.encodingLength(page.readUInt32BE(end - 19)) + 1 + (page[end - 20] as number)
  const cid = page[end - 15] === 0 ? multihash : 1 + varint.encodingLength(page.readUInt32BE(end - 14)) + multihash
  const head = varint.encodingLength(cid + length) + cid
  return { offset: offset - head, length: head + length }
}

/** Each entry is given by its page, start and length. A loop is several times faster than a call for so few bytes. */
export function sameEntryCid(
  a: Buffer,
  atA: number,
  lengthA: number,
  b: Buffer,
  atB: number,
  lengthB: number,
): boolean {
  const [fieldsA, fieldsB] = [atA + lengthA - fieldsLength, atB + lengthB - fieldsLength]
  for (let n = 0; n < 10; n++) if (a[fieldsA + n] !== b[fieldsB + n]) return false
  for (let n = 0; n < (a[fieldsA] as number); n++) if (a[atA + n] !== b[atB + n]) return false
  return true
}

export function entryHasHash(page: Buffer, start: number, end: number, { code, digest }: CID['multihash']): boolean {
  if (page[end - 20] !== digest.length || page.readUInt32BE(end - 19) !== code) return false
  return page.compare(digest, 0, digest.length, start, start + digest.length) === 0
}

export function entryCid(page: Buffer, start: number, end: number): CID {
  const digest = new Uint8Array(page.subarray(start, start + page.readUInt8(end - 20)))
  const multihash = Digest.create(page.readUInt32BE(end - 19), digest)
  return CID.create(page[end - 15] === 0 ? 0 : 1, page.readUInt32BE(end - 14), multihash)
}

/** Goes through a CAR's sections in order. It may be called twice. */
type EachSection = (onSection: (section: OutlinedSection) => void) => Promise<void>

export async function buildIndex(head: CarHead, eachSection: EachSection): Promise<Buffer> {
  const { entries, count, blocks, length } = await collectEntries(eachSection, 32).catch((error) => {
    if (error !== tooNarrow) throw error
    return collectEntries(eachSection, 64)
  })
  // A native sort of plain numbers: each holds a digest's first four bytes, and below them the entry's number.
  const order = new BigUint64Array(count)
  for (let n = 0; n < count; n++) order[n] = (BigInt(entries.readUInt32BE(n * length)) << 32n) | BigInt(n)
  order.sort()

  const header = encodeIndexHeader(head, length - fieldsLength, count, blocks)
  const pages = Math.ceil(count / entriesPerPage)
  const index = Buffer.allocUnsafe(header.length + count * length + pages * checksumLength)
  let at = header.copy(index)
  for (let page = 0; page < pages; page++) {
    const start = at
    for (const key of order.subarray(page * entriesPerPage, (page + 1) * entriesPerPage)) {
      const from = Number(key & 0xffffffffn) * length
      at += entries.copy(index, at, from, from + length)
    }
    at += checksum(index.subarray(start, at), page + 1).copy(index, at)
  }
  return index
}

const tooNarrow = Symbol('A digest is longer than its room')

async function collectEntries(
  eachSection: EachSection,
  digestWidth: number,
): Promise<{ entries: Buffer; count: number; blocks: number; length: number }> {
  const length = digestWidth + fieldsLength
  let entries = Buffer.alloc(0)
  let [count, blocks] = [0, 0]
  await eachSection((section) => {
    blocks++
    if (section.digest.length === 0) return
    if (section.digest.length > digestWidth) throw tooNarrow
    if (Math.max(section.hashCode, section.codec, section.length) >= 2 ** 32) throw invalidCar('a CID is out of range')
    const end = ++count * length
    if (end > entries.length) entries = Buffer.from(withRoom(new Uint8Array(entries.buffer), end).buffer)
    entries.set(section.digest, end - length)
    entries.writeUInt8(section.digest.length, end - 20)
    entries.writeUInt32BE(section.hashCode, end - 19)
    entries.writeUInt8(section.version, end - 15)
    entries.writeUInt32BE(section.codec, end - 14)
    entries.writeUIntBE(section.offset, end - 10, 6)
    entries.writeUInt32BE(section.length, end - 4)
  })
  return { entries, count, blocks, length }
}
