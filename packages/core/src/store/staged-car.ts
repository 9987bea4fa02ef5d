import { constants } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { encodeHeader, encodeSectionHead } from '../format/car/encode.ts'
import { inlineBlock } from '../format/car/hash.ts'
import type { PackedSet } from '../format/car/packed-set.ts'
import { CarParser } from '../format/car/parser.ts'
import { DagWalk, exportDag } from '../format/car/walk.ts'
import { CarpinError, hasCode } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { Spool } from '../util/spool.ts'
import { BlockSpool } from './block-spool.ts'
import { openLocalFile } from './files.ts'

interface OpenOptions {
  signal?: AbortSignal | undefined
  /** Once its walk keeps so much, it stops following, and is put in order afterwards. */
  heaviestWalk?: number
}

/**
 * A CARv1 that verified blocks are added to in any order. It follows the DAG walk as they come, so that when they came
 * in order the file is the finished CAR.
 */
export class StagedCar {
  readonly root: CID
  readonly #blocks: BlockSpool
  readonly #bytes: Spool
  readonly #heaviestWalk: number
  /** Undefined once a block has come out of turn, or the walk has grown heavy. */
  #walk: DagWalk | undefined

  /** Takes up the good blocks of a file that is there, and cuts off what follows them. */
  static async open(
    path: string,
    root: CID,
    { signal, heaviestWalk = Infinity }: OpenOptions = {},
  ): Promise<StagedCar> {
    const handle = await open(path, constants.O_RDWR | constants.O_CREAT)
    const staged = new StagedCar(root, new BlockSpool({ handle, path }), heaviestWalk)
    try {
      await staged.#resume(path, handle, signal)
      return staged
    } catch (error) {
      await staged.close()
      throw error
    }
  }

  private constructor(root: CID, blocks: BlockSpool, heaviestWalk: number) {
    this.#heaviestWalk = heaviestWalk
    this.root = root
    this.#blocks = blocks
    this.#bytes = blocks.bytes
    this.#walk = new DagWalk(root)
  }

  get size(): number {
    return this.#bytes.size
  }

  get blockCount(): number {
    return this.#blocks.locations.size
  }

  get empty(): boolean {
    return this.#blocks.locations.size === 0
  }

  /** Whether the file is the whole DAG in order. */
  get finished(): boolean {
    return this.#walk !== undefined && this.#walk.current === undefined
  }

  has(cid: CID): boolean {
    return inlineBlock(cid) !== undefined || this.#blocks.has(cid)
  }

  /** Await `drain` now and then. `bytes` must not change afterwards. */
  add(cid: CID, bytes: Uint8Array): void {
    if (!this.#isNext(cid) && this.has(cid)) return
    this.#append(cid, bytes)
    this.#appendInlineBlocks()
  }

  drain(batchSize?: number): Promise<void> {
    return this.#bytes.drain(batchSize)
  }

  async getBlock(cid: CID): Promise<Uint8Array | undefined> {
    return inlineBlock(cid) ?? this.#blocks.getBlock(cid)
  }

  /** Writes the ordered CAR of a root to a new file. Throws `incomplete_dag` if a block is missing. */
  async exportTo(path: string, root: CID, { signal }: CallOptions, reached?: PackedSet): Promise<void> {
    const load = (cid: CID): Promise<Uint8Array | undefined> => {
      reached?.add(cid.multihash.bytes)
      return this.getBlock(cid)
    }
    const output = new Spool({ handle: await open(path, 'w'), path })
    try {
      for await (const bytes of exportDag(root, load, { signal })) {
        output.append(bytes)
        await output.drain()
      }
      await output.flush()
    } finally {
      await output.close()
    }
  }

  flush(): Promise<void> {
    return this.#bytes.flush()
  }

  /** Blocks that were not flushed may be lost. */
  close(): Promise<void> {
    return this.#bytes.close()
  }

  #isNext(cid: CID): boolean {
    const next = this.#walk?.current?.cid
    return next !== undefined && Buffer.compare(next.bytes, cid.bytes) === 0
  }

  #append(cid: CID, bytes: Uint8Array): void {
    const head = encodeSectionHead(cid, bytes.length)
    this.#track(cid, bytes, this.size + head.length)
    this.#bytes.append(head)
    this.#bytes.append(bytes)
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
    if (!inlineBlock(cid)) this.#blocks.locations.add(cid, offset, bytes.length)
    try {
      if (this.#walk && this.#walk.kept < this.#heaviestWalk && this.#isNext(cid)) this.#walk.advance(bytes)
      else this.#walk = undefined
    } catch {
      // `exportTo` comes to the same block, and reports it.
      this.#walk = undefined
    }
  }

  async #resume(path: string, handle: FileHandle, signal: AbortSignal | undefined): Promise<void> {
    const parser = new CarParser()
    const file = await openLocalFile(path)
    try {
      for await (const chunk of file.stream(0, file.size)) {
        signal?.throwIfAborted()
        for (const { cid, bytes, offset } of parser.push(chunk)) this.#track(cid, bytes, offset)
      }
    } catch (error) {
      // Whatever the parser makes of a torn tail, it is cut off below.
      if (!(error instanceof CarpinError) || hasCode(error, 'io_error', 'busy')) throw error
    } finally {
      await file.close()
    }
    // A header with no block after it may spell the root another way.
    const kept = this.empty ? 0 : parser.wholeUpTo
    if (kept < file.size) await handle.truncate(kept)
    this.#bytes.size = this.#bytes.written = kept
    if (kept === 0) {
      this.#walk = new DagWalk(this.root)
      this.#bytes.append(encodeHeader(this.root))
    } else if (parser.roots?.length !== 1 || !parser.roots[0]?.equals(this.root)) this.#walk = undefined
    this.#appendInlineBlocks()
  }
}
