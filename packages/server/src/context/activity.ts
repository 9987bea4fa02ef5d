import { setMaxListeners } from 'node:events'
import { CarpinError } from '@carpin/core'
import pLimit from 'p-limit'
import { Claim, crowd, largeCarsAtOnce, Places, repliesAtOnce, requireUnused } from './memory.ts'
import type { Settings } from './settings.ts'
import { sweepIfDue } from './sweeper.ts'

export type Direction = 'upload' | 'download'

const packsAtOnce = 4
const piecesAtOnce = 4
export const longestTimer = 2 ** 31 - 1

/** One upload or download, which is stopped when it stalls, however long it has run. */
export class Transfer {
  readonly memory = new Claim()
  /** Whether so many others go the same way that it must hold as little as it can. */
  readonly isCrowded: () => boolean
  readonly #stop = new AbortController()
  #timer: NodeJS.Timeout
  #queued = 0

  constructor(timeout: number, isCrowded = (): boolean => false) {
    this.isCrowded = isCrowded
    setMaxListeners(0, this.#stop.signal)
    this.#timer = this.#startTimer(timeout)
  }

  get signal(): AbortSignal {
    return this.#stop.signal
  }

  readonly progressed = (): void => {
    this.#timer.refresh()
    // One turn of the event loop may serve hundreds.
    if (this.isCrowded()) sweepIfDue()
  }

  setTimeout(timeout: number): void {
    clearTimeout(this.#timer)
    this.#timer = this.#startTimer(timeout)
  }

  /** Waiting behind other transfers is no stall. */
  async queued(turn: Promise<void>): Promise<void> {
    this.#queued++
    await turn
    this.#queued--
    this.progressed()
  }

  abort(reason: CarpinError): void {
    this.#stop.abort(reason)
  }

  end(): void {
    this.memory.release()
    clearTimeout(this.#timer)
  }

  #startTimer(timeout: number): NodeJS.Timeout {
    const stalled = (): void => {
      if (this.#queued === 0) this.abort(new CarpinError('timeout', 'Nothing moved for too long'))
    }
    return setTimeout(stalled, Math.min(timeout, longestTimer))
  }
}

/** What the server is in the middle of: it caps transfers, and tells a draining server when it may stop. */
export class Activity {
  readonly transfers: Record<Direction, Set<Transfer>> = { upload: new Set(), download: new Set() }
  readonly packingTurns = pLimit(packsAtOnce)
  readonly largeCarTurns = pLimit(Math.min(packsAtOnce, largeCarsAtOnce))
  /** A file with no place is read in small pieces. A stream, such as a CAR, cannot be, and is refused. */
  readonly places = { files: new Places(), streams: new Places() }
  readonly replyTurns = pLimit(repliesAtOnce)
  /** Jobs and collections, which take long enough to make that the gateway must not wait for them. */
  readonly documentTurns = pLimit(repliesAtOnce)
  /** Pinning a collection holds all its entries, perhaps while it waits for the network. */
  readonly collectionTurns = pLimit(repliesAtOnce)
  readonly pieceTurns = pLimit(piecesAtOnce)
  readonly #limits: Settings['limits']
  #running = 0
  #onIdle: (() => void) | undefined

  constructor(limits: Settings['limits']) {
    this.#limits = limits
  }

  /** Keeps the server from stopping until the result is called. */
  hold(): () => void {
    this.#running++
    return () => {
      if (--this.#running === 0) this.#onIdle?.()
    }
  }

  /** Runs `work` as a transfer, or refuses at once if there are too many. */
  async transfer<T>(direction: Direction, work: (transfer: Transfer) => Promise<T>): Promise<T> {
    const key = direction === 'upload' ? 'maxUploads' : 'maxDownloads'
    const transfers = this.transfers[direction]
    if (transfers.size >= this.#limits[key]) {
      throw new CarpinError('busy', `The server is at its limit of ${this.#limits[key]} ${direction}s at a time`, {
        hint: `Try again shortly, or raise server.limits.${key}.`,
        retryAfterMs: 1000,
      })
    }
    const isCrowded = (): boolean => transfers.size > crowd
    if (isCrowded()) requireUnused(0)
    const transfer = new Transfer(this.#limits[`${direction}Timeout`], isCrowded)
    const release = this.hold()
    transfers.add(transfer)
    try {
      return await work(transfer)
    } catch (error) {
      // Whatever the stop was turned into on its way out, its reason says more.
      throw transfer.signal.aborted ? transfer.signal.reason : error
    } finally {
      transfer.end()
      transfers.delete(transfer)
      release()
    }
  }

  abortTransfers(reason: CarpinError): void {
    for (const transfer of [...this.transfers.upload, ...this.transfers.download]) transfer.abort(reason)
  }

  /** Resolves to true once nothing is running, or to false after `timeout`. */
  async idle(timeout: number): Promise<boolean> {
    if (this.#running === 0) return true
    let timer: NodeJS.Timeout | undefined
    await new Promise<void>((resolve) => {
      this.#onIdle = resolve
      timer = setTimeout(resolve, Math.min(timeout, longestTimer))
    })
    clearTimeout(timer)
    return this.#running === 0
  }
}
