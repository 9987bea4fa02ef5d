import type { CID } from 'multiformats/cid'
import { isOutage } from '../providers/breaker.ts'
import type { HeldCar, Store } from '../store/store.ts'
import { CarpinError } from '../util/errors.ts'
import type { Notice } from '../util/progress.ts'

/** The store, for one read. Once its bucket fails to answer it counts as empty, and is not waited for again. */
export class StoredBlocks {
  readonly #store: Store
  readonly #notify: (notice: Notice) => void
  #held: HeldCar | undefined
  /** The error to give if nobody else has the content either. */
  outage: CarpinError | undefined

  constructor(store: Store, notify: (notice: Notice) => void) {
    this.#store = store
    this.#notify = notify
  }

  getBlock(cid: CID): Promise<Uint8Array | undefined> {
    return this.#unlessDown(async () => (await this.#held?.getBlock(cid)) ?? this.#store.getBlock(cid))
  }

  async hold(root: CID): Promise<void> {
    this.#held ??= await this.#unlessDown(() => this.#store.open(root, { readOnly: true }))
  }

  async release(): Promise<void> {
    await this.#held?.release()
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
