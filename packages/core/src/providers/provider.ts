import type { CID } from 'multiformats/cid'
import type { BlockSource, Car } from '../format/car/types.ts'

/** What a provider says of one root. */
export interface RemotePin {
  /** As the provider spells it. */
  cid: string
  /** `accepted`: it has taken the request, and has not yet said that it holds the whole DAG. */
  state: 'accepted' | 'pinned' | 'failed'
  /** The provider's own id for the pin. */
  id?: string | undefined
  name?: string | undefined
  size?: number | undefined
  created?: Date | undefined
  /** The `tag` that it was uploaded with, where the provider keeps that. */
  tag?: string | undefined
  /** The last `stamp` that it was given, where the provider keeps that. */
  stamp?: string | undefined
  /** What its owner keeps with it, such as key-values. */
  meta?: Record<string, string> | undefined
  /** Why it failed. */
  reason?: string | undefined
}

/** Something in an account that is no public pin, or that its listing may lack. */
export interface Omission extends Partial<Pick<RemotePin, 'cid' | 'name' | 'created'>> {
  kind: 'private' | 'unfinished' | 'unlisted'
  /** The private files could not be listed, so any CID that is no listed pin may be one. */
  hidesPrivate?: boolean | undefined
  reason: string
}

/** Comes with every call. The provider never waits or loops on errors by itself. */
export interface ProviderCall {
  signal: AbortSignal
  /** Await this before each request: it returns when the rate limit allows one. */
  pace(): Promise<void>
  /** Runs a step that is safe to repeat, such as reading one page of a list, under the retry policy. */
  retry<T>(step: () => Promise<T>): Promise<T>
}

/** Not a whole DAG: the root's block, then those that `base` lacks, in the DAG's order, and always at least one. */
export interface PartialCar extends Car {
  /** A root that the provider has confirmed, as it spells it. It may have gone since. */
  base: string
}

export interface PutCall extends ProviderCall {
  name?: string | undefined
  /** What a migration brought with the pin. Keep as much as the provider has room for. */
  meta?: Record<string, string> | undefined
  /** Hex digits that tell this copy's uploads from anyone else's, to keep with the pin. Given where there is `removePin`. */
  tag?: string | undefined
  /** To keep with the pin. Given where there is `restamp`. */
  stamp?: string | undefined
  /** What an unfinished upload of this CAR last saved. It may be stale. */
  checkpoint?: string | undefined
  /** Saves where the upload stands, so that it can resume after a crash. It goes in the ledger: no secrets. */
  saveCheckpoint(checkpoint: string): Promise<void>
  /** The CAR's blocks by CID, for a provider that must send something made from them in its place. */
  blocks?: BlockSource | undefined
  /** Reports and throttles such bytes, as `car.read` does its own. They lie at `start`, of `total` in all. */
  meter?(chunks: AsyncIterable<Uint8Array>, start: number, total: number): AsyncIterable<Uint8Array>
  /** Finds a smaller CAR to send in the whole one's place, for a provider that shares blocks between its pins. */
  difference?(): Promise<PartialCar | undefined>
}

export interface LookupCall extends ProviderCall {
  /** Without this, `stamp` may be left out where it would take another request. */
  withStamps?: boolean | undefined
}

export interface StatusCall extends LookupCall {
  /** While an accepted pin is polled: the `id` that the provider gave it. */
  id?: string | undefined
  /** Another process may just have sent it, so only a new look can show that it is not there. */
  isExpected?: boolean | undefined
}

export interface PinByCidCall extends ProviderCall {
  name?: string | undefined
  /** As in `PutCall`. */
  meta?: Record<string, string> | undefined
  /** To keep with the pin. Given where there is `restamp`. */
  stamp?: string | undefined
  /** Multiaddrs of nodes that hold the content. */
  origins: string[]
  /** Has those nodes connect to these multiaddrs, for a provider that may not be able to reach them. */
  dial?(multiaddrs: string[]): Promise<void>
}

export interface PlaceCall extends ProviderCall {
  /** Nothing may be written there, not even a marker. */
  readOnly?: boolean | undefined
}

export interface ProviderLimits {
  maxCarSize?: number | undefined
  maxBlockSize?: number | undefined
  rate?: { requests: number; perMs: number } | undefined
  /** Uploads at a time. */
  concurrency?: number | undefined
  /** Set where the provider drops pins after this long. */
  expiresAfterMs?: number | undefined
  /** False for a cold copy, which the IPFS network cannot read. */
  servesIpfs?: boolean | undefined
  /** True where sending a root twice cannot make two pins. An upload stuck in `accepted` is then sent again. */
  idempotent?: boolean | undefined
}

