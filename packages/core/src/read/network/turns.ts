import { backoffMs } from '../../net/retry.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import type { Source } from './flow.ts'
import type { Session } from './session.ts'

const triesEach = 3
const backoff = { minDelayMs: 200, maxDelayMs: 2000 }
/** How often a wait looks up, to notice an abort. */
const longestNapMs = 200

/** Whose turn it is to be asked for one block, and when. */
export class Turns {
  /** A failure that may pass, if that was any source's last word. */
  outage: CarpinError | undefined
  readonly #session: Session
  readonly #began = Date.now()
  #waiting: Map<Source, number> | undefined
  #failures: Map<Source, number> | undefined

  constructor(session: Session) {
    this.#session = session
  }

  get isOver(): boolean {
    return this.#queue.size === 0
  }

  get waitMs(): number {
    const waits = [...this.#queue.keys()].map((source) => this.#readyAt(source) - Date.now())
    return Math.min(longestNapMs, ...waits.filter((ms) => ms > 0))
  }

  /** The best source that may be asked now. */
  take(busy: Source[]): { source: Source; thorough: boolean } | undefined {
    const session = this.#session
    for (const source of session.ranked([...this.#queue.keys()])) {
      if (busy.includes(source)) continue
      const waitMs = this.#readyAt(source) - Date.now()
      if (session.hasGoneSilent(source)) {
        this.#drop(source, new CarpinError('timeout', 'it was given up after stalling', { retryable: true }))
      } else if (waitMs <= 0) {
        this.#queue.delete(source)
        return { source, thorough: this.#failures?.has(source) || !session.stillRetries }
      } else if (!session.stillRetries || (this.#readyAt(source) > this.#deadline && waitMs > backoff.maxDelayMs)) {
        const message = `it asked to be left alone for ${formatDuration(waitMs)} more`
        this.#drop(source, new CarpinError('rate_limited', message, { retryAfterMs: waitMs }))
      }
    }
    return undefined
  }

  /** Gives the source another turn if its failure may pass soon. */
  failed(source: Source, error: CarpinError): void {
    this.#failures ??= new Map()
    const failures = (this.#failures.get(source) ?? 0) + 1
    this.#failures.set(source, failures)
    const at = Date.now() + Math.max(error.retryAfterMs ?? 0, backoffMs(failures, backoff))
    const askedToWait = error.code === 'rate_limited' || error.retryAfterMs !== undefined
    const worthAnother = error.retryable && error.code !== 'timeout' && failures < triesEach
    if (this.#session.stillRetries && (askedToWait ? at <= this.#deadline : worthAnother)) {
      this.#queue.set(source, at)
    } else if (error.retryable) this.#noteOutage(error)
  }

  get #deadline(): number {
    return this.#began + this.#session.settings.maxWaitMs
  }

  get #queue(): Map<Source, number> {
    this.#waiting ??= new Map(this.#session.sources.map((source) => [source, 0]))
    return this.#waiting
  }

  #readyAt(source: Source): number {
    return Math.max(this.#queue.get(source) ?? 0, this.#session.health.notBefore(source.id))
  }

  #drop(source: Source, error: CarpinError): void {
    this.#queue.delete(source)
    this.#session.note(source, error)
    this.#noteOutage(error)
  }

  #noteOutage(error: CarpinError): void {
    if (!this.outage || (error.retryAfterMs ?? 0) < (this.outage.retryAfterMs ?? 0)) this.outage = error
  }
}
