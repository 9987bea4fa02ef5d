import type { CID } from 'multiformats/cid'
import type { IpfsAddress } from '../format/address.ts'
import { inlineBlock } from '../format/car/hash.ts'
import { codecs, countLinks } from '../format/car/links.ts'
import type { ByteRange } from '../format/car/types.ts'
import { readEntry } from '../format/unixfs/read/entry.ts'
import { type Limits, resolveLimits } from '../format/unixfs/read/limits.ts'
import { type Resolved, resolvePath } from '../format/unixfs/read/resolve.ts'
import { type Blocks, describeBlock, type Goal, type Wanted, wantRoot } from '../format/unixfs/read/wanted.ts'
import type { PaceRead, Store } from '../store/store.ts'
import { CarpinError, rethrow } from '../util/errors.ts'
import type { Notice } from '../util/progress.ts'
import type { Network } from './network/network.ts'
import type { RemoteBlocks } from './network/remote-blocks.ts'
import type { SessionOptions } from './network/session.ts'
import type { TransitMemory } from './network/types.ts'
import type { RetrievalSettings } from './settings.ts'
import { StoredBlocks } from './stored-blocks.ts'
import type { GetCarOptions, ReadOptions } from './types.ts'

export interface ReaderContext {
  options: RetrievalSettings
  closing: AbortSignal
  store: Store
  notify(notice: Notice): void
  network(): Promise<Network>
}

/** Counts the memory that the reads for one request hold. */
interface ReadMemory extends TransitMemory {
  pace: PaceRead
  /** A block has come, and is about to be decoded to so many links. Throws if there is no room. */
  loaded(wanted: Wanted, length: number, links: number): void
}

/** For the server, which fetches only what is its own, and shares its memory between requests. */
export interface LocalFirstOptions extends ReadOptions {
  memory?: ReadMemory | undefined
  /** Asked when the store lacks a block, whether this read may go to the network after all. */
  mayFetch?: (() => Promise<boolean>) | undefined
}

export interface GatewayCarOptions extends LocalFirstOptions, GetCarOptions {
  /** A block comes again for each link to it. */
  dups?: boolean | undefined
}

type SessionChoices = Pick<SessionOptions, 'providers' | 'throttle' | 'sink'>

const longRead = 4 * 2 ** 20

const isLacking = (error: unknown): boolean => error instanceof CarpinError && error.code === 'unretrievable'

/** The blocks for one `run` or `stream`: from the store, and from the network once the store lacks one. */
export class Reader implements Blocks {
  readonly #context: ReaderContext
  readonly #root: CID
  readonly #options: LocalFirstOptions
  readonly #keep: SessionOptions['keep']
  readonly #session: SessionChoices
  readonly #stored: StoredBlocks
  #remote: RemoteBlocks | undefined

  constructor(
    context: ReaderContext,
    root: CID,
    options: LocalFirstOptions,
    keep: SessionOptions['keep'],
    session: SessionChoices = {},
  ) {
    this.#context = context
    this.#root = root
    this.#options = options
    this.#keep = keep
    this.#session = session
    this.#stored = new StoredBlocks(context.store, context.notify, options.memory?.pace)
  }

  get limits(): Limits {
    return resolveLimits(this.#context.options.retrieval?.limits)
  }

  async run<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return work(this)
      .catch((error: unknown) => this.#fail(error))
      .finally(() => this.#close())
  }

  async *stream<T>(work: (reader: Reader) => AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* work(this)
    } catch (error) {
      this.#fail(error)
    } finally {
      await this.#close()
    }
  }

  async load(wanted: Wanted): Promise<Uint8Array> {
    const { cid } = wanted
    const { closing } = this.#context
    const { signal, offline, mayFetch, routing, onProgress, memory } = this.#options
    signal?.throwIfAborted()
    closing.throwIfAborted()
    const inline = inlineBlock(cid)
    if (inline) return this.#counted(wanted, inline)
    if (this.#remote?.expects(wanted)) return this.#counted(wanted, await this.#remote.load(wanted))
    const local = await this.#stored.load(wanted)
    if (local) return this.#counted(wanted, local)
    if (offline && !(await mayFetch?.()))
      throw this.#stored.outage ?? new CarpinError('not_found', `The store does not have ${describeBlock(wanted)}`)
    if (!this.#remote) {
      const network = await this.#context.network()
      const whole = wanted.goal.scope === 'all' && wanted.goal.path.length === 0
      this.#remote = await network.openBlocks(this.#root, {
        ...this.#session,
        signal,
        onProgress,
        memory,
        keep: this.#keep,
        whole,
        routing,
        stored: this.#stored,
      })
    }
    return this.#counted(wanted, await this.#remote.load(wanted))
  }

  /** Keeps the root's CAR, if the store has it, from eviction until the read ends. Worth its cost for a long read. */
  async hold(): Promise<void> {
    if (!this.#remote) await this.#stored.hold(this.#root)
  }

  async *bytesOf(found: Resolved, range: ByteRange): AsyncGenerator<Uint8Array> {
    if (Math.min(found.node.size, range.end ?? Infinity) - range.start > longRead) await this.hold()
    yield* readEntry(this, found, range, this.limits)
  }

  /** Resolves a path, or failing that, and only where the user allows it, takes a gateway's word for the file. */
  async resolveOrTrust(address: IpfsAddress, goal: Goal): Promise<Resolved> {
    try {
      return await resolvePath(this, wantRoot(address.root, { ...goal, path: address.path }))
    } catch (error) {
      const mayTrust = isLacking(error) && !this.#stored.outage && this.#context.options.retrieval?.allowUnverified
      const standIn = mayTrust && (await this.#remote?.takeUnverified(address))
      if (!standIn) throw error
      return resolvePath(this, wantRoot(standIn, goal))
    }
  }

  /** Once the store has lacked a block, gets all that is below this one, side by side. */
  async fetchAll(top: Wanted): Promise<void> {
    await this.#remote?.fetchAll(top)
  }

  #counted(wanted: Wanted, bytes: Uint8Array): Uint8Array {
    // Only a walk keeps the links of any other codec.
    const keepsLinks = wanted.cid.code === codecs.dagPb || wanted.goal.scope === 'all'
    this.#options.memory?.loaded(wanted, bytes.length, keepsLinks ? countLinks(wanted.cid, bytes) : 0)
    return bytes
  }

  /** What the network lacks may be in a store that is down, so that is the cause to name. */
  #fail(error: unknown): never {
    return rethrow((isLacking(error) && this.#stored.outage) || error)
  }

  async #close(): Promise<void> {
    await this.#remote?.close()
    await this.#stored.release()
  }
}
