import { type ReadTextOptions, readText } from '../../util/text.ts'
import { type List, ListBuilder, rootIn } from './entries.ts'
import { readJson } from './json.ts'
import { cellsOf, delimiters, findHeader, readTable } from './table.ts'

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

/** `#12` is a common name, so it starts no comment. */
const nothing = /^(?:[\s,;|"\u200b]*$|#(?!\d)|---$|```)/
const pinLsLine = /^(\S+)\s+(recursive|direct|indirect)(?:\s+(.*))?$/is

/** Reads a line of a list with no header: a CID, alone or with a name on either side, or what Kubo prints. */
function readLine(text: string, line: number, builder: ListBuilder): void {
  if (nothing.test(text)) return
  const [, pinned, type, pinName = ''] = pinLsLine.exec(text) ?? []
  const pin = pinned && rootIn(pinned)
  if (pin) {
    // An indirect pin is a block of another pin.
    if (type?.toLowerCase() !== 'indirect') builder.add(line, pin, pinName)
    return
  }
  for (const delimiter of delimiters) {
    if (!text.includes(delimiter) && !(delimiter === ',' && text.startsWith('"'))) continue
    if (readCells(cellsOf(text, delimiter), line, builder)) return
  }
  const words = text.replace(/^added (?=\S+ )|^[-*] +/, '').replace(/\s#\s.*/s, '')
  const first = words.split(/\s/, 1)[0] ?? ''
  const last = words.slice(words.lastIndexOf(' ') + 1)
  const leading = rootIn(first)
  const cid = leading ?? rootIn(last)
  if (!cid) builder.refuse(line, text)
  else builder.add(line, cid, leading ? words.slice(first.length) : words.slice(0, -last.length).replace(/: $/, ''))
}

function readCells(cells: string[], line: number, builder: ListBuilder): boolean {
  const roots = cells.map(rootIn)
  const name = cells.find((cell, index) => cell !== '' && !roots[index]) ?? ''
  for (const root of roots) if (root) builder.add(line, root, name)
  return roots.some(Boolean)
}
