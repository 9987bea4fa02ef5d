import type { CID } from 'multiformats/cid'
import { codecs } from '../format/car/links.ts'
import type { Wanted } from '../format/unixfs/read/wanted.ts'
import { Crew } from '../pack/disk/crew.ts'
import { isOutage } from '../providers/breaker.ts'
import type { HeldCar, PaceRead, Store } from '../store/store.ts'
import { disposable } from '../util/dispose.ts'
import { CarpinError } from '../util/errors.ts'
import type { Notice } from '../util/progress.ts'

/** How many blocks one read may have on their way, and all the reads of the process together. */
const mostAhead = { each: 8, all: 16 }
let aheadInAll = 0

/** A smaller one costs more to hand to a thread than to hash, and a larger one has blocks below it. */
const isLargeLeaf = ({ span }: Wanted): boolean =>
  span !== undefined && span.end - span.start > 128 * 1024 && span.end - span.start <= 2 * 2 ** 20

/** The store, for one read. Once its bucket fails to answer it counts as empty, and is not waited for again. */
export class StoredBlocks {
  readonly #store: Store
  readonly #notify: (notice: Notice) => void
  readonly #pace: PaceRead | undefined
  readonly #crew = new Crew(undefined, { isCallerBusy: true })
  /** The chunks that the reader will ask for next, in order. */
  readonly #ahead: { wanted: Wanted; bytes: Promise<Uint8Array | undefined> }[] = []
  #held: HeldCar | undefined
  /** The error to give if nobody else has the content either. */
  outage: CarpinError | undefined

  constructor(store: Store, notify: (notice: Notice) => void, pace?: PaceRead) {
    this.#store = store
    this.#notify = notify
    this.#pace = pace
  }

  getBlock(cid: CID): Promise<Uint8Array | undefined> {
    const options = { pace: this.#pace }
    return this.#unlessDown(
      async () => (await this.#held?.getBlock(cid, options)) ?? this.#store.getBlock(cid, options),
    )
  }

  /** As `getBlock`. In a held CAR, the chunks that follow this one are read and hashed meanwhile. */
  async load(wanted: Wanted): Promise<Uint8Array | undefined> {
    const held = this.#held
    if (!held || !isLargeLeaf(wanted)) return this.getBlock(wanted.cid)
    if (this.#ahead[0]?.wanted !== wanted) await this.#dropAhead()
    this.#crew.expect(0, wanted.parent?.size ?? held.size)
    let next = this.#ahead.length > 0 ? this.#ahead.at(-1)?.wanted.next : wanted
    while (next && isLargeLeaf(next) && this.#ahead.length < mostAhead.each && aheadInAll < mostAhead.all) {
      const { cid } = next
      // Whatever goes wrong here is left for the block's own turn to report.
      const bytes = this.#unlessDown(() => held.getBlock(cid, { crew: this.#crew })).catch(() => undefined)
      this.#ahead.push({ wanted: next, bytes })
      aheadInAll++
      next = next.next
    }
    const bytes = await this.#takeAhead()
    if (!bytes) return this.getBlock(wanted.cid)
    // Any other codec's links are views of the block.
    return wanted.cid.code === codecs.raw ? disposable(bytes) : bytes
  }

  async hold(root: CID): Promise<void> {
    this.#held ??= await this.#unlessDown(() => this.#store.open(root, { readOnly: true }))
  }

  async release(): Promise<void> {
    await this.#dropAhead()
    await this.#held?.release()
  }

  #takeAhead(): Promise<Uint8Array | undefined> | undefined {
    const first = this.#ahead.shift()
    if (first) aheadInAll--
    return first?.bytes
  }

  async #dropAhead(): Promise<void> {
    while (this.#ahead.length > 0) await this.#takeAhead()
  }

  async #unlessDown<T>(work: () => Promise<T>): Promise<T | undefined> {
    if (this.outage) return undefined
    try {
      return await work()
    } catch (error) {
      if (this.#store.backend.local || !(error instanceof CarpinError && isOutage(error.code))) throw error
      if (!this.outage) this.#notify({ level: 'warn', message: `Reading without the store: ${error.message}` })
      this.outage = error
      return undefined
    }
  }
}
