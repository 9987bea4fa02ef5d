import { CsvError, type Options, parse } from 'csv-parse/sync'

export const delimiters = ['\t', ',', ';', '|']

const csvOptions: Options = { record_delimiter: '\n', relax_column_count: true, trim: true }

/** The cells of one line. Quotes that do not pair up are taken as text. */
export function cellsOf(line: string, delimiter: string): string[] {
  const cells = line.split(delimiter).map((cell) => cell.trim().replace(/^"([^"]*)"$/, '$1'))
  try {
    // Starting a parser costs more than the line, so it is kept for quotes that hide something.
    if (cells.some((cell) => cell.includes('"')))
      return parse(line, { ...csvOptions, delimiter, relax_quotes: true })[0] ?? []
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
  }
  return cells
}

/** Visits each CSV record with the index of its first line. A stray quote spoils no line but its own. */
export function eachRow(lines: string[], delimiter: string, visit: (cells: string[], index: number) => void): void {
  const bytes = Buffer.from(lines.join('\n'))
  let [next, offset] = [0, 0]
  const advanceTo = (index: number): void => {
    for (; next < index; next++) offset += Buffer.byteLength(lines[next] ?? '') + 1
  }
  while (offset < bytes.length) {
    const first = next
    try {
      parse(bytes.subarray(offset), {
        ...csvOptions,
        delimiter,
        on_record: (cells, context) => {
          visit(cells, next)
          advanceTo(first + context.lines)
          return null
        },
      })
      return
    } catch (error) {
      if (!(error instanceof CsvError)) throw error
      visit(cellsOf(lines[next] ?? '', delimiter), next)
      advanceTo(next + 1)
    }
  }
}
