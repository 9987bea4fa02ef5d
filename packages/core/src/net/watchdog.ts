import { allowManyListeners, nextTurn } from '#platform'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { formatDuration } from '../util/units.ts'

/** Ends one exchange when the caller asks, or when the other side has kept us waiting for too long. */
export class Watchdog {
  readonly #controller = new AbortController()
  readonly signal = this.#controller.signal
  readonly #subject: string
  readonly #outer: AbortSignal | undefined
  readonly #forward = (): void => this.fail(toCarpinError(this.#outer?.reason))
  #timer: NodeJS.Timeout | undefined
  #closed = false

  constructor(subject: string, outer: AbortSignal | undefined) {
    this.#subject = subject
    this.#outer = outer
    // Many requests may share one signal.
    if (outer) allowManyListeners(outer)
    if (outer?.aborted) this.#forward()
    else outer?.addEventListener('abort', this.#forward)
  }

  /** It is the other side's turn. `symptom` completes "<subject> ... for 30s". */
  expect(ms: number, symptom: string): void {
    this.rest()
    if (this.#closed) return
    const expire = (): void => {
      if (this.#timer !== timer) return
      const message = `${this.#subject} ${symptom} for ${formatDuration(ms)}`
      this.fail(new CarpinError('timeout', message, { retryable: true }))
    }
    // Timers run before sockets are read. If it was this process that paused, the data gets its turn first.
    const timer = setTimeout(() => nextTurn().then(expire), Math.min(ms, 2 ** 31 - 1))
    this.#timer = timer
  }

  /** It is our turn: a slow disk or a slow reader is not a stall. */
  rest(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
  }

  fail(reason: unknown): void {
    this.close()
    this.#controller.abort(reason)
  }

  close(): void {
    this.#closed = true
    this.rest()
    this.#outer?.removeEventListener('abort', this.#forward)
  }
}
