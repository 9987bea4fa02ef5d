import { randomUUID } from 'node:crypto'
import { type FileHandle, open, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { WriteQueue } from './write-queue.ts'

/** An open file that is to last, or the folder for a temporary one, which is asked for only if it is needed. */
export type SpoolPlace = { handle: FileHandle; path: string } | (() => string | Promise<string>)

export interface SpoolOptions {
  /** How many bytes may wait in memory before a temporary file is made. */
  memory?: number
  /** Unlinks a temporary file at once, so that it goes even if the process is killed. */
  nameless?: boolean
}

/** Each piece in memory is an object, however short. */
const mostPieces = 16_384
/** From this length, waiting for a piece to be written costs less than copying it. */
const largePiece = 256 * 1024
/** How long a trickle into a lasting file may wait in memory, where a kill would lose it. */
const idleMs = 50

/** A server may fill hundreds of temporary spools at once. So many get all the memory that they ask for. */
let freePlaces = 6
/** What each of the others may hold, before it has a file and after. */
const scant = { memory: 128 * 1024, batch: 16 * 1024 }

/** Bytes appended end to end, and written to a file in large batches. */
export class Spool {
  /** The file's length once everything is written, and its length now. */
  size = 0
  written = 0
  /** Both are set once there is a file. */
  path: string | undefined
  handle: FileHandle | undefined
  readonly #place: SpoolPlace
  readonly #options: Required<SpoolOptions>
  #queue: WriteQueue | undefined
  /** Pieces by offset: those that no write has taken yet, and those that are being written. */
  #batch = new Map<number, Uint8Array>()
  readonly #writing: Map<number, Uint8Array>[] = []
  #batchBytes = 0
  #taken = 0
  #hasPlace = false
  #timer: NodeJS.Timeout | undefined

  constructor(place: SpoolPlace, { memory = 0, nameless = false }: SpoolOptions = {}) {
    this.#place = place
    this.#options = { memory, nameless }
    if (typeof place === 'function') return
    this.path = place.path
    this.handle = place.handle
    this.#queue = new WriteQueue(place.handle, true)
  }

  /** `bytes` must not change afterwards. Await `drain` now and then. */
  append(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#batch.set(this.size, bytes)
    this.#batchBytes += bytes.length
    this.size += bytes.length
    if (typeof this.#place !== 'function') this.#timer ??= setTimeout(() => this.#write(), idleMs).unref()
  }

  /** Appends and drains. Once it resolves, `bytes` may change. */
  copy(bytes: Uint8Array): Promise<void> {
    const waits = this.#queue && bytes.length >= largePiece
    this.append(waits ? bytes : Buffer.from(bytes))
    return waits ? this.flush() : this.drain()
  }

  /** Starts a write if a batch is ready, and waits for the one before it. */
  async drain(batchSize = 2 ** 20): Promise<void> {
    const length = this.#batchBytes
    const held = this.#queue ? length : length + this.#taken
    const fits = this.#queue ? held < batchSize : held <= this.#options.memory
    const hasRoom = held <= (this.#queue ? scant.batch : scant.memory) || this.#takePlace()
    if (this.#batch.size < mostPieces && fits && hasRoom) return
    const mayOverlap = this.handle !== undefined && hasRoom
    this.#queue ??= new WriteQueue(this.#openTemporary(), false)
    this.#write()
    await this.#queue.drain(mayOverlap ? length : 0)
  }

  /** While there is no file: gives all the bytes and starts again. They still count against `memory`. */
  take(): Uint8Array {
    const batch = this.#takeBatch()
    const bytes = batch.size === 1 ? (batch.get(0) as Uint8Array) : Buffer.concat([...batch.values()])
    this.#taken += bytes.length
    this.size = 0
    return bytes
  }

  /** The piece that was appended at this offset, while it is not in the file. */
  unwritten(offset: number): Uint8Array | undefined {
    return this.#batch.get(offset) ?? this.#writing.find((batch) => batch.has(offset))?.get(offset)
  }

  /** If there is a file, puts everything in it. */
  async flush(): Promise<void> {
    this.#write()
    await this.#queue?.flush()
  }

  /** What was not flushed may be lost. */
  async close(): Promise<void> {
    this.#takeBatch()
    if (this.#hasPlace) freePlaces++
    this.#hasPlace = false
    await this.flush().catch(() => {})
    await this.handle?.close()
  }

  async discard(): Promise<void> {
    await this.close()
    if (this.handle) await rm(this.path as string, { force: true })
  }

  #takePlace(): boolean {
    if (this.#hasPlace || typeof this.#place !== 'function') return true
    this.#hasPlace = freePlaces > 0
    if (this.#hasPlace) freePlaces--
    return this.#hasPlace
  }

  async #openTemporary(): Promise<FileHandle> {
    this.path = join(await (this.#place as () => string | Promise<string>)(), `.carpin-${randomUUID()}.spool`)
    const handle = await open(this.path, 'wx+', 0o600)
    this.handle = handle
    // Windows keeps the name until the file is closed.
    if (this.#options.nameless && process.platform !== 'win32') await rm(this.path, { force: true })
    return handle
  }

  #write(): void {
    if (!this.#queue) return
    const [start, end, batch] = [this.size - this.#batchBytes, this.size, this.#takeBatch()]
    if (batch.size === 0) return
    this.#writing.push(batch)
    this.#queue.write([...batch.values()], start, () => {
      this.#writing.shift()
      this.written = end
    })
  }

  #takeBatch(): Map<number, Uint8Array> {
    const batch = this.#batch
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#batch = new Map()
    this.#batchBytes = 0
    return batch
  }
}
