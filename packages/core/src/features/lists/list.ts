import { type ReadTextOptions, readPieces } from '../../util/text.ts'
import { type List, ListBuilder, type ListEntry } from './entries.ts'
import { JsonReader } from './json.ts'
import { LineReader } from './lines.ts'
import { findHeader, maxTitleLines, TableReader } from './table.ts'

export type { List, ListEntry, ListProblem, ListWarning } from './entries.ts'

/** Perhaps under comments or a Markdown fence. A title in brackets, such as `[draft] pins`, is not JSON. */
const startsAsJson = /^(?:\s*(?:\/\/|#|```).*\n)*\s*(?:\{|\[\s*(?:["[\]{/]|$))/
const maxLineLength = 500_000

/** Files that are handed over as lists, by how they start when read as text. */
const notText: [start: RegExp, message: string][] = [
  [/^.{1,3}(?:¢eroots|¡gversion)/s, 'it is a CAR, not a list. Pin it with "carpin pin --car FILE"'],
  [/^(?:PK\p{Cc}{2}|ÐÏ\p{Cc}à)/u, 'it is a workbook or a zip archive, not a list. Save the list in it as CSV'],
  [/^\p{Cc}‹\p{Cc}/u, 'it is compressed with gzip, so decompress it first'],
]

/**
 * Reads a list of CIDs as people have them: one on each line, CSV or JSON as providers export it, or what their
 * commands print. It never throws: a bad line becomes a problem, and the rest go on. The first piece tells the form.
 */
export class ListReader {
  readonly #builder = new ListBuilder()
  #json: JsonReader | undefined
  #rows: TableReader | LineReader | undefined
  #line = 1
  #titleLines = 0
  #rest = ''
  #isText = true

  /** Gives the entries that this piece completes, and keeps none of them. */
  push(piece: string): ListEntry[] {
    if (this.#isText && !this.#json && !this.#rows) this.#begin(piece)
    if (this.#json) this.#json.push(piece)
    else if (this.#rows) this.#pushLines(piece)
    return this.#builder.list.entries.splice(0)
  }

  /** Gives the last entries, and all the problems and warnings. */
  end(): List {
    this.#json?.end()
    this.#read(this.#rest)
    if (this.#rows instanceof TableReader) this.#rows.end()
    return this.#builder.end()
  }

  #begin(start: string): void {
    const [, message] = notText.find(([pattern]) => pattern.test(start)) ?? []
    if (message) {
      this.#isText = false
      this.#builder.problem(1, message)
      return
    }
    if (startsAsJson.test(start.slice(0, 10_000))) {
      this.#json = new JsonReader(this.#builder, start)
      return
    }
    const lines = start.split('\n', maxTitleLines)
    const header = findHeader(lines)
    this.#titleLines = header ? header.index + 1 : 0
    this.#rows = header ? new TableReader(header, this.#builder) : new LineReader(this.#builder, lines)
  }

  #pushLines(piece: string): void {
    const lines = (this.#rest + piece).split('\n')
    this.#rest = lines.pop() ?? ''
    for (const text of lines) {
      this.#read(text)
      this.#line++
    }
    if (this.#rest.length < maxLineLength) return
    // A whole list may stand on one line.
    const end =
      Math.max(...[' ', '\t', ',', ';', '|'].map((gap) => this.#rest.lastIndexOf(gap))) + 1 || this.#rest.length
    this.#read(this.#rest.slice(0, end))
    this.#rest = this.#rest.slice(end)
  }

  #read(text: string): void {
    if (this.#line > this.#titleLines) this.#rows?.read(text, this.#line)
    else if (!text.startsWith('#')) this.#builder.notice(this.#line, text)
  }
}

export function parseList(text: string): List {
  const reader = new ListReader()
  const first = reader.push(text)
  const list = reader.end()
  return { ...list, entries: first.concat(list.entries) }
}

/** Streams the entries of a file or a stream, in any encoding that `readText` knows. `onEnd` is given the rest. */
export async function* readList(
  source: string | AsyncIterable<Uint8Array>,
  { onEnd, ...options }: ReadTextOptions & { onEnd(list: Omit<List, 'entries'>): void },
): AsyncGenerator<ListEntry> {
  const reader = new ListReader()
  for await (const piece of readPieces(source, { maxSize: 256_000_000, ...options })) yield* reader.push(piece)
  const list = reader.end()
  yield* list.entries
  onEnd(list)
}
