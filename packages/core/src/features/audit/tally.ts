import type { CID } from 'multiformats/cid'
import type { CarpinError } from '../../util/errors.ts'

export const blocksAtOnce = 8
/** The copy is lost either way, and a missing block can be slow to look for. */
const mostMissing = 100

/** The answers to one challenge. */
export class Tally {
  sampled = 0
  missing = 0
  bytes = 0
  firstMissing: CID | undefined
  /** Why it could not go on. */
  failure: CarpinError | undefined
  /** Whether it came to every block of the DAG. */
  exhaustive = false
  readonly #onBytes: (bytes: number) => void

  constructor(onBytes: (bytes: number) => void) {
    this.#onBytes = onBytes
  }

  get isOver(): boolean {
    return this.failure !== undefined || this.missing >= mostMissing
  }

  /** `verified` is undefined for a block that was gone or wrong. */
  count(cid: CID, verified: Uint8Array | undefined): void {
    this.sampled++
    this.bytes += verified?.length ?? 0
    this.#onBytes(this.bytes)
    if (verified) return
    this.missing++
    this.firstMissing ??= cid
  }
}
