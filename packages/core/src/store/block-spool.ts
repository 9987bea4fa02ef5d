import type { FileHandle } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { PackedSet, withRoom } from '../format/car/packed-set.ts'
import type { BlockSource } from '../format/car/types.ts'
import { toCarpinError } from '../util/errors.ts'
import { Spool, type SpoolPlace } from '../util/spool.ts'
import { readAt, readExactly, readingAhead } from './files.ts'

const longestSyncRead = 64 * 1024

/** Where each block lies in a file, by multihash. */
export class Locations {
  readonly #hashes = new PackedSet()
  #numbers = new Float64Array(0)

  get size(): number {
    return this.#hashes.size
  }

  add(cid: CID, offset: number, length: number): void {
    const end = 2 * (this.size + 1)
    this.#numbers = withRoom(this.#numbers, end)
    if (!this.#hashes.add(cid.multihash.bytes)) return
    this.#numbers[end - 2] = offset
    this.#numbers[end - 1] = length
  }

  find(cid: CID): { offset: number; length: number } | undefined {
    const at = 2 * this.#hashes.indexOf(cid.multihash.bytes)
    return at < 0 ? undefined : { offset: this.#numbers[at] as number, length: this.#numbers[at + 1] as number }
  }
}

/** Where verified blocks wait until they are wanted. A temporary one keeps its first few megabytes in memory. */
export class BlockSpool implements BlockSource {
  readonly bytes: Spool
  readonly locations = new Locations()
  readonly #read: (start: number, end: number) => Promise<Buffer>
  #closed = false

  constructor(place: SpoolPlace) {
    const bytes = new Spool(place, { memory: 8 * 2 ** 20, nameless: true })
    this.bytes = bytes
    this.#read = readingAhead({
      get size() {
        return bytes.written
      },
      async read(offset, end) {
        const [handle, length] = [bytes.handle as FileHandle, end - offset]
        if (length <= longestSyncRead) return readAt(handle.fd, { offset, length })
        return readExactly(handle, offset, end, bytes.path as string)
      },
    })
  }

  has(cid: CID): boolean {
    return this.locations.find(cid) !== undefined
  }

  async getBlock(cid: CID): Promise<Uint8Array | undefined> {
    const found = this.locations.find(cid)
    if (!found || this.#closed) return undefined
    if (found.length === 0) return new Uint8Array(0)
    return this.bytes.unwritten(found.offset) ?? this.#read(found.offset, found.offset + found.length)
  }

  async put(cid: CID, block: Uint8Array): Promise<void> {
    if (this.#closed || this.has(cid)) return
    this.locations.add(cid, this.bytes.size, block.length)
    await this.bytes.copy(block).catch((error) => {
      throw toCarpinError(error, `Cannot write ${this.bytes.path ?? 'a temporary file'}`)
    })
  }

  discard(): Promise<void> {
    this.#closed = true
    return this.bytes.discard()
  }
}
