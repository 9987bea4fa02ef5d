// Node sizes its heap by the memory that it may use, so what a server takes on at once follows from that.
import { getHeapStatistics } from 'node:v8'
import { CarpinError } from '@carpin/core'

const heap = getHeapStatistics().heap_size_limit
/** A download that stalls holds a block or two. */
const placesOfEachKind = Math.max(16, Math.floor((heap / 2 ** 20 - 256) / 3))
/** A reply in the making holds a block and what that decodes to, which is some 20 MB for a large folder. */
export const repliesAtOnce = Math.floor(placesOfEachKind / 8)
/** The check of a CAR with the deepest DAG takes over 100 MB. */
export const largeCarsAtOnce = Math.max(1, Math.floor(heap / 2 ** 20 / 400))
/** So little is never refused, so that large requests cannot shut out ordinary ones. */
export const alwaysGranted = 64 * 1024
let unclaimed = heap * 0.4

/** A very large buffer seldom fits where others were freed, and those of refused requests linger as garbage. */
export const weightOfReply = (bytes: number): number => (bytes > 2 * 2 ** 20 ? 6 * bytes : bytes)

export function noMemory(what: string): CarpinError {
  return new CarpinError('busy', `The server has no memory for ${what} just now`, {
    hint: 'Try again shortly.',
    retryAfterMs: 1000,
  })
}

/** What one request holds of the memory that all share. */
export class Claim {
  #bytes = 0

  /** Throws `busy` if there is none left. */
  add(bytes: number): void {
    this.#bytes += bytes
    unclaimed -= bytes
    if (unclaimed < 0 && this.#bytes > alwaysGranted) throw noMemory('a request this large')
  }

  release(): void {
    unclaimed += this.#bytes
    this.#bytes = 0
  }
}

/** Room for downloads that hold whole blocks while their clients read. */
export class Places {
  #free = placesOfEachKind

  take(): boolean {
    if (this.#free === 0) return false
    this.#free--
    return true
  }

  leave(): void {
    this.#free++
  }
}
