// A list with no header: CIDs with names beside them, or what a command printed.
import { type ListBuilder, rootIn } from './entries.ts'
import { cellsOf, delimiters } from './table.ts'

/** `#12` is a common name, so it starts no comment. */
const nothing = /^(?:[\s,;|"\u200b]*$|#(?!\d)|\/\/\s|---$|```)/
/** The peers under a cluster's pin, the total under `w3 list`, and the shards under `w3 ls`. */
const remark = /^> .* : [A-Z_]+\b|^\d+ items? – .* stored$|^[├└│].*(?:shards|bagb\w+)$/
const status = /^(?:queued|pinning|pinned|failed)$/i
/** An indirect pin is a block of another pin. */
const indirect = /^(\S+)\s+indirect(?:\s|$)/i
/** Over columns that are lined up with spaces, as by `ipfs ls -v`. */
const heading = /^(?:hash|cid|content id) +(?:\w{1,20} +)*name$/i

const markdownLink = /^\[([^\]]*)\]\((\S+)\)$/

/** Each gives a CID, and perhaps a name. */
const printed = [
  /^(\S+)\s+(?:recursive|direct)(?:\s+(.*))?$/is, // ipfs pin ls
  /^(\S+) {2,}(?:queued|pinning|pinned|failed)(?: {2,}(.*))?$/s, // ipfs pin remote ls, off a screen
  /^(?:added|⁂) (\S+)(?: (.*))?$/s, // ipfs add, w3 list
  /^pinned (\S+) (?:recursively|directly)$/, // ipfs pin add
  /^Pinned root\t(\S+)\tsuccess$/, // ipfs dag import
  /^(\S+) \| (.*) \| [A-Z-]+ \| Repl\. Factor/s, // ipfs-cluster-ctl pin ls
  /^(\S+)(?: \| (.*))?:$/s, // ipfs-cluster-ctl status
]

/**
 * Where the names start, if these are the lines of `ipfs ls`: a CID, a size and a name. A name may start with a number
 * too, so it takes a folder or a padded size to tell.
 */
function nameColumnOfLs(lines: string[]): number | undefined {
  const rows = lines
    .filter((line) => line.trim() !== '')
    .map((line) => /^\w{46,} +(\d+ +|- +(?=.*\/$))(?=\S)/.exec(line))
  const column = rows[0]?.[0].length
  const isPlain = rows.some((row) => /-| {2}/.test(row?.[1] ?? ''))
  return isPlain && rows.every((row) => row?.[0].length === column) ? column : undefined
}

export class LineReader {
  readonly #builder: ListBuilder
  #nameColumn: number | undefined

  constructor(builder: ListBuilder, firstLines: string[]) {
    this.#builder = builder
    this.#nameColumn = nameColumnOfLs(firstLines)
  }

  read(whole: string, line: number): void {
    const text = whole.trim()
    if (text === '' || nothing.test(text) || remark.test(text) || rootIn(indirect.exec(text)?.[1] ?? '')) return
    if (heading.test(text)) this.#nameColumn = whole.trimEnd().length - 'name'.length
    else if (!this.#readPrinted(whole, line)) this.#readFree(text, line)
  }

  #readPrinted(whole: string, line: number): boolean {
    const readings = printed.map((pattern) => pattern.exec(whole.trim())?.slice(1))
    const column = this.#nameColumn
    if (column && whole[column - 1] === ' ') readings.push([whole.trim().split(' ', 1)[0] ?? '', whole.slice(column)])
    for (const [text = '', name = ''] of readings.filter((reading) => reading !== undefined)) {
      const cid = rootIn(text)
      if (cid) this.#builder.add(line, cid, name)
      if (cid) return true
    }
    return false
  }

  #readFree(text: string, line: number): void {
    const builder = this.#builder
    const words = text
      .replace(/^(?:[-*•]|\d+[.)](?= +\S+$)) +/, '')
      .replace(/\s#\s.*/s, '')
      .replace(markdownLink, '$2 $1')
    const all = words.split(/(?:[\s,;|"'[\]]|->)+/).filter(Boolean)
    const roots = all.flatMap((word) => rootIn(word) ?? [])
    const isOwnName = all.length === 2 && all[0] === all[1]
    if (roots.length > 0 && roots.length === all.length && !isOwnName) {
      for (const root of roots) builder.add(line, root, '')
      return
    }
    const isRead = delimiters.some(
      (delimiter) =>
        (text.includes(delimiter) || (delimiter === ',' && text.startsWith('"'))) &&
        this.#readCells(text, delimiter, line),
    )
    if (!isRead) {
      const first = words.split(/\s/, 1)[0] ?? ''
      const last = words.slice(words.lastIndexOf(' ') + 1)
      const leading = rootIn(first)
      const cid = leading ?? rootIn(last)
      if (cid)
        builder.add(line, cid, leading ? words.slice(first.length) : words.slice(0, -last.length).replace(/: $/, ''))
      else builder.refuse(line, text)
      if (!cid) return
    }
    builder.notice(line, words)
  }

  #readCells(text: string, delimiter: string, line: number): boolean {
    const cells = cellsOf(text, delimiter)
    const roots = cells.map(rootIn)
    // `ipfs pin remote ls` prints a status between the CID and the name.
    const statusAt = roots[0] && status.test(cells[1] ?? '') && (cells.length > 2 || delimiter === '\t') ? 1 : -1
    const name = cells.find((cell, index) => cell !== '' && !roots[index] && index !== statusAt) ?? ''
    for (const root of roots) if (root) this.#builder.add(line, root, name)
    return roots.some(Boolean)
  }
}
