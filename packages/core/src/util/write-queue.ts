import type { Output } from './output.ts'

const syncEvery = 16 * 2 ** 20

/** Writes to a file while the caller makes the next bytes: in order, since one may cover another. After one fails, all do. */
export class WriteQueue {
  readonly #file: Output | Promise<Output>
  readonly #willBeSynced: boolean
  readonly #writes: Promise<void>[] = []
  #queuedBytes = 0
  #unsyncedBytes = 0
  #syncing: Promise<void> | undefined

  constructor(file: Output | Promise<Output>, willBeSynced: boolean) {
    this.#file = file
    this.#willBeSynced = willBeSynced
  }

  /** The pieces must not change until `onWritten`. A failure surfaces in `drain` or `flush`. */
  write(pieces: Uint8Array[], position: number, onWritten?: () => void): void {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
    const writing = Promise.all([this.#file, this.#writes.at(-1)]).then(async ([file]) => {
      await writePieces(file, pieces, length, position)
      this.#writes.shift()
      this.#queuedBytes -= length
      this.#syncInBackground(file, length)
      onWritten?.()
    })
    writing.catch(() => {})
    this.#writes.push(writing)
    this.#queuedBytes += length
  }

  /** Waits until no more than this many bytes are still to be written. */
  async drain(mostBytes: number): Promise<void> {
    while (this.#queuedBytes > mostBytes) await this.#writes[0]
  }

  async flush(): Promise<void> {
    await this.#writes.at(-1)
    await this.#syncing
  }

  /** Keeps the disk busy, so that the sync at the end has little left to wait for. */
  #syncInBackground(file: Output, written: number): void {
    this.#unsyncedBytes += written
    if (!this.#willBeSynced || this.#syncing || this.#unsyncedBytes < syncEvery) return
    this.#unsyncedBytes = 0
    // One that fails stays in place for `flush` to throw, since the system reports a lost write only once.
    this.#syncing = file.datasync().then(() => {
      this.#syncing = undefined
    })
    this.#syncing.catch(() => {})
  }
}

async function writePieces(file: Output, pieces: Uint8Array[], length: number, position: number): Promise<void> {
  // Small pieces are quicker to join than to hand over one by one.
  const asTheyAre = pieces.length > 1 && length >= 4096 * pieces.length
  let done = asTheyAre ? (await file.writev(pieces, position)).bytesWritten : 0
  if (done === length) return
  const bytes = pieces.length > 1 ? Buffer.concat(pieces) : (pieces[0] as Uint8Array)
  while (done < length) done += (await file.write(bytes, done, length - done, position + done)).bytesWritten
}
