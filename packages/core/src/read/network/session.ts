import { setMaxListeners } from 'node:events'
import type { CID } from 'multiformats/cid'
import type { Block } from '../../format/car/types.ts'
import type { Wanted } from '../../format/unixfs/read/wanted.ts'
import { type CarpinError, type ErrorCode, toCarpinError } from '../../util/errors.ts'
import type { FetchOptions } from '../retriever.ts'
import type { BlockSink } from '../spool.ts'
import type { Source } from './flow.ts'
import type { Health } from './health.ts'
import type { Network, NetworkSettings } from './network.ts'
import { Shortfall } from './shortfall.ts'

export interface SessionOptions extends FetchOptions {
  sink: BlockSink
  /**
   * `all`: every block goes into the sink. `repeats`: a block may be wanted twice, so it is kept unless the source
   * will send it again. `none`: only blocks that come early are kept.
   */
  keep: 'all' | 'repeats' | 'none'
}

interface Conduct {
  /** Sources with fewer are asked first. */
  demerits: number
  stallsInARow: number
  blocks: number
}

/** These say that a source lacks the content or will not give it, not that it is unwell. */
const refusals: ErrorCode[] = ['not_found', 'forbidden', 'unauthorized', 'unsupported', 'busy']
/** Past this many blocks lost to outages, waiting to retry each of the rest would only put off the bad news. */
const maxPatientGaps = 8
const leastUnproven = 16 * 2 ** 20

/** What the lanes of one read or fetch share: the sources, how they have behaved, and the blocks so far. */
export class Session {
  readonly network: Network
  readonly root: CID
  readonly sources: Source[]
  readonly options: SessionOptions
  readonly sink: BlockSink
  readonly settings: NetworkSettings
  readonly health: Health
  readonly maxUnproven: number
  readonly shortfall: Shortfall
  /** For progress. */
  total: number | undefined

  readonly #stop = new AbortController()
  readonly signal = this.#stop.signal
  readonly #outer: AbortSignal[]
  readonly #forward = (): void => this.#stop.abort(this.#outer.find((signal) => signal.aborted)?.reason)
  readonly #conduct = new Map<Source, Conduct>()
  #bytes = 0
  #throttle = { waiters: 0, since: 0, totalMs: 0 }

  constructor(network: Network, root: CID, sources: Source[], options: SessionOptions) {
    this.network = network
    this.root = root
    this.sources = sources
    this.options = options
    this.sink = options.sink
    this.settings = network.settings
    this.health = network.health
    this.maxUnproven = Math.min(this.settings.maxUnproven, Math.max(options.maxSize ?? Infinity, leastUnproven))
    this.shortfall = new Shortfall(root, sources)
    for (const source of sources) {
      this.#conduct.set(source, { demerits: this.health.isFailing(source.id) ? 2 : 0, stallsInARow: 0, blocks: 0 })
    }
    setMaxListeners(0, this.signal)
    this.#outer = [network.context.closing, ...(options.signal ? [options.signal] : [])]
    for (const signal of this.#outer) signal.addEventListener('abort', this.#forward)
    if (this.#outer.some((signal) => signal.aborted)) this.#forward()
  }

  get stillRetries(): boolean {
    return this.shortfall.outages < maxPatientGaps
  }

  ranked(sources: Source[]): Source[] {
    const order = (source: Source): number => this.#of(source).demerits * 1000 + this.sources.indexOf(source)
    return sources.sort((a, b) => order(a) - order(b))
  }

  /** Some gateways stall on a block that they lack, so one that has given others gets far more chances. */
  hasGoneSilent(source: Source): boolean {
    const { stallsInARow, blocks } = this.#of(source)
    return stallsInARow >= (blocks > 0 ? 48 : 3)
  }

  /** `waitedMs` is for the first block of an answer. */
  gave(source: Source, waitedMs: number | undefined): void {
    const conduct = this.#of(source)
    conduct.demerits = conduct.stallsInARow = 0
    conduct.blocks++
    if (waitedMs !== undefined) this.health.succeeded(source.id, waitedMs)
  }

  failed(source: Source, error: CarpinError): void {
    const conduct = this.#of(source)
    const refused = refusals.includes(error.code)
    conduct.demerits += refused ? 1 : 2
    conduct.stallsInARow = error.code === 'timeout' ? conduct.stallsInARow + 1 : 0
    if (!refused) this.health.failed(source.id, error)
    this.note(source, error)
  }

  note(source: Source, error: CarpinError): void {
    this.shortfall.note(source, error)
  }

  giveUp(wanted: Wanted, outage: CarpinError | undefined): void {
    this.shortfall.add(wanted, outage)
  }

  keeps(sourceRepeats: boolean): boolean {
    return this.options.keep === 'all' || (this.options.keep === 'repeats' && !sourceRepeats)
  }

  async keep({ cid, bytes }: Block): Promise<void> {
    this.signal.throwIfAborted()
    if (!this.sink.has(cid)) await this.sink.put(cid, bytes).catch((error: unknown) => this.fail(error))
  }

  /** Gives a promise only where there is a throttle to wait for. */
  received(count: number): Promise<void> | undefined {
    this.#bytes += count
    this.options.onProgress?.({ phase: 'fetch', bytes: this.#bytes, total: this.total, cid: this.root.toString() })
    return this.options.throttle && this.#throttled(count)
  }

  /** How long, in all, the throttle has held any flow back. */
  throttledMs(): number {
    const { waiters, since, totalMs } = this.#throttle
    return totalMs + (waiters > 0 ? Date.now() - since : 0)
  }

  /** Ends the whole session over a fault that is not a source's, such as a full disk. */
  fail(error: unknown): never {
    this.#stop.abort(toCarpinError(error))
    throw this.signal.reason
  }

  async close(): Promise<void> {
    for (const signal of this.#outer) signal.removeEventListener('abort', this.#forward)
    this.#stop.abort()
    await this.health.sync()
  }

  #of(source: Source): Conduct {
    return this.#conduct.get(source) as Conduct
  }

  async #throttled(count: number): Promise<void> {
    const throttle = this.#throttle
    if (throttle.waiters++ === 0) throttle.since = Date.now()
    try {
      await this.options.throttle?.(count)
    } catch (error) {
      this.fail(error)
    } finally {
      if (--throttle.waiters === 0) throttle.totalMs += Date.now() - throttle.since
    }
  }
}
