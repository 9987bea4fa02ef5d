// A DAG's CAR without its leaves: the place and CID of every block, and where in the files each leaf is to be found.

import { CID } from 'multiformats/cid'
import { allocate, compare, concat } from '#platform'
import { CarpinError } from '../../../util/errors.ts'
import { inOrder } from '../../../util/in-order.ts'
import { digestLength } from '../../bytes.ts'
import { PackedSet, withRoom } from '../../car/packed-set.ts'
import type { ByteRange, OutlinedCar, OutlinedSection } from '../../car/types.ts'
import type { BlockSink } from './assembler.ts'
import { batchBytes, batchSteps } from './batches.ts'
import type { LeafCrew, ReadLeaves } from './build.ts'
import { chunkOffset, type LeafForm, varintLength, writeAroundChunk, writeVarint } from './encode.ts'
import type { Leaf } from './nodes.ts'
import { Pace } from './pace.ts'
import { headerOf, sectionLength, writeSection } from './sections.ts'
import type { TreeFile } from './tree.ts'

/** Each CID is kept as version, codec and multihash. A CIDv0 is the multihash alone. */
const slotLength = 4 + digestLength
const dagPb = 0x70
const sha256 = 0x12

/** A block's bytes, or the chunk that they are made from. */
type Source = Uint8Array | Leaf

const unfinished: Source = new Uint8Array(0)
const isLeaf = (source: Source): source is Leaf => !(source instanceof Uint8Array)
const lengthOf = (source: Source): number => (isLeaf(source) ? source.dagSize : source.length)

/** One that gives no digests has itself made sure that the leaves are unchanged. */
export interface OutlineCrew extends Pick<LeafCrew, 'ahead'> {
  readLeaves(...task: Parameters<LeafCrew['readLeaves']>): Promise<Partial<ReadLeaves>>
  close?(): void
}

export interface OutlineOptions {
  form: LeafForm
  /** For one read, of about this many bytes. */
  crewFor(bytes: number): OutlineCrew
  /** The error for a file whose bytes no longer give the digests that they were listed with. */
  changed(file: TreeFile): Promise<CarpinError>
}

/** Lists a DAG's blocks in the order of its CAR, each once. */
export class OutlineSink implements BlockSink {
  readonly #seen = new PackedSet()
  readonly #sources: Source[] = []
  #slots = new Uint8Array(0)

  reserve(): number {
    return this.#sources.push(unfinished) - 1
  }

