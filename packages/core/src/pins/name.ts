export const maxNameLength = 255

/** Characters that neither database can keep. */
export const unstorable = /[\0\p{Surrogate}]/u

/** Makes a name that came from elsewhere, such as a provider's list, fit a pin. */
export function asPinName(name: string): string {
  return [...name]
    .slice(0, maxNameLength)
    .map((character) => (unstorable.test(character) ? '\ufffd' : character))
    .join('')
}
