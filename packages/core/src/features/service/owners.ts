import type { Database } from '../../ledger/ledger.ts'
import type { TokenRow } from '../../ledger/tables/service.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Token } from './types.ts'

const tokenPrefix = 'token:'
const replacedPrefix = 'replaced:'

export const ownerOfToken = (id: string): string => tokenPrefix + id

/** The owner that a pin has from when it is replaced until it is let go. */
export const replacedOwner = (owner: string): string => replacedPrefix + owner

/** Whose pin it is or, if it was replaced, was. */
export const realOwner = (owner: string): string =>
  owner.startsWith(replacedPrefix) ? owner.slice(replacedPrefix.length) : owner

export function tokenIdOf(owner: string): string | undefined {
  const real = realOwner(owner)
  return real.startsWith(tokenPrefix) ? real.slice(tokenPrefix.length) : undefined
}

/** The same answer for what does not exist and for what is somebody else's. */
export function noSuch(thing: string, id: string): CarpinError {
  return new CarpinError('not_found', `There is no ${thing} ${JSON.stringify(id.slice(0, 100))}`)
}

/** Neither database can be asked for a NUL, and no key holds one. */
export const asKey = (text: string): string => (text.includes('\0') ? '' : text)

export const timeOf = (ms: number | null): string | undefined => (ms === null ? undefined : new Date(ms).toISOString())

export function stateOf({ revoked_at, expires_at }: TokenRow): Token['state'] {
  if (revoked_at !== null) return 'revoked'
  return expires_at !== null && expires_at <= Date.now() ? 'expired' : 'active'
}

export function assertActive(token: TokenRow): void {
  const state = stateOf(token)
  if (state === 'active') return
  throw new CarpinError('unauthorized', `The token ${state === 'expired' ? 'has expired' : 'was revoked'}`, {
    hint: "Ask the server's operator for a new one.",
  })
}

/** The owner's token if it is one, which must still be active. */
export async function activeTokenOf(db: Database, owner: string): Promise<TokenRow | undefined> {
  const token = await tokenOf(db, owner)
  if (token) assertActive(token)
  return token
}

/** Undefined for an owner that is not a token. */
export async function tokenOf(db: Database, owner: string): Promise<TokenRow | undefined> {
  const id = tokenIdOf(owner)
  return id === undefined ? undefined : db.selectFrom('tokens').selectAll().where('id', '=', id).executeTakeFirst()
}
