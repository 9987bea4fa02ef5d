import type { OutlinedCar } from '../format/car/types.ts'
import type { CopyRow, PinRow } from '../ledger/tables/pins.ts'
import { nextTry, type RetryOptions } from '../net/retry.ts'
import { roundPolicy } from '../providers/policy.ts'
import type { Provider, ProviderCall, ProviderLimits } from '../providers/provider.ts'
import type { FetchOptions } from '../read/retriever.ts'
import type { HeldCar } from '../store/store.ts'
import { parseCid } from '../util/cid.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { CallOptions, Progress } from '../util/progress.ts'
import { formatDuration } from '../util/units.ts'
import { bringContent } from './content.ts'
import type { ReconcilerContext } from './context.ts'
import type { Wait } from './pin.ts'
import { findCopy, pinsOf } from './queries.ts'
import { changeRoot } from './records.ts'
import { mayPass, onFailure, type Transition } from './state.ts'

export interface SettleOptions extends CallOptions {
  wait?: Wait | undefined
  /** Asks whether copies that were pinned earlier are still there. */
  recheck?: boolean | undefined
  /** Removes a copy even if it may be the last. */
  force?: boolean | undefined
  /** For content that has to be fetched first. */
  fetch?: Pick<FetchOptions, 'throttle'> | undefined
  /** For content that is not stored: the CAR to send, and the outline that it is read through. */
  unstored?: { car: HeldCar; outline: Pick<OutlinedCar, 'failure'> } | undefined
  /** Told the length of each upload that a provider has taken. */
  onSent?: ((provider: string, bytes: number) => void) | undefined
  /** Awaited for each chunk that is sent: for a bandwidth limit. */
  throttle?: ((bytes: number) => void | Promise<void>) | undefined
}

/** The copy changed under a round, as when it is unpinned in mid-upload. Whoever changed it has made it due. */
export class Superseded extends CarpinError {
  constructor() {
    super('aborted', 'The copy changed while it was being worked on')
  }
}

/** Far less than a lease, so no other process can have taken over in this time. */
const trustedMs = 1000

interface CarOptions {
  /** Providers to fetch from, besides those that the ledger names. */
  alsoFrom?: string[] | undefined
  /** Hashes a CAR that the store already has, and mends it from other sources if it is damaged. */
  verify?: boolean | undefined
}

/** One turn of work on one copy, under its lock. */
export class Round {
  readonly context: ReconcilerContext
  readonly options: SettleOptions & { signal: AbortSignal }
  copy: CopyRow
  /** True if the last upload is known to have stopped short of the CAR's last byte. */
  endedEarly = false
  /** The stamp that the provider was last seen to have for it. */
  stamp: string | undefined
  #car: Promise<HeldCar> | undefined
  #fetchError: CarpinError | undefined
  #saving: Promise<unknown> = Promise.resolve()
  #isSending = false
  #savedAt = Date.now()

  constructor(context: ReconcilerContext, copy: CopyRow, options: SettleOptions & { signal: AbortSignal }) {
    this.context = context
    this.copy = copy
    this.options = options
  }

  get limits(): ProviderLimits | undefined {
    return this.context.providers.get(this.copy.provider)?.limits
  }

  /**
   * Whether the copy has been let go of, so that this round should stop. Once a provider has all of it, only its answer
   * is left to wait for: without that, the pin might appear there after its removal.
   */
  async shouldStop(): Promise<boolean> {
    const { root, provider, state } = this.copy
    if (state === 'removing') return false
    const latest = await findCopy(this.context.ledger.db, root, provider)
    return (!latest || latest.state === 'removing') && (!this.#isSending || this.endedEarly)
  }

  /** Throws if someone else has changed the copy. Soon after a save it asks nothing. */
  async assertCurrent(): Promise<void> {
    if (Math.abs(Date.now() - this.#savedAt) > trustedMs) await this.save(() => undefined)
  }

  /** Writes nothing if someone else has changed the copy since it was read. Saves that come at once take turns. */
  save(transition: Transition): Promise<void> {
    const saved = this.#saving.then(() => this.#write(transition))
    this.#saving = saved.catch(() => {})
    return saved
  }

  async #write(transition: Transition): Promise<void> {
    this.options.signal.throwIfAborted()
    const { root, provider, version, state, place } = this.copy
    const began = Date.now()
    this.copy = await changeRoot(this.context, root, async (change) => {
      if (change.copies.get(provider)?.version !== version) throw new Superseded()
      await change.apply(provider, transition)
      const saved = change.copies.get(provider) as CopyRow
      if (saved.state !== state || saved.place !== place) await change.refreshPins()
      return saved
    })
    this.#savedAt = began
    this.#isSending = this.copy.state === 'sending'
  }

  /** Records a failure, and when to try again if that could help. */
  async fail(thrown: unknown, { mustResend = false } = {}): Promise<void> {
    this.options.signal.throwIfAborted()
    if (thrown instanceof Superseded) throw thrown
    const error = this.#fileFailure ?? toCarpinError(thrown)
    const retryable = mayPass(this.copy, error) || error === this.#fetchError
    const { retryAfterMs } = error
    const retryAt = nextTry(roundPolicy(this.context.policy), this.copy.failures + 1, { retryable, retryAfterMs })
    await this.save(onFailure(error, retryAt ?? null, mustResend))
  }

  call<T>(work: (provider: Provider, call: ProviderCall) => Promise<T>, options: RetryOptions = {}): Promise<T> {
    const attempt: typeof work = (provider, call) =>
      work(provider, call).finally(() => {
        this.#isSending = false
      })
    return this.context.calls.run(this.copy.provider, attempt, {
      signal: this.options.signal,
      // Retrieval has tried every source already.
      isFinal: (error) => error === this.#fetchError || this.#fileFailure !== undefined,
      onRetry: (error, delayMs) =>
        this.report({ phase: 'retry', bytes: 0, message: `${error.message}; again in ${formatDuration(delayMs)}` }),
      ...options,
    })
  }

  report(progress: Progress): void {
    this.options.onProgress?.({ cid: this.copy.cid, provider: this.copy.provider, ...progress })
  }

  /** Those that want this copy, oldest first. */
  pins(): Promise<PinRow[]> {
    return pinsOf(this.context.ledger.db, this.copy.root, this.copy.provider)
  }

  /** The CAR, fetched if the store lacks it, and held until the round ends. */
  car(options: CarOptions = {}): Promise<HeldCar> {
    this.#car ??= this.#fetch(options).catch((error: unknown) => {
      this.#fetchError = toCarpinError(error)
      throw this.#fetchError
    })
    return this.#car
  }

  async end(): Promise<void> {
    await (await this.#car?.catch(() => undefined))?.release()
  }

  /** An adapter may report a body that could not be read as a failure of its request. */
  get #fileFailure(): CarpinError | undefined {
    return this.options.unstored?.outline.failure
  }

  async #fetch({ alsoFrom, verify }: CarOptions): Promise<HeldCar> {
    const { store } = this.context
    const { signal, onProgress, fetch, unstored } = this.options
    // Its owner releases it, and it is hashed as it is read.
    if (unstored) return { ...unstored.car, release: async () => {} }
    const rebuild = verify && (await store.check(this.copy.cid, { signal })).state === 'damaged'
    return bringContent(this.context, parseCid(this.copy.cid), {
      ...fetch,
      signal,
      onProgress,
      rebuild,
      providers: alsoFrom,
      isForCopy: true,
    })
  }
}
