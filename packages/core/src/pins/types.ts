import type { CID } from 'multiformats/cid'
import type { Change } from '../format/unixfs/types.ts'
import type { PackInput, PackOptions } from '../pack/types.ts'
import type { ProviderLimits, RemotePin } from '../providers/provider.ts'
import type { ReadOptions } from '../read/types.ts'
import type { CallOptions } from '../util/progress.ts'
import type { Pin, PinFilter, PinState, Wait, WantOptions } from './pin.ts'

export interface PinOptions extends WantOptions, CallOptions {
  /** `pinned` by default. */
  wait?: Wait | undefined
  /** Once this is pinned, drops all but this many versions of `name`, those that other homes pinned included. */
  keep?: number | undefined
  /** Once a provider that serves the network has this, points the names of these `publishers` at it. */
  publish?: string | readonly string[] | undefined
}

/** For content that is given as a path. */
export interface PathOptions {
  /** Reads every file, even one whose size, times and inode are those that the home remembers. */
  rehash?: boolean | undefined
  /** With `false` no CAR is stored: the providers are sent one that is made from the files, and then hold the only copies. */
  store?: boolean | undefined
}

export interface EncryptOptions {
  /** Encrypts to these age recipients (`age1...`) before packing. */
  encryptTo?: string | readonly string[] | undefined
  /** Encrypts with a passphrase instead. */
  passphrase?: string | undefined
}

export interface UnpinOptions extends CallOptions {
  /** Only at these providers. The pin stays. With a CID, this also reaches a pin that only the provider knows. */
  from?: string[] | undefined
  /** Allows a name that several roots share. */
  all?: boolean | undefined
  /** Only this owner's pins. */
  owner?: string | undefined
  /** With `false`, `work` removes the copies later. */
  wait?: boolean | undefined
  /** Removes copies of content that stays pinned with no proof that it is elsewhere. `work` never does. */
  force?: boolean | undefined
  /** Changes nothing, and gives the result that unpinning would have if every provider did as it is asked. */
  dryRun?: boolean | undefined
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
    /** In a dry run, for a copy that would be removed: whether no provider would be left with a confirmed one. */
    last?: boolean | undefined
  }[]
}

/** A version such as `site~1`, an address such as a CID, a path below either, or a `path` on disk. */
export type DiffSide = CID | string | { path: string }

/** A path on disk is packed as the other side was, as far as its blocks show, unless a `profile` is given. */
export interface DiffOptions extends ReadOptions, PackOptions {}

export interface RootStatus {
  cid: string
  pins: Pin[]
  /** Pins of other roots that contain this block. */
  partOf: Pin[]
  /** What each provider says now. Empty without `refresh`. */
  providers: { provider: string; state: RemotePin['state'] | 'absent' | 'unreachable'; error?: string | undefined }[]
  /** At each `publicUrl` that holds it. Only with `refresh`, and absent if there is none. */
  announcements?: Announcement[] | undefined
  /** The names that point to it, if any. With an `error` the name could not be read, and the ledger says so. */
  published?: { publisher: string; address: string; error?: string | undefined }[] | undefined
}

/** How far a root at one `publicUrl` is on its way to being found. */
export interface Announcement {
  url: string
  /** Absent for the server. */
  provider?: string | undefined
  /** Its CID in the IPNI chain. Absent until the root is in it. */
  advertisement?: string | undefined
  /** What each says of that advertisement now. `unknown`: it is too old to say. */
  indexers: { indexer: string; state: 'indexed' | 'pending' | 'unknown' | 'unreachable'; error?: string | undefined }[]
  /** Why the chain cannot be read, or why the last announcement from this URL failed. */
  error?: string | undefined
}

export interface ProviderInfo {
  name: string
  type: string
  limits: ProviderLimits
}

