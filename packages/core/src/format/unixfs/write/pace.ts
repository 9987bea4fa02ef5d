import { nextTurn } from '#platform'

const sliceMs = 10

/** Cuts long work on the caller's thread into slices, so that its event loop keeps turning. */
export class Pace {
  readonly #signal: AbortSignal | undefined
  #sliceStart = Date.now()
  #ticks = 0

  constructor(signal?: AbortSignal) {
    this.#signal = signal
  }

  /** For tight loops: true once in a few hundred calls, when it is worth calling `breathe`. */
  tick(): boolean {
    return (++this.#ticks & 0x1ff) === 0
  }

  /** Lets other work run if this slice is used up. Throws once the call is aborted. */
  async breathe(): Promise<void> {
    if (Math.abs(Date.now() - this.#sliceStart) >= sliceMs) {
      await nextTurn()
      this.#sliceStart = Date.now()
    }
    this.#signal?.throwIfAborted()
  }
}
