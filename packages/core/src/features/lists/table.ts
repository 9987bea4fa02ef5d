import { CsvError, type Options, parse } from 'csv-parse/sync'
import { findColumns, type ListBuilder, rootIn } from './entries.ts'

export interface Header extends ReturnType<typeof findColumns> {
  index: number
  delimiter: string
  cells: string[]
}

export const delimiters = ['\t', ',', ';', '|']

const csvOptions: Options = { record_delimiter: '\n', relax_column_count: true, trim: true }

const maxTitleLines = 100

const hasCid = (line: string): boolean => line.split(/[\s,;|"]+/, 200).some((word) => rootIn(word) !== undefined)

function asHeader(line: string, index: number, firstRow: string): Header | undefined {
  const readings = delimiters.map((delimiter) => {
    const cells = cellsOf(line, delimiter)
    const columns = findColumns(cells)
    // Beside a column that is plainly the name, the CIDs may be under any heading.
    if (columns.cid < 0 && columns.name >= 0) {
      columns.cid = cellsOf(firstRow, delimiter).findIndex((cell) => rootIn(cell))
      if (columns.cid === columns.name || columns.cid >= cells.length) columns.cid = -1
    }
    return { index, delimiter, cells, ...columns }
  })
  return readings.filter(({ cid }) => cid >= 0).sort((a, b) => b.cells.length - a.cells.length)[0]
}

/** The widest line above the first CID that names a column of CIDs. What stands above it is a title. */
export function findHeader(lines: string[]): Header | undefined {
  const top = lines.slice(0, maxTitleLines)
  const firstRow = top.findIndex(hasCid)
  return (firstRow < 0 ? top : top.slice(0, firstRow))
    .flatMap((line, index) => asHeader(line, index, top[firstRow] ?? '') ?? [])
    .sort((a, b) => b.cells.length - a.cells.length)[0]
}

export function readTable(lines: string[], header: Header, builder: ListBuilder): void {
  const start = header.index + 1
  eachRow(lines.slice(start), header.delimiter, (cells, index) => {
    const line = start + index + 1
    const text = cells[header.cid] ?? ''
    const cid = rootIn(text)
    if (cid) {
      if (!/^\d/.test(cells[header.unpinned] ?? '')) builder.add(line, cid, cells[header.name] ?? '')
      return
    }
    const isRepeatedHeader = text.replace('\ufeff', '').toLowerCase() === header.cells[header.cid]?.toLowerCase()
    const isComment = /^#(?!\d)/.test(cells[0] ?? '')
    if (!isRepeatedHeader && !isComment && cells.some((cell) => cell !== '')) builder.refuse(line, text)
  })
}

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
function eachRow(lines: string[], delimiter: string, visit: (cells: string[], index: number) => void): void {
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
