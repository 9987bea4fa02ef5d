import type { FileHandle } from 'node:fs/promises'
import { writeExactly } from './files.ts'

const batchSize = 2 ** 20
/** The disk is set to work this often, so that the sync before a file is stored has little left to wait for. */
const syncEvery = 16 * 2 ** 20
/** How long a slow trickle may wait in memory, where a kill would lose it. */
const idleMs = 50

/** Appends to a file in large writes, which run while the caller makes the next bytes. After one fails, all do. */
export class Appender {
  /** The file's length once everything is written, and its length now. */
  size = 0
  written = 0
  readonly #handle: FileHandle
  #pending: Uint8Array[] = []
  #pendingSize = 0
  #writing: Promise<void> = Promise.resolve()
  #timer: NodeJS.Timeout | undefined
  #syncedUpTo = 0
  #syncing: Promise<void> | undefined

  constructor(handle: FileHandle) {
    this.#handle = handle
  }

  startAt(position: number): void {
    this.size = this.written = position
  }

  append(bytes: Uint8Array): void {
    this.#pending.push(bytes)
    this.#pendingSize += bytes.length
    this.size += bytes.length
    this.#timer ??= setTimeout(() => this.#write(), idleMs).unref()
  }

  /** Starts a write if a batch is ready, and waits for the one before it. */
  async drain(): Promise<void> {
    if (this.#pendingSize < batchSize) return
    const earlier = this.#writing
    this.#write()
    await earlier
  }

  async flush(): Promise<void> {
    this.#write()
    await this.#writing
    await this.#syncing
  }

  #write(): void {
    const pieces = this.#take()
    if (pieces.length === 0) return
    this.#writing = this.#writing.then(async () => {
      const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
      // Many small pieces are quicker to join than to hand over one by one.
      const done = pieces.length > 64 ? 0 : (await this.#handle.writev(pieces, this.written)).bytesWritten
      if (done < length) await writeExactly(this.#handle, Buffer.concat(pieces).subarray(done), this.written + done)
      this.written += length
      if (this.written - this.#syncedUpTo >= syncEvery && !this.#syncing) this.#startSync()
    })
    this.#writing.catch(() => {})
  }

  /** A sync that fails stays in place for `flush` to throw, since the system reports a lost write only once. */
  #startSync(): void {
    this.#syncedUpTo = this.written
    this.#syncing = this.#handle.datasync().then(() => {
      this.#syncing = undefined
    })
    this.#syncing.catch(() => {})
  }

  /** Drops what is pending, and waits until the file can be closed. */
  async stop(): Promise<void> {
    this.#take()
    await this.flush().catch(() => {})
  }

  #take(): Uint8Array[] {
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#pendingSize = 0
    return this.#pending.splice(0)
  }
}
