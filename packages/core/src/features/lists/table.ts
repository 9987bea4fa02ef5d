import { CsvError, type Options, parse } from 'csv-parse/sync'
import { unguardCell } from '../../util/csv.ts'
import { findColumns, type ListBuilder, rootIn } from './entries.ts'

export interface Header extends ReturnType<typeof findColumns> {
  index: number
  delimiter: string
  cells: string[]
}

export const delimiters = ['\t', ',', ';', '|']

const csvOptions: Options = { record_delimiter: '\n', relax_column_count: true, trim: true }

export const maxTitleLines = 100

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

/** Undefined where the lines are not one record. */
function recordOf(lines: string[], delimiter: string): string[] | undefined {
  try {
    const records = parse(lines.join('\n'), { ...csvOptions, delimiter })
    return records.length === 1 ? records[0] : undefined
  } catch (error) {
    if (error instanceof CsvError) return undefined
    throw error
  }
}

const maxRecordLines = 200
const hasOddQuotes = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0

/** Reads the rows under a header. A stray quote spoils no line but its own. */
export class TableReader {
  readonly #header: Header
  readonly #builder: ListBuilder
  /** The lines since a quote opened, and the number of the first. */
  #open: string[] = []
  #first = 0

  constructor(header: Header, builder: ListBuilder) {
    this.#header = header
    this.#builder = builder
  }

  read(text: string, line: number): void {
    const { delimiter } = this.#header
    const isOdd = hasOddQuotes(text)
    if (this.#open.length === 0) {
      this.#first = line
      if (isOdd) this.#open.push(text)
      else this.#readRow(cellsOf(text, delimiter), line)
      return
    }
    this.#open.push(text)
    const cells = isOdd ? recordOf(this.#open, delimiter) : undefined
    if (cells) {
      this.#open = []
      this.#readRow(cells, this.#first)
    } else if (isOdd || this.#open.length > maxRecordLines) this.#giveUpQuote()
  }

  end(): void {
    while (this.#open.length > 0) this.#giveUpQuote()
  }

  #giveUpQuote(): void {
    const [[stray = '', ...rest], line] = [this.#open.splice(0), this.#first]
    this.#readRow(cellsOf(stray, this.#header.delimiter), line)
    for (const [index, text] of rest.entries()) this.read(text, line + 1 + index)
  }

  #readRow(cells: string[], line: number): void {
    const { cid, name, cells: keys } = this.#header
    const text = cells[cid] ?? ''
    const isRepeatedHeader = text.replace('\ufeff', '').toLowerCase() === keys[cid]?.toLowerCase()
    const isComment = /^(?:#(?!\d)|```)/.test(cells[0] ?? '') && !rootIn(text)
    if (isRepeatedHeader || isComment || cells.every((cell) => /^:?-*:?$/.test(cell))) return
    const record = { keys, values: cells, cid, name: unguardCell(cells[name]?.trim() ?? '') }
    if (!this.#builder.addRecord(line, record)) this.#builder.refuse(line, text)
  }
}
