import type { CID } from 'multiformats/cid'
import type { Database } from '../ledger/ledger.ts'
import type { FetchOptions } from '../read/retriever.ts'
import type { CallOptions } from '../util/progress.ts'
import type { Content } from './content.ts'
import type { Pin, PinFilter, PinState, Wait, WantOptions } from './pin.ts'

/** What only the parts of core may say of a want. */
export interface WantDetails {
  /** From the network by default. */
  content?: Content | undefined
  /** Lets go of the pin's providers that `to` leaves out. Otherwise `to` adds to them. */
  replaceProviders?: boolean | undefined
}

export interface SettleOptions extends CallOptions {
  wait?: Wait | undefined
  /** Asks whether copies that were pinned earlier are still there. */
  recheck?: boolean | undefined
  /** For content that has to be fetched first. */
  fetch?: Pick<FetchOptions, 'providers' | 'throttle'> | undefined
  /** Awaited for each chunk that is sent: for a bandwidth limit. */
  throttle?: ((bytes: number) => void | Promise<void>) | undefined
}

export interface DropOptions extends CallOptions {
  /** Drops only the wants at these providers, and keeps the pin. */
  providers?: string[] | undefined
  /** The user asked for it by name, so copies that were there before carpin go too. */
  explicit?: boolean | undefined
  /** With `false`, `work` removes the copies later. */
  wait?: boolean | undefined
}

export interface PinChange {
  id: string
  owner: string
  cid: string
  state: PinState | 'removed'
}

/** Limits how much content an owner may have pinned. */
export interface Quota {
  /** The most that this root may bring for this owner. Undefined for no limit. */
  room(owner: string, root: string): Promise<number | undefined>
  /** Runs inside the transaction in which a pin gets content of a known size. It throws to refuse that. */
  charge(
    content: { owner: string; root: string; size: number; reservation?: string | undefined },
    db: Database,
  ): Promise<void>
}

/** How the other parts write wants and have the reconciler make them true. */
export interface Pins {
  /** Throws what `want` would for bad options, so that a caller can refuse them before slow work. */
  check(options: WantOptions): void
  /** Records a want, durably, and makes its failed copies due again. */
  want(root: CID, options?: WantOptions & WantDetails): Promise<Pin>
  /** Fetches the content if a copy needs it, and sends it. Failures end up in the pin; only an abort throws. */
  settle(id: string, options?: SettleOptions): Promise<Pin>
  /** Removes pins, and the copies that nothing else wants. */
  drop(ids: string[], options?: DropOptions): Promise<UnpinResult>
  /** Tries again the removals that earlier unpins of this root left unfinished. */
  finishRemovals(root: CID | string, options?: DropOptions): Promise<UnpinResult['copies']>
  get(id: string): Promise<Pin | undefined>
  /** The newest that matches. */
  first(filter: PinFilter): Promise<Pin | undefined>
  /** Newest first, read page by page. */
  list(filter?: PinFilter): AsyncIterable<Pin>
  count(filter?: PinFilter): Promise<number>
  /** Records what an audit found. A `lost` copy is sent again, whatever the provider claims, by the next `want` or `retry`;
   * if it is `absent`, the provider admits the loss, and is believed should it have the root again. An `untested`
   * verdict rests on the provider's word, which does not clear a damaged copy. */
  markCopy(
    root: string,
    provider: string,
    verdict:
      | { state: 'lost'; reason: string; absent?: boolean | undefined }
      | { state: 'pinned'; cid?: string | undefined; untested?: boolean | undefined },
  ): Promise<void>
  /** Makes a pin's failed and lost copies due again, and wants others where `copies` is short. */
  retry(id: string): Promise<void>
  /** The listener runs inside the transaction that changes a pin's state. */
  onChange(listener: (change: PinChange, db: Database) => Promise<void>): void
  setQuota(quota: Quota): void
}

export interface UnpinResult {
  /** The pins as they were. */
  pins: Pin[]
  copies: {
    cid: string
    provider: string
    /** `kept`: another pin wants it, or it was there before carpin. `removing`: not done yet; see `error`. */
    outcome: 'removed' | 'kept' | 'removing'
    error?: string | undefined
  }[]
}
