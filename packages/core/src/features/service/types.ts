import type { ProfileName } from '../../format/unixfs/types.ts'
import type { Pin, PinState, WantOptions } from '../../pins/pin.ts'
import type { ErrorCode } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Duration, Size } from '../../util/units.ts'

/** Each includes those before it. */
export const scopes = ['read', 'pin', 'admin'] as const
export type Scope = (typeof scopes)[number]

/** Plain data, safe for JSON. Times are RFC 3339. */
export interface Token {
  id: string
  name: string
  /** `token:ID`: the owner of what it makes. */
  owner: string
  scopes: Scope[]
  state: 'active' | 'expired' | 'revoked'
  /** The most bytes that it may have pinned. */
  quota?: number | undefined
  /** The size of the CARs of its pins, each root once. */
  used: number
  /** Such as `600/1m`. */
  rate?: string | undefined
  /** True if a server with a `publicUrl` announces its pins. */
  announce?: boolean | undefined
  created: string
  expires?: string | undefined
  revoked?: string | undefined
  /** To the minute. */
  lastUsed?: string | undefined
}

/** The only time that the secret is known. */
export interface NewToken extends Token {
  secret: string
}

export interface TokenOptions {
  /** `read` and `pin` by default. */
  scopes?: readonly Scope[] | undefined
  quota?: Size | undefined
  /** Requests in a period, such as `10/s`, `600/m` or `100/15m`. */
  rate?: string | undefined
  expiresIn?: Duration | undefined
  /** Lets a server with a `publicUrl` announce its pins to the IPFS network, as it does the operator's. */
  announce?: boolean | undefined
}

/** The most entries in a collection. */
export const maxMembers = 10_000

/** No other token starts so, since theirs go on in hex. */
export const uploadTokenPrefix = 'carpin_upload_'

/** Its minter chooses all about the pin but the content. */
export interface UploadTokenOptions extends Pick<WantOptions, 'name' | 'meta' | 'to' | 'copies'> {
  /** The most that the request's body may hold. */
  maxSize: Size
  /** 15 minutes by default, and 24 hours at most. An upload that has begun by then may finish. */
  expiresIn?: Duration | undefined
  /** Whose the pin will be: `user` by default. With a token's `owner`, that token pays, and this ends with it. */
  owner?: string | undefined
}

/** Good for one `/upload` and nothing else. Plain data, safe for JSON. */
export interface UploadToken {
  secret: string
  maxSize: number
  /** RFC 3339. */
  expires: string
}

export interface Usage {
  pins: Record<PinState, number>
  /** The size of the CARs, each root once. */
  bytes: number
  /** Confirmed copies. */
  providers: { provider: string; copies: number; bytes: number }[]
}

/** A token is named by its id, or by its name until it is revoked. */
export interface Tokens {
  create(name: string, options?: TokenOptions): Promise<NewToken>
  /** Oldest first, with the expired and the revoked. */
  list(): Promise<Token[]>
  get(idOrName: string): Promise<Token>
  /** Stops it at once, with its webhooks and its unfinished jobs. Its pins stay. */
  revoke(idOrName: string): Promise<Token>
  /** Gives it a new secret, and stops the old one and its upload tokens. All else stays. */
  rotate(idOrName: string): Promise<NewToken>
  /** Mints a short-lived token to hand to a page. It is not among those that the other methods know. */
  createUpload(options: UploadTokenOptions): Promise<UploadToken>
}

/** An http(s) URL or an IPFS address to fetch, or the id of a pin that the owner has just made of a file. */
export type JobInput = { source: string; name?: string | undefined } | { pin: string }

export interface JobOptions {
  to?: string[] | undefined
  copies?: number | undefined
  meta?: Record<string, string> | undefined
  /** How a URL's bytes are packed. */
  profile?: ProfileName | undefined
  /** The id of a collection that each pin joins. */
  collection?: string | undefined
}

