import type { Database } from '../../../ledger/ledger.ts'
import type { TokenRow } from '../../../ledger/tables/service.ts'
import { CarpinError } from '../../../util/errors.ts'
import { tokenIdOf } from '../owners.ts'
import type { Token } from './types.ts'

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

/** Undefined for an owner that is not a token. */
export async function tokenOf(db: Database, owner: string): Promise<TokenRow | undefined> {
  const id = tokenIdOf(owner)
  return id === undefined ? undefined : db.selectFrom('tokens').selectAll().where('id', '=', id).executeTakeFirst()
}