export interface ProviderGateway {
  /** An origin, or a template with `%s`. */
  url: string
  /** May hold secrets: sent to this gateway alone, and never shown. */
  headers?: Record<string, string> | undefined
  /** Lets those secrets go over plain http beyond loopback. */
  allowInsecure?: boolean | undefined
  /** True where it answers from its own disk alone when asked with `Cache-Control: only-if-cached`. */
  honoursOnlyIfCached?: boolean | undefined
}

/**
 * Somewhere that holds content. Failures are thrown as `CarpinError`s whose `retryable` and `retryAfterMs` say
 * whether and when to try again. CIDs are passed in the spelling that the provider was given.
 */
export interface Provider {
  type?: string | undefined
  limits?: ProviderLimits | undefined
  /** Uploads a CAR and gives the root that the provider saw. Absent where it can only pin by CID. */
  put?(car: Car, call: PutCall): Promise<RemotePin>
  /** The best of its pins for this root, pending and failed ones included. Undefined only if it surely has none. */
  status(cid: string, call: StatusCall): Promise<RemotePin | undefined>
  /** Every pin in the account. Throws rather than end short. */
  list(call: LookupCall): AsyncIterable<RemotePin>
  /** Removes every pin of this root. A root that is not there is no error. */
  remove(cid: string, call: ProviderCall): Promise<void>

  /**
   * For a migration, in place of `list`: every pin, and whatever else would go with the account. With `privateOnly`,
   * nothing is needed but what is private, or may hide something that is.
   */
  inventory?(call: ProviderCall & { privateOnly?: boolean | undefined }): AsyncIterable<RemotePin | Omission>
  /** Checks the credentials, changing nothing. */
  check?(call: ProviderCall): Promise<void>
  /**
   * Which account, node or folder it reaches, as `kind:id`: the same by any URL or token that leads there, and never
   * the same for two. It goes in the ledger: no secrets. Undefined where it cannot tell.
   */
  place?(call: PlaceCall): Promise<string | undefined>
  /** With `removePin`, where a second upload makes a second pin: each pin of this root, with `id` and `created`. */
  pinsOf?(cid: string, call: ProviderCall): Promise<RemotePin[]>
  /** Removes that one pin, and leaves the root's others. One that is not there is no error. */
  removePin?(id: string, call: ProviderCall): Promise<void>
  /**
   * Replaces the stamp of a pin that `status` gave. A stamp is up to 240 characters of printable ASCII, from which
   * another home learns the root's names and the order of their versions. It goes when the root is removed.
   */
  restamp?(pin: RemotePin, stamp: string, call: ProviderCall): Promise<void>
  pinByCid?(cid: string, call: PinByCidCall): Promise<RemotePin>
  /** True to pin by CID, and not upload, while another provider serves the content. */
  preferPinByCid?: boolean | undefined
  /** Multiaddrs at which it serves what it holds. */
  origins?(call: ProviderCall): Promise<string[]>
  /** Connects to other nodes, so that they can fetch from it. One that cannot be reached is no error. */
  dial?(multiaddrs: string[], call: ProviderCall): Promise<void>
  /** Streams the CAR of a root that it holds. The caller verifies it. */
  readCar?(cid: string, call: ProviderCall): AsyncIterable<Uint8Array>
  /** Dials `origins`, and streams the CAR of any root that it can find on the network. The caller verifies it. */
  fetchCar?(cid: string, call: ProviderCall & { origins: string[] }): AsyncIterable<Uint8Array>
  /** One block of `root` from its own storage, never from the network; undefined if it is gone. The caller verifies it. */
  readBlock?(cid: CID, call: ReadBlockCall): Promise<Uint8Array | undefined>
  /** The signed record of an IPNS name. The caller verifies it. */
  readIpnsRecord?(name: string, call: ProviderCall): Promise<Uint8Array | undefined>
  /** Stores a signed IPNS record, and passes it on to the network. */
  putIpnsRecord?(name: string, record: Uint8Array, call: ProviderCall): Promise<void>
  /** What it resolves an IPNS name to, for a node that cannot give the record itself. */
  readIpnsValue?(name: string, call: ProviderCall): Promise<string | undefined>
  /** Replaces the node's bootstrap list. */
  setBootstrap?(multiaddrs: string[], call: ProviderCall): Promise<void>
  gateway?: ProviderGateway | undefined
}

export interface ReadBlockCall extends ProviderCall {
  root: string
  /** Where the block's bytes lie in the root's CAR, if known: for providers that keep the CAR as it was sent. */
  location?: { offset: number; length: number } | undefined
}
