// The contract of a publisher: something that keeps a name, and can say and change what it points to.
import type { PublicationRow } from '../../ledger/tables/publish.ts'
import type { RetryPolicy } from '../../net/retry.ts'
import type { Publication } from '../../pins/pin.ts'
import type { CarpinError } from '../../util/errors.ts'
import type { Names } from '../names/names.ts'
import type { PublishContext } from './settings.ts'

/** What a name holds. */
export interface Pointer {
  /** An `/ipfs/` or `/ipns/` path. */
  value: string
  ttlMs: number
  /** What it held before, which readers may have cached until then. With no `value`, that could be anything. */
  last?: { value?: string | undefined; until: number } | undefined
  /** The signed record, where there is one. */
  record?: Uint8Array | undefined
}

export interface Outcome extends Pick<Publication, 'record' | 'lapses'> {
  /** What the name holds now. With a `record` to set by hand, that is still the old value, if it is known at all. */
  pointer: Pointer | undefined
  /** It has moved, but not everywhere. */
  shortfall?: CarpinError | undefined
}

/** Failures are thrown as `CarpinError`s. Each method is safe to repeat, and is called under the lock on names. */
export interface Publisher {
  /** Such as `ipns://example.org`. */
  address: string
  /** All that the name is found to hold, newest first. Empty only if it surely holds nothing. */
  read(signal: AbortSignal): Promise<Pointer[]>
  publish(cid: string, signal: AbortSignal): Promise<Outcome>
  /** Where the network forgets: puts the newest record again, whoever made it. */
  upkeep?: { everyMs: number; putAgain(signal: AbortSignal): Promise<Outcome> } | undefined
}

export interface Publishing {
  context: PublishContext
  names: Names
}

export interface PublisherParts<Config> {
  context: PublishContext
  /** Its name in the configuration. */
  label: string
  config: Config
  /** What this home last knew of it. */
  known: PublicationRow | undefined
  /** Whether it is opened to publish, and so needs its key. */
  isWriting: boolean
  policy: RetryPolicy
}

/** What readers may have cached once a name that holds these, newest first, is given `value`. */
export function lastTarget(held: Pointer[], value: string): Pointer['last'] {
  const replaced = held.find((pointer) => pointer.value !== value)
  if (replaced) return { value: replaced.value, until: Date.now() + replaced.ttlMs }
  const last = held[0]?.last
  return last && last.until > Date.now() ? last : undefined
}
