// Control characters, line separators, and the marks that reorder text on screen.
const unsafe = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu

const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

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

/** Such as "1 pin" or "1,200 copies". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`
}

/**
 * Aligns columns. The last is not padded, so it suits names and other long or wide text. Pass the same `widths`
 * for each page of a long table.
 */
export function formatTable(rows: (string | number)[][], widths: number[] = []): string[] {
  const cells = rows.map((row) => row.map((cell) => safeText(String(cell))))
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length)
  }
  return cells.map((row) =>
    row
      .map((cell, column) => (column === row.length - 1 ? cell : cell.padEnd(widths[column] ?? 0)))
      .join('  ')
      .trimEnd(),
  )
}
