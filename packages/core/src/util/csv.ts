// CSV that is safe to open in a spreadsheet or print on a terminal, and that gives the same text when it is read back.
import { escapeCharacter, unsafe } from './safe-text.ts'

/** A spreadsheet runs a cell that starts so. Leading apostrophes count too, so that the guard can be undone exactly. */
const formula = /^'*\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^'*[\t\r\n]/

/** Besides what is unsafe: a blank at either end, which readers trim, and a backslash that would read as an escape. */
const toEscape = new RegExp(String.raw`(?![\t\n])${unsafe.source}|^\s|\s$|\\(?=u[0-9a-f]{4})`, 'gu')
const escapable = new RegExp(String.raw`${unsafe.source}|[\s\\]`, 'u')

export function csvCell(text: string): string {
  const escaped = text.replace(toEscape, escapeCharacter)
  const guarded = formula.test(escaped) ? `'${escaped}` : escaped
  return /[",;|\s]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded
}

export const csvLine = (cells: string[]): string => `${cells.map(csvCell).join(',')}\n`

/** The text that `csvCell` was given. */
export function unguardCell(cell: string): string {
  const escaped = cell.startsWith("'") && formula.test(cell) ? cell.slice(1) : cell
  return escaped.replace(/\\u([0-9a-f]{4})/g, (written, code: string) => {
    const character = String.fromCharCode(Number.parseInt(code, 16))
    return escapable.test(character) ? character : written
  })
}
