import { PackedSet } from '../format/car/packed-set.ts'
import type { BlockSink } from '../format/unixfs/write/assembler.ts'
import { headerOf, sectionLength, writeSection } from '../format/unixfs/write/sections.ts'
import type { Output } from '../util/output.ts'
import { WriteQueue } from '../util/write-queue.ts'

const largestBuffer = 4 * 1024 * 1024
const mostQueuedBytes = 3 * largestBuffer

/**
 * Writes a CAR in one pass. A parent's place is kept free and filled in later. If the parent then proves a duplicate,
 * so was everything below it, and nothing has been written since: the sink rewinds to that place.
 */
export class CarSink implements BlockSink {
  readonly #file: Output
  readonly #queue: WriteQueue
  readonly #seen = new PackedSet()
  readonly #bufferSize: number
  readonly #spare: Buffer[] = []
  /** The CAR's tail, from `#bufferStart` to `#end`, which is not in the file yet. */
  #buffer: Buffer
  #bufferStart = 0
  #end = 0
  #furthest = 0

  constructor(file: Output, rootCidLength: number, dagSize: number, willBeSynced = true) {
    this.#file = file
    this.#queue = new WriteQueue(file, willBeSynced)
    this.#bufferSize = Math.min(largestBuffer, 2 * dagSize + 256)
    this.#buffer = Buffer.allocUnsafe(this.#bufferSize)
    this.#advance(headerOf(new Uint8Array(rootCidLength)).length)
  }

  reserve(cidLength: number, blockLength: number): number {
    return this.#advance(sectionLength(cidLength, blockLength))
  }

  fill(place: number, cid: Uint8Array, block: Uint8Array): void {
    if (this.#seen.add(cid)) {
      this.#patch(place, sectionLength(cid.length, block.length), (to, at) => writeSection(to, at, cid, block))
    } else {
      this.#end = place
      this.#bufferStart = Math.min(this.#bufferStart, place)
    }
  }

  append(cid: Uint8Array, block: Uint8Array): void {
    if (!this.#seen.add(cid)) return
    const place = this.reserve(cid.length, block.length)
    writeSection(this.#buffer, place - this.#bufferStart, cid, block)
  }

  drain(): Promise<void> {
    return this.#queue.drain(mostQueuedBytes)
  }

  async finish(root: Uint8Array): Promise<{ size: number; blocks: number }> {
    const header = headerOf(root)
    this.#patch(0, header.length, (to, at) => to.set(header, at))
    this.#flush()
    await this.#queue.flush()
    if (this.#furthest > this.#end) await this.#file.truncate(this.#end)
    return { size: this.#end, blocks: this.#seen.size }
  }

  /** Waits for writes under way, so that the file can be closed after a failure. */
  async settle(): Promise<void> {
    await this.#queue.flush().catch(() => {})
  }

  /** Takes the next `length` bytes of the CAR. They never straddle two buffers. */
  #advance(length: number): number {
    if (this.#end - this.#bufferStart + length > this.#buffer.length) {
      this.#flush()
      const fits = length <= this.#bufferSize
      this.#buffer = (fits ? this.#spare.pop() : undefined) ?? Buffer.allocUnsafe(Math.max(length, this.#bufferSize))
    }
    this.#end += length
    return this.#end - length
  }

  #patch(place: number, length: number, write: (target: Buffer, offset: number) => void): void {
    const isBuffered = place >= this.#bufferStart
    const target = isBuffered ? this.#buffer : Buffer.allocUnsafe(length)
    write(target, isBuffered ? place - this.#bufferStart : 0)
    if (!isBuffered) this.#queue.write([target], place)
  }

  #flush(): void {
    const buffer = this.#buffer
    this.#queue.write([buffer.subarray(0, this.#end - this.#bufferStart)], this.#bufferStart, () => {
      if (buffer.length === this.#bufferSize) this.#spare.push(buffer)
    })
    this.#furthest = Math.max(this.#furthest, this.#end)
    this.#bufferStart = this.#end
  }
}
