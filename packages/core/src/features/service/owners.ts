import { CarpinError } from '../../util/errors.ts'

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