export interface JobItem {
  kind: 'file' | 'url' | 'ipfs'
  /** An IPFS address, or a URL's origin alone. Empty for a file. */
  source: string
  name: string
  /** `fetching` while a process downloads it. Once it has a pin, that pin's state. */
  state: PinState | 'fetching' | 'removed'
  cid?: string | undefined
  /** The pin's id. */
  pin?: string | undefined
  /** Why it failed, or why its last try did. */
  error?: string | undefined
  errorCode?: ErrorCode | undefined
}

export interface JobSummary {
  id: string
  /** `running` until every item has ended, and then `failed` if any did. */
  state: 'running' | 'done' | 'failed'
  created: string
  total: number
  pinned: number
  failed: number
}

export interface Job extends JobSummary {
  items: JobItem[]
}

/** Batches of things to archive, which `work` fetches and pins. */
export interface Jobs {
  create(owner: string, inputs: JobInput[], options?: JobOptions): Promise<Job>
  get(owner: string, id: string): Promise<Job>
  /** Newest first. */
  list(owner: string, page?: { before?: Date | undefined; limit?: number | undefined }): Promise<JobSummary[]>
  /** Gives the job now and after each change, and ends when the job does. */
  watch(owner: string, id: string, options?: { signal?: AbortSignal | undefined }): AsyncIterable<Job>
  /** Cancels what has no pin yet, and forgets the job. Its pins stay. */
  remove(owner: string, id: string): Promise<void>
}

export interface CollectionSummary {
  id: string
  name: string
  created: string
  /** How many pins it has. */
  count: number
  /** The id of the pin that `pin` last made of its folder. */
  pin?: string | undefined
}

export interface CollectionEntry {
  /** Its name in the folder. */
  name: string
  /** The pin's id. */
  pin: string
  cid: string
  state: PinState
  /** False until the pin's content has arrived. */
  inFolder: boolean
}

export interface Collection extends CollectionSummary {
  /** The CID of a UnixFS folder of its entries. */
  cid: string
  entries: CollectionEntry[]
}

export interface CollectionMember {
  /** The id of one of the owner's pins. */
  pin: string
  /** The pin's name by default, or else its CID. */
  name?: string | undefined
}

/** Named groups of an owner's pins. A pin that is removed leaves its collections. */
export interface Collections {
  create(owner: string, name: string, members?: CollectionMember[]): Promise<Collection>
  list(owner: string): Promise<CollectionSummary[]>
  get(owner: string, id: string, options?: CallOptions): Promise<Collection>
  /** A name that the collection has already is given to the new pin. */
  addEntries(owner: string, id: string, members: CollectionMember[]): Promise<Collection>
  /** Takes a pin out of the collection. The pin stays. */
  removeEntry(owner: string, id: string, pin: string): Promise<void>
  /** Stores and pins the folder as it is now, so that its CID can be read. That replaces the last such pin. */
  pin(owner: string, id: string, options?: CallOptions): Promise<Pin>
  /** Its pins stay, and so does the pin of its folder. */
  remove(owner: string, id: string): Promise<void>
}

/** Plain data, safe for JSON. */
export interface Webhook {
  id: string
  /** The rest of its URL is kept secret. */
  origin: string
  created: string
  /** Events that are still to be delivered. */
  waiting: number
  /** Events that were given up on, or that came while too many were waiting. */
  dropped: number
  lastDelivered?: string | undefined
  /** Why the last try failed, if it did. */
  error?: string | undefined
}

/** Each change in the state of an owner's pins is posted to each of its webhooks, by `work`. */
export interface Webhooks {
  /** The secret that signs its events is given only here. */
  create(owner: string, url: string): Promise<Webhook & { secret: string }>
  list(owner: string): Promise<Webhook[]>
  get(owner: string, id: string): Promise<Webhook>
  remove(owner: string, id: string): Promise<void>
}

/** What a shared server needs beyond pins. An `owner` sees only its own things, and gets `not_found` for others'. */
export interface ServiceOperations {
  tokens: Tokens
  jobs: Jobs
  collections: Collections
  webhooks: Webhooks
  /** What one owner has pinned, or all owners together. */
  usage(owner?: string): Promise<Usage>
}
