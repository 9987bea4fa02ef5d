import type { PinState } from '../../../pins/pin.ts'
import type { Duration, Size } from '../../../util/units.ts'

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
}

/** Room in a quota, set aside while content is on its way in. */
export interface Reservation {
  /** Pass it as a pin's `reservation`, so that the content takes the reserved room. */
  id: string
  /** What the quota had left when it was made. */
  room: number
  /** Makes it cover this many bytes in all, or throws `quota_exceeded`. */
  cover(bytes: number): Promise<void>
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
  /** Gives it a new secret, and stops the old one. All else stays. */
  rotate(idOrName: string): Promise<NewToken>
  /** @internal Whether a token was ever created. */
  exist(): Promise<boolean>
  /** @internal Counts one request, and gives its token. Throws `unauthorized` or `rate_limited`. */
  authenticate(secret: string): Promise<Token>
  /** @internal Runs `work` with `bytes` of the owner's quota set aside, or with undefined if it has no quota. */
  reserve<T>(owner: string, bytes: number, work: (reservation: Reservation | undefined) => Promise<T>): Promise<T>
}
