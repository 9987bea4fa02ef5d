export const maxNameLength = 255

/** Characters that neither database can keep. */
export const unstorable = /[\0\p{Surrogate}]/u

export const asStorable = (text: string): string => text.replace(new RegExp(unstorable, 'gu'), '\ufffd')

/** Makes a name that came from elsewhere, such as a provider's list, fit a pin. The end of a path says the most. */
export function asPinName(name: string, keep: 'start' | 'end' = 'start'): string {
  const characters = [...asStorable(name)]
  if (keep === 'start' || characters.length <= maxNameLength) return characters.slice(0, maxNameLength).join('')
  return `…${characters.slice(1 - maxNameLength).join('')}`
}

/** SQLite's own `lower` knows only ASCII. */
export function foldCase(name: string): string {
  return name.toLowerCase()
}

/** A keyboard gives "é" as one character, and a name from macOS has it as two. */
export function foldedForms(text: string): string[] {
  return [...new Set([text, text.normalize('NFC'), text.normalize('NFD')].map(foldCase))]
}
