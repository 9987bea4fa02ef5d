import { describeItem, type Item } from './records.ts'
import type { Request } from './run.ts'
import type { LeftBehind, Migration, MigrationItem, MigrationProblem } from './types.ts'

const rateWindowMs = 60_000
const sampleMs = 1000
const mostFailures = 1000

/** Counts a run's pins and bytes, and tells the rate and the time left from them. */
export class Tally {
  state: Migration['state'] = 'listing'
  error: string | undefined
  /** False if the source would not say which roots it keeps private. */
  knowsPrivate = true
  readonly failures: MigrationItem[] = []
  readonly problems: MigrationProblem[] = []
  readonly leftBehind: LeftBehind[] = []
  readonly #privateRoots = new Set<string>()
  readonly #request: Request
  readonly #started = new Date().toISOString()
  readonly #pins = { total: 0, arrived: 0, skipped: 0, failed: 0 }
  readonly #bytes = { arrived: 0, fetched: 0, sent: 0 }
  readonly #known = { pins: 0, bytes: 0 }
  /** Pins that have ended. Only those that `moved` say anything of the rate. */
  readonly #ended = { unsized: 0, bytes: 0, moved: 0 }
  #underway = 0
  readonly #samples: { at: number; bytes: number }[] = []

  constructor(request: Request) {
    this.#request = request
  }

  listed(size: number | null): void {
    this.#pins.total++
    this.#count(size, 1)
  }

  resize(item: Item, size: number): void {
    this.#count(item.size, -1)
    item.size = size
    this.#count(size, 1)
  }

  /** A pin's bytes cross the wire once to come here and once for each target, so each crossing is a share of it. */
  meter(): Record<'fetched' | 'sent', (bytes: number) => void> & { end(): void } {
    const crossings = this.#request.to.length + (this.#request.source.kind === 'folder' ? 0 : 1)
    let own = 0
    const counting = (way: 'fetched' | 'sent') => (bytes: number) => {
      this.#bytes[way] += bytes
      own += bytes / crossings
      this.#underway += bytes / crossings
    }
    const end = (): void => {
      this.#underway -= own
    }
    return { fetched: counting('fetched'), sent: counting('sent'), end }
  }

  problem(problem: MigrationProblem): void {
    this.problems.push(problem)
    this.#request.onProblem?.(problem)
  }

  leave(left: LeftBehind): void {
    this.leftBehind.push(left)
  }

  keepPrivate(root: string): void {
    this.#privateRoots.add(root)
  }

  /** Whether the source keeps this root private. Nobody may be asked for it, and no target given it. */
  isPrivate(root: string): boolean {
    return this.#privateRoots.has(root)
  }

  /** Only a dry run leaves one `waiting`. */
  ended(item: Item, wasThere: boolean): void {
    if (item.state !== 'waiting') this.#countEnded(item, wasThere)
    if (item.state === 'failed' && this.failures.length < mostFailures) this.failures.push(describeItem(item))
    this.#request.onItem?.(describeItem(item))
  }

  #countEnded({ state, size }: Item, wasThere: boolean): void {
    this.#pins[state === 'arrived' ? 'arrived' : 'failed']++
    this.#ended.bytes += size ?? 0
    if (size === null) this.#ended.unsized++
    if (state !== 'arrived') return
    this.#bytes.arrived += size ?? 0
    if (wasThere) this.#pins.skipped++
    else this.#ended.moved += size ?? 0
  }

  snapshot(): Migration {
    const { id, source, to: targets } = this.#request
    const { state, error } = this
    const unsized = this.#pins.total - this.#known.pins - this.#ended.unsized
    const total = Math.round(this.#known.bytes + (unsized * this.#known.bytes) / Math.max(1, this.#known.pins))
    return {
      id,
      source,
      targets,
      state,
      running: ['listing', 'checking', 'moving'].includes(state),
      pins: { ...this.#pins },
      bytes: { total, ...this.#bytes },
      ...(state === 'moving' ? this.#pace(total) : {}),
      started: this.#started,
      updated: new Date().toISOString(),
      error,
    }
  }

  #count(size: number | null, sign: number): void {
    if (size === null) return
    this.#known.pins += sign
    this.#known.bytes += sign * size
  }

  #pace(total: number): Pick<Migration, 'bytesPerSecond' | 'secondsLeft'> {
    const now = { at: Date.now(), bytes: this.#ended.moved + this.#underway }
    if (now.at - (this.#samples.at(-1)?.at ?? 0) >= sampleMs) this.#samples.push(now)
    if (this.#samples.length > rateWindowMs / sampleMs) this.#samples.shift()
    const [first = now] = this.#samples
    const seconds = (now.at - first.at) / 1000
    if (seconds * 1000 < sampleMs || now.bytes <= first.bytes) return {}
    const rate = (now.bytes - first.bytes) / seconds
    const left = total - this.#ended.bytes - this.#underway
    return { bytesPerSecond: Math.round(rate), secondsLeft: left > 0 ? Math.ceil(left / rate) : undefined }
  }
}
