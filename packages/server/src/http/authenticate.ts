import { createHash, timingSafeEqual } from 'node:crypto'
import { CarpinError, type Scope, type Token } from '@carpin/core'
import { type UploadGrant, uploadTokenPrefix } from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import type { Settings } from '../context/settings.ts'
import { isLoopback } from './hosts.ts'

/** Who is asking. */
export interface Caller {
  /** The owner of the pins that it makes. */
  owner: string
  scopes: readonly Scope[]
  /** Absent for the server's own token, and where none is needed. */
  token?: Token
  /** Only for an upload token, which has no scope. */
  grant?: UploadGrant
}

export const anonymous: Caller = { owner: 'anonymous', scopes: [] }
const user: Caller = { owner: 'user', scopes: ['admin'] }

const digest = (text: string): Buffer => createHash('sha256').update(text).digest()

/** Revoked and expired tokens count, so that a server never opens by itself. */
export async function requiresToken({ settings, intake }: ServerContext): Promise<boolean> {
  return settings.token !== undefined || intake.hasTokens()
}

/** What a caller with no issued token is admitted by. The upload tokens that it mints end when that changes. */
export const bondOf = ({ token }: Settings): string => (token === undefined ? 'open' : `token ${token}`)

/** Throws for a token that is not valid. A caller that sends none where one is needed is `anonymous`. */
export async function authenticate(context: ServerContext, request: FastifyRequest): Promise<Caller> {
  const { intake, settings } = context
  const { token, allowAnonymous } = settings
  const [, secret] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? []
  if (secret !== undefined && token !== undefined && timingSafeEqual(digest(secret), digest(token))) return user
  const isOpen = !(await requiresToken(context))
  if (secret?.startsWith(uploadTokenPrefix)) {
    const grant = await intake.uploadTokens.find(secret, isOpen || token !== undefined ? bondOf(settings) : undefined)
    return { owner: grant.owner, scopes: [], grant }
  }
  if (isOpen) {
    // An embedded handler never passes the check at `listen`, so the peer is checked here too.
    return allowAnonymous || isLoopback(request.raw.socket.remoteAddress ?? '') ? user : anonymous
  }
  if (secret === undefined) return anonymous
  const issued = await intake.authenticate(secret)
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
