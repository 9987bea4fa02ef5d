import { setMaxListeners } from 'node:events'
import type { CID } from 'multiformats/cid'
import type { Block } from '../../format/car/types.ts'
import { addressOf, describeBlock, type Wanted } from '../../format/unixfs/read/wanted.ts'
import { BlockSpool } from '../../store/block-spool.ts'
import type { Store } from '../../store/store.ts'
import { CarpinError, type ErrorCode, toCarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import type { Source } from './flow.ts'
import type { Health } from './health.ts'
import type { FetchOptions, NetworkContext, NetworkSettings } from './types.ts'

export interface SessionContext extends NetworkContext {
  settings: NetworkSettings
  health: Health
}

export interface SessionOptions extends FetchOptions {
  /** Stands in for the store. */
  stored?: Pick<Store, 'getBlock'> | undefined
  /** Where blocks are kept. Without one, they go in a spool that ends with the session. */
  sink?: Pick<BlockSpool, 'has' | 'getBlock' | 'put'> | undefined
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
  /** Counted for a stranger alone. */
  strayBytes: number
  /** Why it failed, for the error. The latest come last. */
  reasons: Set<string>
}

/** These say that a source lacks the content or will not give it, not that it is unwell. */
const refusals: ErrorCode[] = ['not_found', 'forbidden', 'unauthorized', 'unsupported', 'busy']
/** Past this many blocks lost to outages, waiting to retry each of the rest would only put off the bad news. */
const maxPatientGaps = 8
const leastUnproven = 16 * 2 ** 20
const mostNamedGaps = 20
const mostReasons = 4
const mostStrangers = 32
/** The most that one stranger may put on the disk ahead of need, over all of its answers. */
const mostStrayBytes = 64 * 2 ** 20
/** Between the ways in which one source was asked, in the message of its error. */
export const attemptSeparator = ', then '

/** What the lanes of one read or fetch share: the sources, how they have behaved, the blocks so far and the gaps. */
export class Session {
  readonly context: SessionContext
  readonly root: CID
  /** In order of preference. Routers add to it. */
  readonly sources: Source[]
  readonly options: SessionOptions
  readonly sink: NonNullable<SessionOptions['sink']>
  readonly stored: NonNullable<SessionOptions['stored']>
  readonly maxUnproven: number
  /** For progress. */
  total: number | undefined
  /** For the error's hint. */
  hasBitswapPeers = false

  readonly #stop = new AbortController()
  readonly signal = this.#stop.signal
  readonly #outer: AbortSignal[]
  readonly #forward = (): void => this.#stop.abort(this.#outer.find((signal) => signal.aborted)?.reason)
  readonly #conduct = new Map<Source, Conduct>()
  readonly #spool: BlockSpool
  /** The blocks that no source gave. `outages` counts those that a source might yet give, once it is back. */
  readonly #gaps = { count: 0, outages: 0, named: [] as Wanted[] }
  #outage: CarpinError | undefined
  #bytes = 0
  #throttle = { waiters: 0, since: 0, totalMs: 0 }

  constructor(context: SessionContext, root: CID, sources: Source[], options: SessionOptions) {
    this.context = context
    this.root = root
    this.sources = sources
    this.options = options
    this.#spool = new BlockSpool(() => context.store.scratchFolder())
    this.sink = options.sink ?? this.#spool
    this.stored = options.stored ?? context.store
    this.maxUnproven = Math.min(context.settings.maxUnproven, Math.max(options.maxSize ?? Infinity, leastUnproven))
    for (const source of sources) this.#meet(source)
    setMaxListeners(0, this.signal)
    this.#outer = [context.closing, ...(options.signal ? [options.signal] : [])]
    for (const signal of this.#outer) signal.addEventListener('abort', this.#forward)
    if (this.#outer.some((signal) => signal.aborted)) this.#forward()
  }

  get stillRetries(): boolean {
    return this.#gaps.outages < maxPatientGaps
  }

  get gapCount(): number {
    return this.#gaps.count
  }

  /** Puts a stranger ahead of the routers. False if it is a source already, or there is no room. */
  admit(stranger: Source): boolean {
    // A stranger's id ends in the one that it would have as a configured gateway.
    if (this.sources.some(({ id }) => stranger.id.endsWith(id))) return false
    if (this.sources.filter(({ role }) => role === 'stranger').length >= mostStrangers) return false
    const firstRouter = this.sources.findIndex(({ role }) => role === 'router')
    this.sources.splice(firstRouter, 0, stranger)
    this.#meet(stranger)
    return true
  }

  chargeStray(stranger: Source, bytes: number): void {
    const conduct = this.#of(stranger)
    conduct.strayBytes += bytes
    if (conduct.strayBytes <= mostStrayBytes) return
    const message = `it sent over ${formatSize(mostStrayBytes)} of blocks that were not the next ones`
    throw new CarpinError('limit_exceeded', message)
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
    if (waitedMs !== undefined) this.context.health.succeeded(source.id, waitedMs)
  }

  failed(source: Source, error: CarpinError): void {
    const conduct = this.#of(source)
    const refused = refusals.includes(error.code)
    conduct.demerits += refused ? 1 : 2
    conduct.stallsInARow = error.code === 'timeout' ? conduct.stallsInARow + 1 : 0
    if (!refused) this.context.health.failed(source.id, error)
    this.note(source, error)
  }

  note(source: Source, error: CarpinError): void {
    const { reasons } = this.#of(source)
    for (const attempt of error.message.split(attemptSeparator)) {
      const reason = attempt.replace(/^(it |Cannot reach it: )/, '')
      reasons.delete(reason)
      reasons.add(reason)
    }
    // The latest are the ones that explain the failure.
    for (const oldest of reasons) if (reasons.size > mostReasons) reasons.delete(oldest)
  }

  giveUp(wanted: Wanted, outage: CarpinError | undefined): void {
    if (this.#gaps.count++ < mostNamedGaps) this.#gaps.named.push(wanted)
    if (outage) this.#gaps.outages++
    this.#outage ??= outage
  }

  /** Says what each source did, for one block that a reader needs, or else for all that were given up. */
  unretrievable(only?: Wanted): CarpinError {
    const { count, named } = this.#gaps
    const single = only ?? (count === 1 ? named[0] : undefined)
    const subject = single ? [describeBlock(single)] : [`${count} blocks of ${this.root}:`, ...named.map(listGap)]
    if (!single && count > named.length) subject.push(`- and ${count - named.length} more`)
    const tried = [...this.#conduct].map(
      ([{ label }, { reasons }]) => `${label}: ${[...reasons].join('; ') || 'not asked'}`,
    )
    if (tried.length === 0) tried.push('The store lacks it, and no gateway, router or provider is configured.')
    return new CarpinError('unretrievable', `Cannot get ${[...subject, ...tried].join('\n')}`, {
      retryable: this.#outage !== undefined,
      retryAfterMs: this.#outage?.retryAfterMs,
      hint: this.#advice(),
    })
  }

  keeps(sourceRepeats: boolean): boolean {
    return this.options.keep === 'all' || (this.options.keep === 'repeats' && !sourceRepeats)
  }

  async keep({ cid, bytes }: Block): Promise<void> {
    this.signal.throwIfAborted()
    if (!this.sink.has(cid)) await this.sink.put(cid, bytes).catch((error: unknown) => this.fail(error))
  }

  /** A lack of memory is no source's fault, so it ends the session. */
  expect(receiver: object, length: number): void {
    try {
      this.options.memory?.expect(receiver, length)
    } catch (error) {
      this.fail(error)
    }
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
    await this.context.health.sync()
    await this.#spool.discard()
  }

  #advice(): string {
    if (this.hasBitswapPeers && this.context.settings.lastResort === undefined) {
      return 'Bitswap peers are reached through a Kubo node. Run one, add it with "carpin provider add kubo", and put "retrieval: { lastResort: kubo }" in the configuration.'
    }
    const lead = this.#outage ? 'Try again later, or name' : 'Name'
    const routers = this.context.settings.routers.length > 0 ? '' : ' With --router, carpin finds who holds it.'
    return `${lead} a gateway that has it, with --gateway or in the configuration.${routers}`
  }

  #meet(source: Source): void {
    const demerits = this.context.health.isFailing(source.id) ? 2 : 0
    this.#conduct.set(source, { demerits, stallsInARow: 0, blocks: 0, strayBytes: 0, reasons: new Set() })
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

function listGap(wanted: Wanted): string {
  const path = addressOf(wanted).path.join('/')
  return path ? `- ${wanted.cid} of ${JSON.stringify(path.slice(-300))}` : `- ${wanted.cid}`
}
