import type { Terminal } from './terminal.ts'
import { formatTable, safeJson, safeText } from './text.ts'

export interface ListLayout<T> {
  header: string[]
  row(item: T): (string | number)[]
  limit: number
}

/** On a terminal, these columns give way in this order, each down to this width. */
const leastWidths = { CID: 15, CREATED: 10, NAME: 12 }

const rowsAtOnce = 1000

/** The most that each column may take, so that these rows fit. */
function widthsWithin(columns: number, header: string[], rows: string[][]): number[] {
  const widths = header.map((title, at) => Math.max(title.length, ...rows.map((cells) => cells[at]?.length ?? 0)))
  let spare = columns - widths.reduce((sum, width) => sum + width + 2, -2)
  for (const [title, least] of Object.entries(leastWidths)) {
    const at = header.indexOf(title)
    const width = widths[at] ?? 0
    if (spare >= 0 || width <= least) continue
    // Part of a CID is no use in a command, and nor is part of an hour, so these give all that they can.
    widths[at] = title === 'NAME' ? Math.max(least, width + spare) : least
    spare += width - widths[at]
  }
  return widths.map((width, at) => (at === widths.length - 1 ? width + Math.max(0, spare) : width))
}

/** A time keeps its date. Other text keeps both ends, since those tell CIDs, versions and files apart. */
function shortened(text: string, title: string | undefined, width = Number.POSITIVE_INFINITY): string {
  const characters = [...text]
  if (characters.length <= width || !(String(title) in leastWidths)) return text
  if (title === 'CREATED') return text.slice(0, width)
  const tail = Math.floor((width - 1) / 2)
  return `${characters.slice(0, width - 1 - tail).join('')}…${characters.slice(-tail).join('')}`
}

/** Prints a list of any length in bounded memory: a table, or under --json one array. */
export async function printList<T>(
  terminal: Terminal,
  items: AsyncIterable<T> | Iterable<T>,
  { header, row, limit }: ListLayout<T>,
): Promise<{ shown: number; cut: boolean }> {
  // Only what is printed of an item waits here.
  const batch: (string | number)[][] = []
  const widths: number[] = []
  let shown = 0
  let cut = false
  const { isTTY, columns } = terminal.stdout
  let most: number[] | undefined
  let isShortened = false

  function cellsOf(whole: (string | number)[][]): (string | number)[][] {
    if (!isTTY || !columns) return whole
    const rows = whole.map((cells) => cells.map((cell) => safeText(String(cell))))
    most ??= widthsWithin(columns, header, rows)
    const fitted = rows.map((cells) => cells.map((cell, at) => shortened(cell, header[at], most?.[at])))
    isShortened ||= fitted.join() !== rows.join()
    return fitted
  }

  async function flush(): Promise<void> {
    if (batch.length === 0) return
    const isFirst = shown === 0
    const text = terminal.json
      ? `${isFirst ? '[' : ','}\n${batch.join(',\n')}`
      : `${formatTable([...(isFirst ? [header] : []), ...cellsOf(batch)], widths).join('\n')}\n`
    shown += batch.splice(0).length
    await terminal.write(text)
  }

  for await (const item of items) {
    cut = shown + batch.length === limit
    if (cut) break
    if (batch.push(terminal.json ? [safeJson(item)] : row(item)) === rowsAtOnce) await flush()
  }
  await flush()
  if (terminal.json) await terminal.write(shown === 0 ? '[]\n' : '\n]\n')
  if (isShortened) terminal.note('Shortened to fit. For whole CIDs and names, add "| cat" or --json.')
  return { shown, cut }
}
