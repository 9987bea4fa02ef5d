import { constants } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { encodeHeader, encodeSectionHead } from '../format/car/encode.ts'
import { inlineBlock } from '../format/car/hash.ts'
import { PackedSet, withRoom } from '../format/car/packed-set.ts'
import { CarParser } from '../format/car/parser.ts'
import { DagWalk, exportDag } from '../format/car/walk.ts'
import { CarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { Appender } from './appender.ts'
import { openLocalFile, readExactly, readingAhead } from './files.ts'

/**
 * A CARv1 that verified blocks are added to in any order. It follows the DAG walk as they come, so that when they came
 * in order the file is the finished CAR.
 */
export class Spool {
  readonly #root: CID
  readonly #path: string
  readonly #handle: FileHandle
  readonly #appender: Appender
  readonly #hashes = new PackedSet()
  /** The offset and length of each block, by its number in `hashes`. */
  #places = new Float64Array(0)
  /** Undefined once a block has come out of turn. */
  #walk: DagWalk | undefined
  readonly #read: (start: number, end: number) => Promise<Buffer>

  /** Takes up the good blocks of a file that is there, and cuts off what follows them. */
  static async open(path: string, root: CID, signal?: AbortSignal): Promise<Spool> {
    const spool = new Spool(path, root, await open(path, constants.O_RDWR | constants.O_CREAT))
    try {
      await spool.#resume(signal)
      return spool
    } catch (error) {
      await spool.#handle.close()
      throw error
    }
  }

  private constructor(path: string, root: CID, handle: FileHandle) {
    this.#path = path
    this.#root = root
    this.#handle = handle
    this.#walk = new DagWalk(root)
    const appender = new Appender(handle)
    this.#appender = appender
    this.#read = readingAhead({
      get size() {
        return appender.written
      },
      read: (start, end) => readExactly(handle, start, end, path),
    })
  }

  get size(): number {
    return this.#appender.size
  }

  get empty(): boolean {
    return this.#hashes.size === 0
  }

  /** Whether the file is the whole DAG in order. */
  get finished(): boolean {
    return this.#walk !== undefined && this.#walk.current === undefined
  }

  has(cid: CID): boolean {
    return inlineBlock(cid) !== undefined || this.#hashes.has(cid.multihash.bytes)
  }

  /** Await `drain` now and then. `bytes` must not change afterwards. */
  add(cid: CID, bytes: Uint8Array): void {
    if (!this.#isNext(cid) && this.has(cid)) return
    this.#append(cid, bytes)
    this.#appendInlineBlocks()
  }

  drain(): Promise<void> {
    return this.#appender.drain()
  }

  async getBlock(cid: CID): Promise<Uint8Array | undefined> {
    const number = this.#hashes.indexOf(cid.multihash.bytes)
    if (number < 0) return inlineBlock(cid)
    const start = this.#places[2 * number] as number
    const end = start + (this.#places[2 * number + 1] as number)
    if (end > this.#appender.written) await this.#appender.flush()
    return this.#read(start, end)
  }

  /** Writes the ordered CAR of a root to a new file. Throws `incomplete_dag` if a block is missing. */
  async exportTo(path: string, root: CID, { signal }: CallOptions): Promise<void> {
    const handle = await open(path, 'w')
    const appender = new Appender(handle)
    try {
      for await (const bytes of exportDag(root, (cid) => this.getBlock(cid), { signal })) {
        appender.append(bytes)
        await appender.drain()
      }
      await appender.flush()
    } finally {
      await appender.stop()
      await handle.close()
    }
  }

  flush(): Promise<void> {
    return this.#appender.flush()
  }

  /** Blocks that were not flushed may be lost. */
  async close(): Promise<void> {
    await this.#appender.stop()
    await this.#handle.close()
  }

  #isNext(cid: CID): boolean {
    const next = this.#walk?.current?.cid
    return next !== undefined && Buffer.compare(next.bytes, cid.bytes) === 0
  }

  #append(cid: CID, bytes: Uint8Array): void {
    this.#appender.append(encodeSectionHead(cid, bytes.length))
    this.#track(cid, bytes, this.size)
    this.#appender.append(bytes)
  }

  /** Kubo exports identity blocks, and most sources leave them out. */
  #appendInlineBlocks(): void {
    for (let next = this.#walk?.current; next; next = this.#walk?.current) {
      const bytes = inlineBlock(next.cid)
      if (!bytes) return
      this.#append(next.cid, bytes)
    }
  }

  #track(cid: CID, bytes: Uint8Array, offset: number): void {
    if (!inlineBlock(cid) && this.#hashes.add(cid.multihash.bytes)) {
      const end = 2 * this.#hashes.size
      this.#places = withRoom(this.#places, end)
      this.#places[end - 2] = offset
      this.#places[end - 1] = bytes.length
    }
    try {
      if (this.#isNext(cid)) this.#walk?.advance(bytes)
      else this.#walk = undefined
    } catch {
      // `exportTo` comes to the same block, and reports it.
      this.#walk = undefined
    }
  }

  async #resume(signal: AbortSignal | undefined): Promise<void> {
    const parser = new CarParser()
    const file = await openLocalFile(this.#path)
    try {
      for await (const chunk of file.stream(0, file.size)) {
        signal?.throwIfAborted()
        for (const { cid, bytes, offset } of parser.push(chunk)) this.#track(cid, bytes, offset)
      }
    } catch (error) {
      // Whatever the parser makes of a torn tail, it is cut off below.
      if (!(error instanceof CarpinError) || error.code === 'io_error') throw error
    } finally {
      await file.close()
    }
    // A header with no block after it may spell the root another way.
    const kept = this.empty ? 0 : parser.wholeUpTo
    if (kept < file.size) await this.#handle.truncate(kept)
    this.#appender.startAt(kept)
    if (kept === 0) {
      this.#walk = new DagWalk(this.#root)
      this.#appender.append(encodeHeader(this.#root))
    } else if (parser.roots?.length !== 1 || !parser.roots[0]?.equals(this.#root)) this.#walk = undefined
    this.#appendInlineBlocks()
  }
}