  fill(place: number, cid: Uint8Array, block: Uint8Array): void {
    if (this.#seen.add(cid)) this.#set(place, cid, concat([block]))
    // Everything below a duplicate was one too, so nothing has been listed since.
    else this.#sources.length = place
  }

  append(cid: Uint8Array, block: Uint8Array): void {
    this.fill(this.reserve(), cid, block)
  }

  list(cid: Uint8Array, leaf: Leaf): void {
    if (this.#seen.add(cid)) this.#set(this.#sources.length, cid, leaf)
  }

  async drain(): Promise<void> {}

  finish(options: OutlineOptions): Outline {
    return new Outline(this.#slots, this.#sources, options)
  }

  #set(place: number, cid: Uint8Array, source: Source): void {
    this.#sources[place] = source
    this.#slots = withRoom(this.#slots, (place + 1) * slotLength)
    this.#slots[place * slotLength + 1] = dagPb
    this.#slots.set(cid, (place + 1) * slotLength - cid.length)
  }
}

/** The sections from `first` up to, but without, `last`. */
interface Run {
  first: number
  last: number
}

export class Outline implements OutlinedCar {
  readonly root: CID
  readonly rootLength: number
  readonly size: number
  readonly blocks: number
  failure: CarpinError | undefined
  readonly #slots: Uint8Array
  readonly #sources: Source[]
  readonly #options: OutlineOptions
  readonly #header: Uint8Array
  /** Where each section starts in the CAR, and then where the last one ends. */
  readonly #starts: Float64Array

  constructor(slots: Uint8Array, sources: Source[], options: OutlineOptions) {
    this.#slots = slots
    this.#sources = sources
    this.#options = options
    this.root = CID.decode(this.#cid(0).slice())
    this.rootLength = lengthOf(sources[0] as Source)
    this.blocks = sources.length
    this.#header = headerOf(this.root.bytes)
    this.#starts = new Float64Array(sources.length + 1)
    this.#starts[0] = this.#header.length
    sources.forEach((source, number) => {
      this.#starts[number + 1] = this.#start(number) + sectionLength(this.#cidLength(number), lengthOf(source))
    })
    this.size = this.#start(sources.length)
  }

  *sections(): Generator<OutlinedSection> {
    const bodyStart = this.#start(1) - this.rootLength
    for (let number = 0; number < this.blocks; number++) {
      const length = lengthOf(this.#sources[number] as Source)
      yield {
        version: this.#slots[number * slotLength] as number,
        codec: this.#slots[number * slotLength + 1] as number,
        hashCode: sha256,
        digest: this.#digest(number),
        offset: this.#start(number + 1) - length - bodyStart,
        length,
      }
    }
  }

  /** The whole CAR with nothing read: a leaf stands for its chunk. For a receiver that verifies it. */
  *parts(): Generator<Uint8Array | Leaf> {
    const { form } = this.#options
    let frame = new Uint8Array(0)
    yield this.#header
    for (const [number, source] of this.#sources.entries()) {
      const cid = this.#cid(number)
      const length = cid.length + lengthOf(source)
      const head = new Uint8Array(varintLength(length) + cid.length)
      head.set(cid, writeVarint(head, 0, length))
      yield head
      if (!isLeaf(source) || form === 'raw') {
        yield source
        continue
      }
      const { size, dagSize, metadata } = source
      const start = chunkOffset(form, size, metadata)
      frame = withRoom(frame, dagSize)
      writeAroundChunk(frame, 0, form, size, metadata)
      yield* [frame.slice(0, start), source, frame.slice(start + size, dagSize)]
    }
  }

  async *read({ start, end = this.size }: ByteRange = { start: 0 }): AsyncGenerator<Uint8Array> {
    const last = Math.min(end, this.size)
    if (start >= last) return
    const crew = this.#options.crewFor(last - start)
    try {
      yield* this.#read(start, last, crew)
    } catch (error) {
      if (error instanceof CarpinError) this.failure ??= error
      throw error
    } finally {
      crew.close?.()
    }
  }

  async *#read(start: number, end: number, crew: OutlineCrew): AsyncGenerator<Uint8Array> {
    if (start < this.#header.length) yield concat([this.#header.subarray(start, end)])
    const pace = new Pace()
    const spareBuffers: ArrayBuffer[] = []
    const readAhead = async (run: Run): Promise<[Run, Partial<ReadLeaves>]> => {
      const leaves = this.#sources.slice(run.first, run.last).filter(isLeaf)
      return [run, await crew.readLeaves(leaves, this.#options.form, { buffer: spareBuffers.pop() })]
    }
    for await (const [run, read] of inOrder(this.#runs(start, end), readAhead, () => crew.ahead)) {
      const bytes = await this.#assemble(run, read)
      spareBuffers.push(read.blocks as ArrayBuffer)
      yield bytes.subarray(Math.max(0, start - this.#start(run.first)), end - this.#start(run.first))
      await pace.breathe()
    }
  }

  /** The sections that a range touches, in batches. */
  *#runs(start: number, end: number): Generator<Run> {
    let [first, above] = [0, this.blocks]
    while (above - first > 1) {
      const middle = (first + above) >>> 1
      if (this.#start(middle) <= start) first = middle
      else above = middle
    }
    for (let last = first; this.#start(first) < end; first = last) {
      const limit = Math.min(end, this.#start(first) + batchBytes)
      while (this.#start(last) < limit && last - first < batchSteps) last++
      yield { first, last }
    }
  }

  async #assemble({ first, last }: Run, read: Partial<ReadLeaves>): Promise<Uint8Array> {
    const bytes = allocate(this.#start(last) - this.#start(first))
    let [index, offset] = [0, 0]
    for (let number = first; number < last; number++) {
      let block = this.#sources[number] as Source
      if (isLeaf(block)) {
        const digest = read.digests?.subarray(index * digestLength, ++index * digestLength)
        if (digest && compare(digest, this.#digest(number)) !== 0) throw await this.#options.changed(block.file)
        block = new Uint8Array(read.blocks as ArrayBuffer, offset, block.dagSize)
        offset += block.length
      }
      writeSection(bytes, this.#start(number) - this.#start(first), this.#cid(number), block)
    }
    return bytes
  }

  #start(number: number): number {
    return this.#starts[number] as number
  }

  #cidLength(number: number): number {
    return this.#slots[number * slotLength] === 1 ? slotLength : slotLength - 2
  }

  #cid(number: number): Uint8Array {
    const end = (number + 1) * slotLength
    return this.#slots.subarray(end - this.#cidLength(number), end)
  }

  #digest(number: number): Uint8Array {
    const end = (number + 1) * slotLength
    return this.#slots.subarray(end - digestLength, end)
  }
}
