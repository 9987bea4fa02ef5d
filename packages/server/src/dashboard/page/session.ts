import type { NewToken, Scope, Token } from '@carpin/core'
import { Shared } from './shared.ts'

/** What `/whoami` sends. */
export interface Caller {
  scopes: Scope[]
  requiresToken: boolean
  token?: Token
}

interface Session {
  secret?: string | undefined
  /** The server wants a token. This says why it refused the last one, and is empty if there was none. */
  refusal?: string
}

/** Kept for this tab alone, and never in a cookie, so no other page can make the browser send it. */
const storageKey = 'carpin-token'

export const session = new Shared<Session>({ secret: sessionStorage.getItem(storageKey) ?? undefined })
/** The token that was made last. Its secret is never sent again, so it stays when the view changes. */
export const newToken = new Shared<NewToken | undefined>(undefined)
let signingIn: Promise<unknown> | undefined

export function signIn(secret: string): void {
  sessionStorage.setItem(storageKey, secret)
  session.set({ secret })
}

export function signOut(): void {
  sessionStorage.removeItem(storageKey)
  location.reload()
}

/** The first token locks the server before its secret is here, and a refusal in between must not end the session. */
export function signInWith(created: Promise<NewToken>): Promise<NewToken> {
  const signedIn = created.then((token) => {
    signIn(token.secret)
    return token
  })
  signingIn = signedIn.catch(() => {})
  return signedIn
}

/** Ends the session in which this secret was refused. False if it has another by now. */
export async function endSession(refused: string | undefined, reason: string): Promise<boolean> {
  await signingIn
  const { secret, refusal } = session.value
  if (refusal !== undefined) return true
  if (secret !== refused) return false
  sessionStorage.removeItem(storageKey)
  newToken.set(undefined)
  session.set({ refusal: refused === undefined ? '' : reason })
  return true
}
