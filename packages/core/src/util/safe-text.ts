// Control characters, line separators, and the marks that reorder text on screen.
export const unsafe = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu

export const escapeCharacter = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** One line that a terminal shows as it is: nothing in it can move the cursor or start another line. */
export function safeText(text: string): string {
  return text.replace(unsafe, (character) => (character === '\n' ? '\\n' : escapeCharacter(character)))
}

function cidsAsText(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key]
  if (typeof original === 'bigint') return Number(original)
  return typeof original === 'object' && original && 'multihash' in original ? String(original) : value
}

/** JSON on one line, as safe to show as `safeText`, with CIDs as strings. */
export function safeJson(value: unknown): string {
  return JSON.stringify(value, cidsAsText).replace(unsafe, escapeCharacter)
}
