import { randomInt } from 'node:crypto'
import type { CID } from 'multiformats/cid'
import { inlineBlock, sameHash, sha256, verifyBlock } from '../format/car/hash.ts'
import { readJoined } from '../format/car/ranges.ts'
import { readCar } from '../format/car/read.ts'
import type { Car, OutlinedCar } from '../format/car/types.ts'
import { DagWalk, missingBlock } from '../format/car/walk.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import type { Crew } from '../pack/disk/crew.ts'
import { parseCid, rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { type Backend, carName, indexName, mapName, type StoredFile } from './backend.ts'
import { BlockIndex } from './block-index.ts'
import { memoryFile, readingAhead, smallFileSize } from './files.ts'
import { buildIndex, damagedIndex } from './index-format.ts'
import type { CarMap } from './map.ts'
import { type CarHead, encodeHead, readHead, scanSections } from './scan.ts'
import type { GetBlockOptions } from './store.ts'
import { goneFrom, joinRuns, openLenders, openMap } from './thin-file.ts'

/** True for stored bytes that are wrong, as opposed to bytes that cannot be reached. */
export function isDamage(error: unknown): error is CarpinError {
  return error instanceof CarpinError && /^(invalid_(car|block|input)|incomplete_dag)$/.test(error.code)
}

/** For `catch`: turns damage into undefined. */
export function ifDamaged(error: unknown): undefined {
  if (!isDamage(error)) throw error
  return undefined
}

export async function openIndexFile(backend: Backend, key: string): Promise<BlockIndex | undefined> {
  const file = await backend.open(indexName(key))
  const index = file && (await BlockIndex.open(file, indexName(key)))
  if (!index || rootKey(index.header.root) === key) return index
  await index.close()
  throw damagedIndex(indexName(key))
}

export async function inMemoryIfSmall(file: StoredFile): Promise<StoredFile> {
  return file.size > smallFileSize ? file : memoryFile(await file.read(0, file.size).finally(() => file.close()))
}

export async function deriveIndex(file: StoredFile, head: CarHead, signal?: AbortSignal): Promise<BlockIndex> {
  const bytes = await buildIndex(head, (onSection) => scanSections(file, head, onSection, signal))
  return BlockIndex.open(memoryFile(bytes), indexName(rootKey(head.root)))
}

/** Hashes every block, and follows the DAG to see that all are there and in order. Gives their number. */
export async function verifyStored(file: StoredFile, root: CID, { signal, onProgress }: CallOptions): Promise<number> {
  const walk = new DagWalk(root)
  let blocks = 0
  try {
    const sections = readCar(file.stream(0, file.size), { maxBlockSize: file.size, signal })
    for await (const { cid, bytes, offset } of sections) {
      if (!walk.current?.cid.equals(cid)) throw new CarpinError('invalid_car', `Block ${cid} is out of place`)
      walk.advance(bytes)
      if (++blocks % 64 === 0) onProgress?.({ phase: 'verify', bytes: offset, total: file.size, cid: root.toString() })
    }
  } catch (error) {
    // It was all read once, so a hash or length that is now refused has changed.
    const changed = error instanceof CarpinError && (error.code === 'unsupported' || error.code === 'limit_exceeded')
    throw changed ? new CarpinError('invalid_car', error.message) : error
  }
  if (walk.current) throw missingBlock(walk.current)
  return blocks
}

/** Reads nothing of the CAR. */
export async function outlineIndex(car: OutlinedCar): Promise<BlockIndex> {
  const { root, rootLength, size } = car
  const head = { root, rootLength, bodyLength: size - encodeHead(root, rootLength).length }
  const bytes = await buildIndex(head, async (onSection) => {
    for (const section of car.sections()) onSection(section)
  })
  return BlockIndex.open(memoryFile(bytes), indexName(rootKey(root)))
}

/** Whether a thread can be given the block: it knows the hash, and nothing else lives in the block's memory. */
const canMove = ({ multihash }: CID, bytes: Buffer): boolean =>
  multihash.code === sha256 && bytes.length > smallFileSize && bytes.length === bytes.buffer.byteLength

/** The memory of `bytes` moves to the result. */
async function verifiedBy(crew: Crew, cid: CID, bytes: Buffer): Promise<Buffer> {
  const { digests, blocks } = await crew.run({
    kind: 'hash',
    blocks: bytes.buffer as ArrayBuffer,
    lengths: [bytes.length],
  })
  const block = Buffer.from(blocks as ArrayBuffer)
  if (Buffer.compare(digests, cid.multihash.digest) !== 0) verifyBlock(cid, block)
  return block
}

/** The real files behind a CAR. A whole one is a single run of itself. */
interface Layout {
  map: CarMap
  fileSizes: number[]
}

/** A root's canonical CAR as one file, whether it is stored whole or with this part. */
export async function openCarFile(
  backend: Backend,
  key: string,
  part: string | null,
): Promise<{ file: StoredFile; layout?: Layout }> {
  if (part === null) {
    const found = await backend.open(carName(key))
    if (!found) throw goneFrom(backend, carName(key))
    return { file: await inMemoryIfSmall(found) }
  }
  const map = await openMap(backend, mapName(key, part))
  if (!map) throw goneFrom(backend, mapName(key, part))
  const lenders = await openLenders(backend, map)
  return { file: joinRuns(map, lenders), layout: { map, fileSizes: lenders.map(({ file }) => file.size) } }
}

/** One open CAR of the store. */
export class StoredCar {
  readonly row: RootRow
  readonly file: StoredFile
  readonly head: CarHead
  readonly #layout: Layout | undefined
  readonly #backend: Backend
  readonly #read: StoredFile['read']
  #indexFile: Promise<BlockIndex | undefined> | undefined
  #derived: Promise<BlockIndex> | undefined

  /** Throws `invalid_car` if the file is gone, or is not what the row says. */
  static async open(backend: Backend, row: RootRow): Promise<StoredCar> {
    const { file, layout } = await openCarFile(backend, row.root, row.part)
    try {
      const head = layout?.map.head ?? (await readHead(file))
      if (rootKey(head.root) !== row.root) throw new CarpinError('invalid_car', `Its file holds ${head.root}`)
      const off = encodeHead(parseCid(row.cid), head.rootLength).length + head.bodyLength - row.size
      if (off !== 0) throw new CarpinError('invalid_car', `Its file has ${file.size} bytes, not ${file.size - off}`)
      return new StoredCar(backend, row, file, head, layout)
    } catch (error) {
      await file.close()
      throw error
    }
  }

  constructor(backend: Backend, row: RootRow, file: StoredFile, head: CarHead, layout?: Layout) {
    this.#backend = backend
    this.#layout = layout
    this.row = row
    this.file = file
    this.head = head
    this.#read = readingAhead(file)
  }

  get layout(): Layout {
    if (this.#layout) return this.#layout
    const { head } = this
    const files = [{ name: carName(this.row.root), bodyLength: head.bodyLength }]
    return {
      map: { head, files, runs: [{ file: 0, offset: 0, length: head.bodyLength }] },
      fileSizes: [this.file.size],
    }
  }

  /** The CAR as it is written for this spelling of its root. */
  spelled(root: CID): Car {
    const head = encodeHead(root, this.head.rootLength)
    const body = { start: this.file.size - this.head.bodyLength, end: this.file.size }
    return {
      root,
      size: head.length + this.head.bodyLength,
      blocks: this.row.blocks,
      read: (range) => readJoined(head, body, ({ start, end }) => this.file.stream(start, end), range),
    }
  }

  /** Throws `invalid_block` for a block that is there but damaged. */
  async getBlock(cid: CID, { crew, pace }: GetBlockOptions = {}): Promise<Uint8Array | undefined> {
    const inline = inlineBlock(cid)
    if (inline) return inline
    const rootPlace = { offset: 0, length: this.head.rootLength }
    const place = sameHash(cid, this.head.root) ? rootPlace : await this.withIndex((index) => index.find(cid))
    if (!place) return undefined
    const start = this.file.size - this.head.bodyLength + place.offset
    const read = (): Promise<Buffer> => this.#read(start, start + place.length)
    const bytes = await (pace ? pace(place.length, read) : read())
    if (crew?.hasThreads && canMove(cid, bytes)) return verifiedBy(crew, cid, bytes)
    verifyBlock(cid, bytes)
    // A caller that changed a view of shared bytes would spoil them for the next.
    return bytes.length > smallFileSize ? bytes : Buffer.from(bytes)
  }

  /** Uses the index file, or else an index made from the CAR. */
  async withIndex<T>(use: (index: BlockIndex) => Promise<T>): Promise<T> {
    if (!this.#derived && this.file.size > smallFileSize) {
      this.#indexFile ??= openIndexFile(this.#backend, this.row.root).catch((error) => {
        this.#indexFile = undefined
        throw error
      })
      try {
        const index = await this.#indexFile
        if (index) return await use(index)
      } catch (error) {
        if (!isDamage(error)) throw error
      }
    }
    this.#derived ??= deriveIndex(this.file, this.head).catch((error) => {
      if (!isDamage(error)) this.#derived = undefined
      throw error
    })
    return use(await this.#derived)
  }

  async close(): Promise<void> {
    await this.file.close()
    await (await this.#indexFile?.catch(() => undefined))?.close()
  }
}

/** Hashes random blocks, and gives their number. */
export async function verifySample(car: StoredCar, sample: number, signal: AbortSignal | undefined): Promise<number> {
  const count = await car.withIndex(async (index) => index.header.entries)
  const numbers = new Set<number>()
  while (numbers.size < Math.min(sample, count)) numbers.add(randomInt(count))
  for (const number of numbers) {
    signal?.throwIfAborted()
    await car.getBlock((await car.withIndex((index) => index.at(number))).cid)
  }
  return numbers.size
}
