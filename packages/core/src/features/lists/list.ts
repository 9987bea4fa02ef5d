import { type ReadTextOptions, readText } from '../../util/text.ts'
import { type List, ListBuilder } from './entries.ts'
import { readJson } from './json.ts'
import { readLine } from './lines.ts'
import { findHeader, readTable } from './table.ts'

export type { List, ListEntry, ListProblem } from './entries.ts'

/** A title in brackets, such as `[draft] pins`, is not JSON. */
const startsAsJson = /^\s*(?:\{|\[\s*(?:["[\]{]|$))/

/**
 * Reads a list of CIDs as people have them: one on each line, CSV or JSON as providers export it, or what
 * `ipfs pin ls` prints. It never throws: a bad line becomes a problem, and the rest go on.
 */
export function parseList(text: string): List {
  const builder = new ListBuilder()
  if (startsAsJson.test(text)) {
    readJson(text, builder)
    return builder.list
  }
  const lines = text.split('\n')
  const header = findHeader(lines)
  if (header) readTable(lines, header, builder)
  else for (const [index, line] of lines.entries()) readLine(line.trim(), index + 1, builder)
  return builder.list
}

/** Reads a list from a file or a stream, in any encoding that `readText` knows. */
export async function readList(source: string | AsyncIterable<Uint8Array>, options?: ReadTextOptions): Promise<List> {
  return parseList(await readText(source, { maxSize: 256_000_000, ...options }))
}
