import { createHash, timingSafeEqual } from 'node:crypto'
import { CarpinError, type Scope, type Token } from '@carpin/core'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { isLoopback } from './hosts.ts'

/** Who is asking. */
export interface Caller {
  /** The owner of the pins that it makes. */
  owner: string
  scopes: readonly Scope[]
  /** Absent for the server's own token, and where none is needed. */
  token?: Token
}

export const anonymous: Caller = { owner: 'anonymous', scopes: [] }
const user: Caller = { owner: 'user', scopes: ['admin'] }

const digest = (text: string): Buffer => createHash('sha256').update(text).digest()

/** Revoked and expired tokens count, so that a server never opens by itself. */
export async function requiresToken({ settings, intake }: ServerContext): Promise<boolean> {
  return settings.token !== undefined || intake.hasTokens()
}

/** Throws for a token that is not valid. A caller that sends none where one is needed is `anonymous`. */
export async function authenticate(context: ServerContext, request: FastifyRequest): Promise<Caller> {
  const { token, allowAnonymous } = context.settings
  if (!(await requiresToken(context))) {
    // An embedded handler never passes the check at `listen`, so the peer is checked here too.
    return allowAnonymous || isLoopback(request.raw.socket.remoteAddress ?? '') ? user : anonymous
  }
  const [, secret] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? []
  if (secret === undefined) return anonymous
  if (token !== undefined && timingSafeEqual(digest(secret), digest(token))) return user
  const issued = await context.intake.authenticate(secret)
  return { owner: issued.owner, scopes: issued.scopes, token: issued }
}

/** Each scope includes those below it: a client that pins must be able to ask how its pin is doing. */
export function hasScope({ scopes }: Caller, scope: Scope): boolean {
  return scopes.includes(scope) || scopes.includes('admin') || (scope === 'read' && scopes.includes('pin'))
}

export function requireScope(caller: Caller, scope: Scope): void {
  if (hasScope(caller, scope)) return
  if (caller !== anonymous) throw new CarpinError('forbidden', `This needs a token with the ${scope} scope`)
  throw new CarpinError('unauthorized', 'This needs a token', { hint: 'Send "Authorization: Bearer TOKEN".' })
}
