import { safeText } from '@carpin/core/internal'

export { safeJson, safeText } from '@carpin/core/internal'

/** Such as "1 pin" or "1,200 copies". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`
}

/**
 * Aligns columns. The last is not padded, so it suits names and other long or wide text. Pass the same `widths`
 * for each page of a long table.
 */
export function formatTable(rows: (string | number)[][], widths: number[] = []): string[] {
  const measured = (cell: string | number, column: number): string => {
    const text = safeText(String(cell))
    widths[column] = Math.max(widths[column] ?? 0, text.length)
    return text
  }
  const cells = rows.map((row) => row.map(measured))
  return cells.map((row) =>
    row
      .map((cell, column) => (column === row.length - 1 ? cell : cell.padEnd(widths[column] ?? 0)))
      .join('  ')
      .trimEnd(),
  )
}
