import type { CID } from 'multiformats/cid'
import type { CopyState, PinState } from '../ledger/tables/pins.ts'
import type { ErrorCode } from '../util/errors.ts'

export type { CopyState, PinState }

/** One root at one provider. */
export interface Copy {
  provider: string
  state: CopyState
  /** As this provider spells it. */
  cid: string
  /** It was there before carpin, so only an explicit unpin removes it. */
  preexisting: boolean
  /** Only in the result of a call that uploaded it: how much of the content it sent. */
  sentBytes?: number | undefined
  error?: string | undefined
  errorCode?: ErrorCode | undefined
}

/** A want: a root, a name, and the providers that should hold it. Plain data, safe for JSON. */
export interface Pin {
  id: string
  cid: string
  name: string
  /** `user`, `set:NAME` or `token:ID`. */
  owner: string
  /** `pinned` once it has all the copies that it wants, or is in the store if it wants none. */
  state: PinState
  /** The CAR's length in bytes. Until the content has been seen it is 0, or after `rebuild` what a provider lists. */
  size: number
  blocks: number
  /** Whether the store has the CAR. */
  stored: boolean
  /** Why an audit found the store's CAR lost. */
  storeLoss?: string | undefined
  /** Empty for a pin that is local only. */
  copies: Copy[]
  wantedCopies: number
  meta: Record<string, string>
  origins: string[]
  /** RFC 3339, and unique among pins. */
  created: string
  /** Why the content could not be fetched, or is gone. */
  error?: string | undefined
  errorCode?: ErrorCode | undefined
  /** Only in the result of a pin with `keep`. */
  pruning?: Pruning | undefined
  /** Only in the result of a pin with `publish`. */
  publications?: Publication[] | undefined
  /** From `pinCar` only: how many blocks no root reaches, if any. They are not pinned. */
  unreachedBlocks?: number | undefined
}

/** How one publisher fared in pointing its name at a root. */
export interface Publication {
  publisher: string
  type: 'ipns' | 'dnslink' | 'ens'
  /** The name, as `get` and `resolveName` take it: `ipns://k51...`, `ipns://example.org` or `ipns://example.eth`. */
  address: string
  /** Always a CIDv1. */
  cid: string
  /** `manual`: the name moves once the user has set `record`. */
  state: 'published' | 'manual' | 'failed'
  /** From a publisher that cannot set it. */
  record?: { name: string; type: 'TXT' | 'contenthash'; value: string } | undefined
  /** RFC 3339: about when the network will have lost an IPNS record. Absent while background work puts it again. */
  lapses?: string | undefined
  error?: string | undefined
  errorCode?: ErrorCode | undefined
  hint?: string | undefined
}

/** What `keep` did with the versions that were too old. */
export interface Pruning {
  /** The CID of the version that was the newest before this pin, whichever home pinned it. */
  previous?: string | undefined
  /** The outcomes are those of `unpin`. A copy that another name or owner lays claim to is `kept`. */
  dropped: {
    cid: string
    copies: { provider: string; outcome: 'removed' | 'kept' | 'removing'; error?: string | undefined }[]
  }[]
  /** Those that it was not safe to drop. With a `publisher` that is no fault: its name points there, or lately did. */
  held: { cid: string; reason: string; publisher?: string | undefined }[]
  /** Why none was even considered. */
  error?: string | undefined
}

/** What a pin asks for. The same owner, root and name make the same pin, so asking twice is safe. */
export interface WantOptions {
  /** At most 255 characters. */
  name?: string | undefined
  /** Provider names. All configured providers by default; an empty list pins locally only. */
  to?: string[] | undefined
  /** Keep this many copies among those providers, moving on to the next when one fails. */
  copies?: number | undefined
  /**
   * Whose it is: `user` by default. One owner's pins of the same root and name are one pin, whose `meta` the last
   * replaces, so give each of your own users an owner, such as `app:42`.
   */
  owner?: string | undefined
  meta?: Record<string, string> | undefined
  origins?: string[] | undefined
  /** Makes a new pin even if the same one exists. */
  distinct?: boolean | undefined
  /** Refuses content whose CAR is larger than this. */
  maxSize?: number | undefined
}

/** How far a call sees its copies through. With `false`, `work` or a later call finishes them. */
export type Wait = 'pinned' | 'accepted' | false

export interface PinFilter {
  ids?: string[] | undefined
  cids?: (CID | string)[] | undefined
  name?: string | undefined
  /** How `name` is compared; `i` ignores case. Exact by default. */
  match?: 'exact' | 'iexact' | 'partial' | 'ipartial' | undefined
  states?: PinState[] | undefined
  provider?: string | undefined
  owner?: string | undefined
  meta?: Record<string, string> | undefined
  before?: Date | undefined
  after?: Date | undefined
  limit?: number | undefined
}
