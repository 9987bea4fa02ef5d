import type { Terminal } from './terminal.ts'
import { formatTable, safeJson } from './text.ts'

export interface ListLayout<T> {
  header: string[]
  row(item: T): (string | number)[]
  limit: number
}

const rowsAtOnce = 1000

/** Prints a list of any length in bounded memory: a table, or under --json one array. */
export async function printList<T>(
  terminal: Terminal,
  items: AsyncIterable<T> | Iterable<T>,
  { header, row, limit }: ListLayout<T>,
): Promise<{ shown: number; cut: boolean }> {
  const batch: T[] = []
  const widths: number[] = []
  let shown = 0
  let cut = false

  async function flush(): Promise<void> {
    if (batch.length === 0) return
    const isFirst = shown === 0
    const text = terminal.json
      ? `${isFirst ? '[' : ','}\n${batch.map(safeJson).join(',\n')}`
      : `${formatTable([...(isFirst ? [header] : []), ...batch.map(row)], widths).join('\n')}\n`
    shown += batch.splice(0).length
    await terminal.write(text)
  }

  for await (const item of items) {
    cut = shown + batch.length === limit
    if (cut) break
    if (batch.push(item) === rowsAtOnce) await flush()
  }
  await flush()
  if (terminal.json) await terminal.write(shown === 0 ? '[]\n' : '\n]\n')
  return { shown, cut }
}
