import type { CID } from 'multiformats/cid'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { Chore } from '../ledger/work/chore.ts'
import { policyFrom } from '../providers/policy.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import type { PinParts, ReconcilerContext } from './context.ts'
import { type DropOptions, drop, finishRemovals, removeUnknown } from './drop.ts'
import { mayHaveDuplicates } from './duplicates.ts'
import { fetchChore, fetchContent } from './fetch.ts'
import { countPins, listPins, type PinSearch, readPin } from './list.ts'
import type { Pin, PinFilter, WantOptions } from './pin.ts'
import { placesChore } from './places.ts'
import { copiesWantedBy } from './queries.ts'
import type { Quota } from './quota.ts'
import { Reconciler } from './reconciler.ts'
import { type ChangeListener, changeRoot } from './records.ts'
import type { SettleOptions } from './round.ts'
import { stampConfirmed } from './stamp.ts'
import { asShown, isInDoubt } from './standing.ts'
import { type Observation, onObserved } from './state.ts'
import { markStored } from './store-loss.ts'
import { tallyChore } from './tally.ts'
import { historyChore } from './totals.ts'
import type { ProviderRemoval, RemoveProviderOptions, UnpinResult } from './types.ts'
import { checkWant, retry, type WantDetails, want } from './want.ts'

/** How the other parts write wants and have the reconciler make them true. */
export class Pins {
  /** The background work that finishes what no caller waits for. */
  readonly chores: Chore[]
  readonly #context: ReconcilerContext
  readonly #reconciler: Reconciler

  constructor(parts: PinParts) {
    this.#context = { ...parts, listeners: [], policy: policyFrom(parts.options) }
    this.#reconciler = new Reconciler(this.#context)
    this.chores = [
      ...this.#reconciler.chores,
      fetchChore(this.#context),
      historyChore(parts),
      tallyChore(parts.ledger),
      placesChore(parts.places),
    ]
  }

  /** Throws what `want` would for bad options, so that a caller can refuse them before slow work. */
  check(options: WantOptions): void {
    checkWant(this.#context, options)
  }

  /** Records a want, durably, and makes its failed copies due again. */
  async want(
    root: CID,
    options: WantOptions & WantDetails & Pick<SettleOptions, 'wait' | 'signal'> = {},
  ): Promise<Pin> {
    const pin = await this.#mustGet(await want(this.#context, root, options))
    // A user who waits has the copies checked again, which renews their stamps.
    if (options.wait === false || pin.owner !== 'user') await stampConfirmed(this.#context, pin, options.signal)
    return pin
  }

  /** Fetches the content if a copy needs it, and sends it. Failures end up in the pin; only an abort throws. */
  async settle(id: string, options: SettleOptions = {}): Promise<Pin> {
    let pin = await this.#mustGet(id)
    if (options.wait === false) return pin
    if (pin.state === 'queued' && (await fetchContent(this.#context, id, options))) pin = await this.#mustGet(id)
    if (pin.error !== undefined || pin.copies.length === 0) return pin
    const recheck = options.recheck || (await this.#hasDoubt(pin))
    const sent = new Map<string, number>()
    const onSent = (provider: string, bytes: number): void => void sent.set(provider, (sent.get(provider) ?? 0) + bytes)
    await this.#reconciler.settlePin(pin, { ...options, recheck, onSent })
    const settled = await this.get(id)
    for (const copy of settled?.copies ?? []) if (sent.has(copy.provider)) copy.sentBytes = sent.get(copy.provider)
    if (settled) return settled
    throw new CarpinError('not_found', `${pin.name || pin.cid} was unpinned while it was being sent`, {
      hint: 'Pin it again if you still want it.',
    })
  }

  /** Makes a pin's failed and lost copies due again, and wants others where `copies` is short. */
  async retry(id: string): Promise<void> {
    await retry(this.#context, await this.#mustGet(id))
  }

  /** Removes pins, and the copies that nothing else wants. */
  drop(ids: string[], options: DropOptions = {}): Promise<UnpinResult> {
    return drop(this.#reconciler, ids, options)
  }

  /** Tries again the removals that earlier unpins of this root left unfinished. */
  finishRemovals(root: CID | string, options: DropOptions = {}): Promise<UnpinResult['copies']> {
    return finishRemovals(this.#reconciler, root, options)
  }

  /** Removes a copy that only its provider knows of. */
  removeUnknown(root: CID, provider: string, options: DropOptions): Promise<UnpinResult['copies']> {
    return removeUnknown(this.#reconciler, root, provider, options)
  }

  /** Records what an audit found. A lost copy is sent again by the next `want` or `retry`. */
  async markCopy(root: string, provider: string, observation: Observation): Promise<void> {
    const { providers, places } = this.#context
    const holding = { place: await places.locate(provider), limits: providers.get(provider)?.limits }
    if (places.isStore(provider)) return
    const event = onObserved(observation, holding)
    await changeRoot(this.#context, rootKey(root), async (change) => {
      const copy = change.copies.get(provider)
      // What another place lacks says nothing of the copy at the old one.
      if (copy && observation.state === 'lost' && isInDoubt(places, copy)) return
      if (await change.apply(provider, event)) await change.refreshPins()
    })
  }

  /** Removes the second pin that an upload with a lost answer has made, if there is one by now. */
  async removeDuplicates(copy: CopyRow, signal: AbortSignal): Promise<void> {
    if (mayHaveDuplicates(copy)) await this.#reconciler.settle(copy.root, copy.provider, { signal, recheck: true })
  }

  /** Records why an audit found the store's CAR lost, or with null that it is whole. */
  markStored(root: string, loss: string | null): Promise<void> {
    return markStored(this.#context, rootKey(root), loss)
  }

  /** Gives the number of its copies. */
  async renameProvider(from: string, to: string): Promise<number> {
    return (await import('./relabel.ts')).renameProvider(this.#context, from, to)
  }

  async forgetProvider(
    name: string,
    options: RemoveProviderOptions,
  ): Promise<Pick<ProviderRemoval, 'copies' | 'short'>> {
    return (await import('./relabel.ts')).forgetProvider(this.#context, name, options)
  }

  get(id: string): Promise<Pin | undefined> {
    return readPin(this.#context, id)
  }

  /** The newest that matches. */
  async first(filter: PinFilter): Promise<Pin | undefined> {
    for await (const pin of this.list({ ...filter, limit: 1 })) return pin
    return undefined
  }

  /** Newest first, read page by page. */
  list(filter?: PinFilter): AsyncIterable<Pin> {
    return listPins(this.#context, filter)
  }

  /** `list`, for a caller who only looks. */
  show(filter?: PinSearch): AsyncIterable<Pin> {
    return listPins(asShown(this.#context), filter)
  }

  count(filter?: PinFilter): Promise<number> {
    return countPins(asShown(this.#context), filter)
  }

  /** The listener runs inside the transaction that changes a pin's state. */
  onChange(listener: ChangeListener): void {
    this.#context.listeners.push(listener)
  }

  setQuota(quota: Quota): void {
    this.#context.quota = quota
  }

  get quota(): Quota | undefined {
    return this.#context.quota
  }

  async #hasDoubt({ id, copies }: Pin): Promise<boolean> {
    if (!copies.some(({ state }) => state === 'failed')) return false
    const { ledger, places } = this.#context
    return (await copiesWantedBy(ledger.db, [id])).some((copy) => isInDoubt(places, copy))
  }

  async #mustGet(id: string): Promise<Pin> {
    const pin = await this.get(id)
    if (!pin) throw new CarpinError('not_found', `There is no pin with the id ${id}; it may have been unpinned`)
    return pin
  }
}
