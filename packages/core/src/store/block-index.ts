import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../format/car/hash.ts'
import type { StoredFile } from './backend.ts'
import {
  checksum,
  checksumLength,
  damagedIndex,
  decodeIndexHeader,
  entriesPerPage,
  entryCid,
  entryHasHash,
  entryPlace,
  entrySection,
  type IndexHeader,
  type Place,
  sameEntryCid,
} from './index-format.ts'
import type { ListedBlock } from './store.ts'

const cachedPages = 256
/** Bytes of a digest by which the ledger finds a block. */
export const prefixLength = 6

/** Reads an index file page by page, checking each. Offsets are counted from the start of the CAR's body. */
export class BlockIndex {
  readonly header: IndexHeader
  readonly file: StoredFile
  readonly #name: string
  readonly #pageCount: number
  readonly #pages = new Map<number, Buffer>()

  /** Takes the file over: it is closed with the index, or if it is no index. */
  static async open(file: StoredFile, name: string): Promise<BlockIndex> {
    try {
      const start = await file.read(0, Math.min(file.size, 2048))
      return new BlockIndex(file, name, decodeIndexHeader(start, file.size, name))
    } catch (error) {
      await file.close()
      throw error
    }
  }

  private constructor(file: StoredFile, name: string, header: IndexHeader) {
    this.file = file
    this.#name = name
    this.header = header
    this.#pageCount = Math.ceil(header.entries / entriesPerPage)
  }

  /** Finds a block by its multihash. */
  async find(cid: CID): Promise<Place | undefined> {
    const { digest } = cid.multihash
    if (inlineBlock(cid) || digest.length < prefixLength) return undefined
    const wanted = Buffer.from(digest.subarray(0, 4)).readUInt32BE()
    const { entryLength } = this.header
    for (let number = await this.#firstPageWith(wanted); number < this.#pageCount; number++) {
      const page = await this.#page(number)
      let [low, high] = [0, page.length / entryLength]
      while (low < high) {
        const middle = (low + high) >>> 1
        if (page.readUInt32BE(middle * entryLength) < wanted) low = middle + 1
        else high = middle
      }
      for (let at = low * entryLength; at < page.length; at += entryLength) {
        if (page.readUInt32BE(at) !== wanted) return undefined
        if (entryHasHash(page, at, at + entryLength, cid.multihash)) return entryPlace(page, at + entryLength)
      }
    }
    return undefined
  }

  async at(index: number): Promise<ListedBlock> {
    const { entries, entryLength } = this.header
    if (!Number.isInteger(index) || index < 0 || index >= entries) throw new RangeError(`No block ${index} is listed`)
    const page = await this.#page(Math.floor(index / entriesPerPage))
    const start = (index % entriesPerPage) * entryLength
    return { cid: entryCid(page, start, start + entryLength), ...entryPlace(page, start + entryLength) }
  }

  /** All of them, end to end. */
  async entries(): Promise<Buffer> {
    const { entries, entryLength, headerLength } = this.header
    const pageLength = entriesPerPage * entryLength
    const bytes = await this.file.read(headerLength, this.file.size)
    const all = Buffer.allocUnsafe(entries * entryLength)
    for (let number = 0; number < this.#pageCount; number++) {
      const start = number * (pageLength + checksumLength)
      this.#checked(bytes.subarray(start, start + pageLength + checksumLength), number).copy(all, number * pageLength)
    }
    return all
  }

  /** The prefix of each digest, a page at a time. */
  async *prefixes(): AsyncGenerator<number[]> {
    const { entryLength } = this.header
    for (let number = 0; number < this.#pageCount; number++) {
      const page = await this.#page(number)
      yield Array.from({ length: page.length / entryLength }, (_, n) => page.readUIntBE(n * entryLength, prefixLength))
    }
  }

  /**
   * Tells of each block its number, where its whole section lies, and where that starts in `other`, if it has the very
   * same CID. A root's section starts before the body. It makes no object for a CID.
   */
  async compare(
    other: BlockIndex,
    each: (number: number, section: Place, otherOffset?: number) => void,
  ): Promise<void> {
    const [ours, theirs] = [await this.entries(), await other.entries()]
    const [length, otherLength] = [this.header.entryLength, other.header.entryLength]
    for (let at = 0, first = 0; at < ours.length; at += length) {
      const wanted = ours.readUInt32BE(at)
      while (first < theirs.length && theirs.readUInt32BE(first) < wanted) first += otherLength
      const section = entrySection(ours, at + length)
      let otherOffset: number | undefined
      for (let from = first; from < theirs.length && theirs.readUInt32BE(from) === wanted; from += otherLength) {
        if (!sameEntryCid(ours, at, length, theirs, from, otherLength)) continue
        otherOffset = entrySection(theirs, from + otherLength).offset
      }
      each(at / length, section, otherOffset)
    }
  }

  /** It reads, and so checks, every page. */
  async largestBlock(): Promise<{ cid: CID; length: number }> {
    const { root, rootLength, entryLength } = this.header
    let largest = { cid: root, length: rootLength }
    for (let number = 0; number < this.#pageCount; number++) {
      const page = await this.#page(number)
      for (let end = entryLength; end <= page.length; end += entryLength) {
        const { length } = entryPlace(page, end)
        if (length > largest.length) largest = { cid: entryCid(page, end - entryLength, end), length }
      }
    }
    return largest
  }

  close(): Promise<void> {
    return this.file.close()
  }

  /** Digests are spread evenly, so a guess nearly always lands on the page or next to it. Halving bounds the rest. */
  async #firstPageWith(wanted: number): Promise<number> {
    const { entries, entryLength } = this.header
    let [low, high] = [0, this.#pageCount]
    let guess = Math.floor(((wanted / 2 ** 32) * entries) / entriesPerPage)
    for (let tries = 1; low < high; tries++) {
      const page = await this.#page(guess)
      const before = page.readUInt32BE(page.length - entryLength) < wanted
      if (before) low = guess + 1
      else if (page.readUInt32BE(0) < wanted) return guess
      else high = guess
      guess = tries > 3 ? (low + high) >>> 1 : before ? low : high - 1
    }
    return low
  }

  #checked(bytes: Buffer, number: number): Buffer {
    const page = bytes.subarray(0, -checksumLength)
    if (!checksum(page, number + 1).equals(bytes.subarray(-checksumLength))) throw damagedIndex(this.#name)
    return page
  }

  async #page(number: number): Promise<Buffer> {
    const cached = this.#pages.get(number)
    if (cached) return cached
    const { headerLength, entryLength } = this.header
    const pageLength = entriesPerPage * entryLength + checksumLength
    const start = headerLength + number * pageLength
    const bytes = await this.file.read(start, Math.min(this.file.size, start + pageLength))
    const page = this.#checked(bytes, number)
    if (this.#pages.size >= cachedPages) this.#pages.delete(this.#pages.keys().next().value as number)
    this.#pages.set(number, page)
    return page
  }
}
