import type { CID } from 'multiformats/cid'
import { sameHash } from '../../format/car/hash.ts'
import type { Block } from '../../format/car/types.ts'
import type { Wanted } from '../../format/unixfs/read/wanted.ts'
import { Watchdog } from '../../net/watchdog.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import type { Session } from './session.ts'

/** A gateway, a provider or a router, as one session knows it. */
export interface Source {
  /** Its key in the health table. */
  id: string
  /** What errors call it. It holds no secret. */
  label: string
  /** A router gives no blocks, and finds strangers that may. */
  role?: 'router' | 'stranger' | undefined
  /** Whether it may send any amount that was not asked for, as a provider does that can only give a whole CAR. */
  uncapped?: boolean | undefined
  /** Yields verified blocks, the flow's wanted one among them if it can. */
  ask(flow: Flow): AsyncIterable<Block>
}

/** Less than this in one stall timeout is a stall, so a trickle cannot hold a read for ever. */
const leastProgress = 16 * 1024
/** What an unwanted block costs beyond its bytes. It caps the index that a flood of tiny ones can build. */
const strayOverhead = 4096
/** Made once, since a flow may be for a single block. */
const noLongerNeeded = new CarpinError('aborted', 'it was no longer needed')

/** One source's answer to one want, which goes on to serve the wants that follow. It is read only on demand. */
export class Flow {
  readonly session: Session
  readonly source: Source
  /** The block that it was opened for. */
  readonly wanted: Wanted
  /** Set on a last try, when the source should go through every way of asking. */
  readonly thorough: boolean
  readonly signal: AbortSignal
  /** Whether it has given the block that it was opened for. */
  delivered = false
  /** Whether it sent other blocks while the latest want waited. */
  skipped = false
  /** A router calls this when it has added a source to the session. */
  foundSource = (): void => {}

  readonly #watchdog: Watchdog
  readonly #blocks: AsyncIterator<Block>
  #covered = new WeakSet<Wanted>()
  #repeats = false
  #strayBytes = 0
  #sinceProgress = 0
  #interrupt: ((reason: unknown) => void) | undefined

  constructor(session: Session, source: Source, wanted: Wanted, thorough: boolean) {
    this.session = session
    this.source = source
    this.wanted = wanted
    this.thorough = thorough
    this.#watchdog = new Watchdog('it', session.signal)
    this.signal = this.#watchdog.signal
    // A provider of the user's own may ignore its signal.
    this.signal.addEventListener('abort', () => this.#interrupt?.(this.signal.reason))
    this.#blocks = source.ask(this)[Symbol.asyncIterator]()
  }

  /** Says that what follows is all below `top`, or one block. With `repeats`, a block comes each time that it is linked. */
  announce(top: Wanted | undefined, repeats = false): void {
    this.#covered = new WeakSet(top && [top])
    this.#repeats = repeats
    this.#expectProgress()
  }

  covers(wanted: Wanted): boolean {
    let step: Wanted | undefined = wanted
    for (let hops = 0; step && hops < 64 && !this.#covered.has(step); hops++) step = step.parent
    if (!step || !this.#covered.has(step)) return false
    if (wanted.parent && step !== wanted) this.#covered.add(wanted.parent)
    return true
  }

  /** Every body is read through this, for the stall timeout, the throttle and progress. */
  async *watch(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.#sinceProgress += chunk.length
      const throttled = this.session.received(chunk.length)
      if (throttled) await this.unwatched(throttled)
      if (this.#sinceProgress >= leastProgress) this.#expectProgress()
      yield chunk
    }
  }

  /** Call it before taking memory for a block. */
  readonly expect = (length: number): void => {
    if (!this.signal.aborted) this.session.expect(this, length)
  }

  /** For a wait that is ours, and so no stall. */
  async unwatched<T>(work: Promise<T>): Promise<T> {
    this.#watchdog.rest()
    const result = await work
    this.#expectProgress()
    return result
  }

  /** Reads on to the block, keeping the others for later. Undefined if the answer ends without it. */
  pull(wanted: Wanted): Promise<Uint8Array | undefined> {
    return new Promise((resolve, reject) => {
      this.signal.throwIfAborted()
      this.expect(0)
      this.#interrupt = reject
      this.#readUntil(wanted.cid).then(resolve, reject)
    })
  }

  close(): void {
    this.#watchdog.fail(noLongerNeeded)
    this.session.options.memory?.forget(this)
    this.#blocks.return?.().catch(() => {})
  }

  #expectProgress(): void {
    this.#sinceProgress = 0
    this.#watchdog.expect(this.session.context.settings.stallMs, 'stalled')
  }

  async #readUntil(cid: CID): Promise<Uint8Array | undefined> {
    const { session } = this
    this.skipped = false
    this.#expectProgress()
    try {
      for (;;) {
        const { done, value: block } = await this.#blocks.next()
        this.signal.throwIfAborted()
        if (done) return await session.sink.getBlock(cid)
        const isWanted = sameHash(block.cid, cid)
        if (!isWanted) this.#countStray(block)
        if (!isWanted || session.keeps(this.#repeats)) await session.keep(block)
        this.delivered ||= isWanted
        if (isWanted) return block.bytes
      }
    } finally {
      this.#watchdog.rest()
    }
  }

  #countStray(block: Block): void {
    const limit = this.session.maxUnproven
    this.skipped = true
    const cost = block.bytes.length + strayOverhead
    this.#strayBytes += cost
    if (this.source.role === 'stranger' && !this.session.sink.has(block.cid))
      this.session.chargeStray(this.source, cost)
    if (this.source.uncapped || this.#strayBytes <= limit) return
    throw new CarpinError('limit_exceeded', `it sent over ${formatSize(limit)} of blocks that were not the next ones`)
  }
}
