import { blockMatches } from '../../format/car/hash.ts'
import type { Wanted } from '../../format/unixfs/read/wanted.ts'
import { nextTry } from '../../net/retry.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import { Flow, type Source } from './flow.ts'
import type { Session } from './session.ts'

/** Each late block doubles the hedge delay. Once that is this many times its setting, an overtaken flow is let go. */
const longestPatience = 4
const triesEach = 3
const backoff = { minDelayMs: 200, maxDelayMs: 2000 }
/** How often a wait looks up, to notice an abort. */
const longestNapMs = 200

interface Outcome {
  flow: Flow
  bytes?: Uint8Array | undefined
  error?: unknown
}

/** Gets blocks one after another, and does the hedging that network.ts describes. */
export class Lane {
  /** What the last source to fail did. */
  failure: CarpinError | undefined
  readonly #session: Session
  #flow: Flow | undefined
  /** A flow that was overtaken and has since caught up. It may cover far more than the one that overtook it. */
  #standby: Flow | undefined
  #standbyReady = false
  #hedgeMs: number

  constructor(session: Session) {
    this.#session = session
    this.#hedgeMs = session.context.settings.hedgeMs
  }

  /** Whether the block should be on its way already. */
  covers(wanted: Wanted): boolean {
    if (this.#flow?.covers(wanted)) return true
    if (!this.#standbyReady || !this.#standby?.covers(wanted)) return false
    this.#flow?.close()
    this.#flow = this.#standby
    this.#standby = undefined
    return true
  }

  /** Undefined once every source has failed. The session then knows why. */
  async pull(wanted: Wanted): Promise<Uint8Array | undefined> {
    const session = this.#session
    const turns = new Turns(session)
    const running = new Map<Flow, number>()
    const outcomes: Outcome[] = []
    let wake = (): void => {}
    let askNextAt = 0
    const run = (flow: Flow): void => {
      const settle = (outcome: Outcome): void => {
        outcomes.push(outcome)
        if (flow === this.#standby) this.#standbyReady = outcome.bytes !== undefined
        wake()
      }
      // The first that a router finds is asked at once, and the rest in their turn.
      flow.foundSource = () => {
        flow.foundSource = () => {}
        askNextAt = 0
        wake()
      }
      running.set(flow, Date.now())
      flow.pull(wanted).then(
        (bytes) => settle({ flow, bytes }),
        (error: unknown) => settle({ flow, error }),
      )
    }

    const ongoing = this.covers(wanted) ? this.#flow : undefined
    if (ongoing) run(ongoing)
    else {
      this.#flow?.close()
      // Throws for a hash that cannot be verified, which is no source's fault.
      blockMatches(wanted.cid, new Uint8Array())
    }
    this.#flow = undefined
    // Time spent in the throttle is not the source's slowness.
    const clock = (): number => Date.now() - session.throttledMs()
    const patience = this.#hedgeMs
    if (ongoing) askNextAt = clock() + patience
    // Callers save a lookup in the store for each block that is on its way, so it is made here if one does not come.
    let mayBeStored = ongoing !== undefined
    try {
      for (;;) {
        session.signal.throwIfAborted()
        const outcome = outcomes.shift()
        if (outcome?.bytes) return this.#won(outcome.flow, outcome.flow === ongoing, running, outcome.bytes)
        if (outcome) {
          running.delete(outcome.flow)
          this.#lost(outcome, turns)
          askNextAt = 0
          continue
        }
        if (clock() >= askNextAt) {
          if (session.sink.has(wanted.cid)) return await session.sink.getBlock(wanted.cid)
          if (mayBeStored) {
            mayBeStored = false
            const stored = await session.stored.getBlock(wanted.cid)
            if (!stored) continue
            if (session.keeps(true)) await session.keep({ cid: wanted.cid, bytes: stored })
            return stored
          }
          const turn = turns.take([...running.keys()].map((flow) => flow.source))
          if (turn) {
            // On a slow link every block is late, and racing for each would only make it slower.
            if (ongoing && running.has(ongoing)) this.#hedgeMs = 2 * patience
            run(new Flow(session, turn.source, wanted, turn.thorough))
            askNextAt = clock() + session.context.settings.hedgeMs
            continue
          }
          if (running.size === 0 && turns.isOver) return void session.giveUp(wanted, turns.outage)
        }
        const waitMs = askNextAt > clock() ? askNextAt - clock() : turns.waitMs
        await new Promise<void>((resolve) => {
          const timer = setTimeout(() => wake(), waitMs)
          wake = () => {
            clearTimeout(timer)
            resolve()
          }
        })
      }
    } finally {
      const mayCatchUp = ongoing && running.has(ongoing) && outcomes.length === 0 && ongoing !== this.#flow
      if (mayCatchUp && this.#hedgeMs <= longestPatience * session.context.settings.hedgeMs) {
        this.#standby?.close()
        this.#standby = ongoing
        this.#standbyReady = false
      }
      for (const flow of running.keys()) if (flow !== this.#flow && flow !== this.#standby) flow.close()
    }
  }

  close(): void {
    this.#flow?.close()
    this.#standby?.close()
    this.#flow = this.#standby = undefined
  }

  #won(winner: Flow, wasOngoing: boolean, running: Map<Flow, number>, bytes: Uint8Array): Uint8Array {
    const now = Date.now()
    this.#flow = winner
    this.#session.gave(winner.source, wasOngoing ? undefined : now - (running.get(winner) ?? now))
    for (const [flow, since] of running) {
      if (flow === winner) break
      if (flow.source.role === 'router') continue
      const late = new CarpinError('remote_error', `it was overtaken after ${formatDuration(now - since)}`)
      this.#session.failed(flow.source, late)
    }
    return bytes
  }

  #lost({ flow, error }: Outcome, turns: Turns): void {
    flow.close()
    // An answer that ends after giving what it was opened for has done no wrong, unless it passed this block by.
    if (flow.delivered && error === undefined && !flow.skipped) return
    const failure = error === undefined ? lacksBlock() : toCarpinError(error)
    this.failure = failure
    this.#session.failed(flow.source, failure)
    if (!flow.delivered) turns.failed(flow.source, failure)
  }
}

export const lacksBlock = (): CarpinError => new CarpinError('not_found', 'it left the block out')

/** Whose turn it is to be asked for one block, and when. */
class Turns {
  /** A failure that may pass, if that was any source's last word. */
  outage: CarpinError | undefined
  readonly #session: Session
  readonly #began = Date.now()
  readonly #met = new Set<Source>()
  readonly #waiting = new Map<Source, number>()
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
    const askedToWait = error.code === 'rate_limited' || error.retryAfterMs !== undefined
    const attempts = askedToWait ? Infinity : error.code === 'timeout' ? 1 : triesEach
    const at = nextTry({ ...backoff, attempts }, failures, {
      retryable: askedToWait || error.retryable,
      retryAfterMs: error.retryAfterMs,
    })
    if (at !== undefined && this.#session.stillRetries && (!askedToWait || at <= this.#deadline)) {
      this.#queue.set(source, at)
    } else if (error.retryable) this.#noteOutage(error)
  }

  get #deadline(): number {
    return this.#began + this.#session.context.settings.maxWaitMs
  }

  get #queue(): Map<Source, number> {
    for (const source of this.#session.sources) {
      if (!this.#met.has(source)) this.#waiting.set(source, 0)
      this.#met.add(source)
    }
    return this.#waiting
  }

  #readyAt(source: Source): number {
    return Math.max(this.#queue.get(source) ?? 0, this.#session.context.health.notBefore(source.id))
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
