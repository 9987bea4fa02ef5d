import type { FileHandle } from 'node:fs/promises'
import { writeExactly } from './files.ts'

const batchSize = 2 ** 20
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
    this.#timer ??= setTimeout(() => this.flush(), idleMs).unref()
  }

  /** Starts a write if a batch is ready, and waits for the one before it. */
  async drain(): Promise<void> {
    if (this.#pendingSize < batchSize) return
    const earlier = this.#writing
    this.flush()
    await earlier
  }

  flush(): Promise<void> {
    const pieces = this.#take()
    if (pieces.length === 0) return this.#writing
    this.#writing = this.#writing.then(async () => {
      const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
      // Many small pieces are quicker to join than to hand over one by one.
      const done = pieces.length > 64 ? 0 : (await this.#handle.writev(pieces, this.written)).bytesWritten
      if (done < length) await writeExactly(this.#handle, Buffer.concat(pieces).subarray(done), this.written + done)
      this.written += length
    })
    this.#writing.catch(() => {})
    return this.#writing
  }

  /** Drops what is pending, and waits until the file can be closed. */
  async stop(): Promise<void> {
    this.#take()
    await this.#writing.catch(() => {})
  }

  #take(): Uint8Array[] {
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#pendingSize = 0
    return this.#pending.splice(0)
  }
}
