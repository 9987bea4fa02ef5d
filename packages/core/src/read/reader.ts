import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../format/car/hash.ts'
import { type Blocks, describeBlock, type Wanted } from '../format/unixfs/read/wanted.ts'
import type { HeldCar, Store } from '../store/store.ts'
import { CarpinError } from '../util/errors.ts'
import type { Network } from './network/network.ts'
import type { RemoteBlocks } from './network/remote-blocks.ts'
import type { SessionOptions } from './network/session.ts'
import type { RetrievalSettings } from './settings.ts'
import type { ReadOptions } from './types.ts'

export interface ReaderContext {
  options: RetrievalSettings
  closing: AbortSignal
  store: Store
  network(): Promise<Network>
}

/** The blocks for one read: from the store, and from the network once the store lacks one. */
export class Reader implements Blocks {
  readonly #context: ReaderContext
  readonly #root: CID
  readonly #options: ReadOptions
  readonly #keep: SessionOptions['keep']
  #held: HeldCar | undefined
  #remote: RemoteBlocks | undefined

  constructor(context: ReaderContext, root: CID, options: ReadOptions, keep: SessionOptions['keep']) {
    this.#context = context
    this.#root = root
    this.#options = options
    this.#keep = keep
  }

  /** Set once the store has lacked a block. */
  get remote(): RemoteBlocks | undefined {
    return this.#remote
  }

  async load(wanted: Wanted): Promise<Uint8Array> {
    const { cid } = wanted
    const { store, closing } = this.#context
    const { signal, offline, onProgress } = this.#options
    signal?.throwIfAborted()
    closing.throwIfAborted()
    const inline = inlineBlock(cid)
    if (inline) return inline
    if (this.#remote?.expects(wanted)) return this.#remote.load(wanted)
    const local = (await this.#held?.getBlock(cid)) ?? (await store.getBlock(cid))
    if (local) return local
    if (offline) throw new CarpinError('not_found', `The store does not have ${describeBlock(wanted)}`)
    if (!this.#remote) {
      const network = await this.#context.network()
      const whole = wanted.goal.scope === 'all' && wanted.goal.path.length === 0
      this.#remote = await network.blocksOf(this.#root, { signal, onProgress, keep: this.#keep, whole })
    }
    return this.#remote.load(wanted)
  }

  /** Keeps the root's CAR, if the store has it, from eviction until the read ends. Worth its cost for a long read. */
  async hold(): Promise<void> {
    if (!this.#remote) this.#held ??= await this.#context.store.open(this.#root, { readOnly: true })
  }

  async close(): Promise<void> {
    await this.#remote?.close()
    await this.#held?.release()
  }
}
