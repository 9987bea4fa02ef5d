import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'

export function overDisk(needs: string, max: number): CarpinError {
  return new CarpinError('no_space', `It needs ${needs} of disk, and the limit is ${formatSize(max)}`, {
    hint: 'Raise --max-disk, or use a home on a larger disk',
  })
}

/** Removes what a root has on disk. False if it has to stay. */
export type Reclaim = () => Promise<boolean>

/**
 * `active`: being fetched or sent, so it ends by itself. `paused`: work that will be taken up again, and goes only
 * when nothing else can make room. `spent`: goes whenever the room is wanted. `stuck`: could not be removed.
 */
type Use = 'active' | 'paused' | 'spent' | 'stuck'

interface Holding {
  bytes: number
  use: Use
  reclaim?: Reclaim | undefined
}

const reclaimsAtOnce = 8
const retryStuckAfterMs = 60_000

/**
 * Shares a fixed amount of disk among roots. Claims are served in turn, and whoever waits holds nothing that cannot be
 * taken away, so they cannot block one another for ever.
 */
export class DiskBudget {
  readonly max: number
  readonly #holdings = new Map<string, Holding>()
  readonly #totals: Record<Use, number> = { active: 0, paused: 0, spent: 0, stuck: 0 }
  readonly #signal: AbortSignal
  #turn: Promise<unknown> = Promise.resolve()
  #wake = (): void => {}
  #stuckTriedAt = Date.now()

  constructor(max: number, signal: AbortSignal) {
    this.max = max
    this.#signal = signal
    signal.addEventListener('abort', () => this.#wake(), { once: true })
  }

  get used(): number {
    const { active, paused, spent, stuck } = this.#totals
    return active + paused + spent + stuck
  }

  heldBy(key: string): number {
    return this.#holdings.get(key)?.bytes ?? 0
  }

  /** Waits until `key` may take up `bytes` in all, at most `max`. What it had on disk may be removed meanwhile. */
  claim(key: string, bytes: number): Promise<void> {
    const held = this.#holdings.get(key)
    if (held?.use === 'active') throw new CarpinError('internal', `${key} waits for disk while it holds some`)
    const served = this.#turn.then(() => this.#serve(key, Math.min(bytes, this.max)))
    this.#turn = served.catch(() => {})
    return served
  }

  /** Raises a claim if there is room right now. */
  tryGrow(key: string, bytes: number): boolean {
    const more = bytes - this.heldBy(key)
    if (more <= 0) return true
    if (this.used + more > this.max) return false
    this.use(key, bytes)
    return true
  }

  /** Records what an active root takes up. */
  use(key: string, bytes: number): void {
    this.#set(key, { bytes, use: 'active' })
  }

  /** Records what a root leaves on disk while nothing works on it. */
  rest(key: string, bytes: number, use: 'paused' | 'spent', reclaim: Reclaim): void {
    this.#set(key, bytes > 0 ? { bytes, use, reclaim } : undefined)
  }

  release(key: string): void {
    this.#set(key, undefined)
  }

  #set(key: string, holding: Holding | undefined): void {
    const old = this.#holdings.get(key)
    if (old) this.#totals[old.use] -= old.bytes
    this.#holdings.delete(key)
    if (holding) {
      this.#holdings.set(key, holding)
      this.#totals[holding.use] += holding.bytes
    }
    this.#wake()
  }

  async #serve(key: string, bytes: number): Promise<void> {
    for (;;) {
      this.#signal.throwIfAborted()
      const own = this.#holdings.get(key)
      const lacking = this.used - (own?.bytes ?? 0) + bytes - this.max
      if (lacking <= 0) return this.use(key, bytes)
      const others = (use: Use): number => this.#totals[use] - (own?.use === use ? own.bytes : 0)
      if (others('spent') > 0) await this.#reclaim('spent', lacking, key)
      else if (lacking <= this.#totals.active) await this.#change()
      else if (others('paused') > 0) await this.#reclaim('paused', lacking - this.#totals.active, key)
      else if (Date.now() - this.#stuckTriedAt > retryStuckAfterMs) await this.#retryStuck()
      else throw this.#full(bytes)
    }
  }

  #change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve
    })
  }

  /** The oldest first, and no more than it takes. */
  async #reclaim(use: Use, bytes: number, except: string): Promise<void> {
    const chosen: [string, Holding][] = []
    let found = 0
    for (const [key, holding] of this.#holdings) {
      if (holding.use !== use || key === except) continue
      found += holding.bytes
      if (chosen.push([key, holding]) === reclaimsAtOnce || found >= bytes) break
    }
    const reclaimOne = async ([key, holding]: [string, Holding]): Promise<void> => {
      const isGone = await holding.reclaim?.().catch(() => false)
      if (this.#holdings.get(key) === holding) this.#set(key, isGone ? undefined : { ...holding, use: 'stuck' })
    }
    await Promise.all(chosen.map(reclaimOne))
  }

  /** What stood in the way may have been an outage or a reader. */
  async #retryStuck(): Promise<void> {
    for (const [key, holding] of [...this.#holdings]) {
      if (holding.use === 'stuck') this.#set(key, { ...holding, use: 'spent' })
    }
    while (this.#totals.spent > 0 && !this.#signal.aborted) await this.#reclaim('spent', this.#totals.spent, '')
    this.#stuckTriedAt = Date.now()
  }

  #full(bytes: number): CarpinError {
    const message = `It needs ${formatSize(bytes)} of disk, and ${formatSize(this.#totals.stuck)} of the ${formatSize(this.max)} allowed holds content of which no other lasting copy could be confirmed`
    return new CarpinError('no_space', message, {
      hint: 'Raise --max-disk, or add a target that can be read back and whose pins do not expire',
    })
  }
}
