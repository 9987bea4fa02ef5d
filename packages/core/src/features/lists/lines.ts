import { type ListBuilder, rootIn } from './entries.ts'
import { cellsOf, delimiters } from './rows.ts'

/** `#12` is a common name, so it starts no comment. */
const nothing = /^(?:[\s,;|"\u200b]*$|#(?!\d)|---$|```)/
const pinLsLine = /^(\S+)\s+(recursive|direct|indirect)(?:\s+(.*))?$/is

/** Reads a line of a list with no header: a CID, alone or with a name on either side, or what Kubo prints. */
export function readLine(text: string, line: number, builder: ListBuilder): void {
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