export interface ProviderCheck {
  name: string
  ok: boolean
  steps: {
    step: 'credentials' | 'pin' | 'read' | 'unpin' | 'public'
    outcome: 'ok' | 'failed' | 'skipped'
    detail?: string | undefined
  }[]
}

export interface ProviderRename {
  from: string
  to: string
  copies: number
  /** The configuration file, if it was changed. */
  file?: string | undefined
}

export interface RemoveProviderOptions {
  /** Even where it has the only copy of content that is not in the store. */
  force?: boolean | undefined
  signal?: AbortSignal | undefined
}

export interface ProviderRemoval {
  name: string
  /** How many were forgotten. */
  copies: number
  /** The pins that are left with fewer confirmed copies than they wanted. */
  short: { id: string; cid: string; name: string; copies: number; wantedCopies: number }[]
  /** The configuration file, if it was changed. */
  file?: string | undefined
}

export interface Totals {
  pins: Record<PinState, number>
  providers: { provider: string; bytes: number; copies: Record<string, number> }[]
}

export interface HistoryPoint {
  /** RFC 3339. */
  time: string
  storeBytes: number
  /** All confirmed copies together. */
  providerBytes: number
}

export interface PinOperations {
  /** Packs, stores and pins content; a `CID` object is fetched instead. Resolves even when some copies failed. */
  pin(input: PackInput | CID, options?: PinOptions & PackOptions & PathOptions & EncryptOptions): Promise<Pin>
  /** Verifies a CARv1 or v2, from a path or a stream, or several as one. Each root becomes a pin. */
  pinCar(
    car: string | AsyncIterable<Uint8Array> | readonly (string | AsyncIterable<Uint8Array>)[],
    options?: PinOptions,
  ): Promise<Pin[]>
  /** Fetches, verifies and pins content that is elsewhere. With `wait: false` it only records the want. */
  pinCid(cid: CID | string, options?: PinOptions): Promise<Pin>
  /** Takes a pin or its id, and tries its unfinished, failed and lost copies again. */
  retry(id: string | { id: string }, options?: CallOptions & { wait?: Wait | undefined }): Promise<Pin>
  /** Takes a CID, a name, a pin or its id. Throws `not_found`, naming the pins that hold it, for a part of another pin. */
  unpin(target: CID | string | { id: string }, options?: UnpinOptions): Promise<UnpinResult>
  /** Newest first. */
  list(filter?: PinFilter): AsyncIterable<Pin>
  count(filter?: PinFilter): Promise<number>
  /** Takes a CID, a name, a pin or its id. With `refresh` it asks the providers, and records what they say. */
  status(
    target: CID | string | { id: string },
    options?: CallOptions & { refresh?: boolean | undefined },
  ): Promise<RootStatus[]>
  /** The pins of one name and owner, the last pinned first. They are the user's, if the user has any. */
  versions(name: string): Promise<Pin[]>
  /** Turns `site`, `site~1` or a path below one into the `CID/path` that reads take. Such an address stays as it is. */
  addressOf(name: string): Promise<string>
  /** The paths that differ, in the order of the DAGs. It reads no subtree that the two have in common. */
  diff(before: DiffSide, after: DiffSide, options?: DiffOptions): AsyncIterable<Change>
  providers(): ProviderInfo[]
  /** Checks the credentials. With `roundTrip` it also pins a few bytes, reads them back and unpins them. */
  checkProvider(name: string, options?: CallOptions & { roundTrip?: boolean | undefined }): Promise<ProviderCheck>
  /** Changes the ledger, and the file if the options came from `loadConfig`. Open a new pinner to use the new name. */
  renameProvider(from: string, to: string): Promise<ProviderRename>
  /** Forgets its copies without calling it, and takes it out of that file. Open a new pinner afterwards. */
  removeProvider(name: string, options?: RemoveProviderOptions): Promise<ProviderRemoval>
  /** Every pin in a provider's account, whoever made it. */
  listProvider(name: string, options?: CallOptions): AsyncIterable<RemotePin>
}
