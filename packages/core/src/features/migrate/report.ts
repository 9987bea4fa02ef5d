import { createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { replaceFile } from '../../util/durable-file.ts'
import { toCarpinError } from '../../util/errors.ts'
import { describeItem, type Item } from './records.ts'

/** A spreadsheet runs a cell that starts so. Leading apostrophes count too, so that the guard can be undone exactly. */
const formula = /^'*\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^'*[\t\r\n]/

export function csvCell(text: string): string {
  const guarded = formula.test(text) ? `'${text}` : text
  return /[",;|\s]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded
}

/** The text that `csvCell` was given, for a report that is read back as a list. */
export function unguardCell(cell: string): string {
  return cell.startsWith("'") && formula.test(cell) ? cell.slice(1) : cell
}

const csvLine = (cells: string[]): string => `${cells.map(csvCell).join(',')}\n`

async function* asCsv(items: AsyncIterable<Item>, targets: string[]): AsyncGenerator<string> {
  yield csvLine(['cid', 'name', 'size', 'state', ...targets, 'error'])
  for await (const item of items) {
    const { cid, name, size = '', state, copies, error = '' } = describeItem(item)
    const states = targets.map((target) => copies.find(({ provider }) => provider === target)?.state ?? 'unknown')
    yield csvLine([cid, name, String(size), state, ...states, error.replace(/\s*\n\s*/g, ' ')])
  }
}

async function* asJson(items: AsyncIterable<Item>): AsyncGenerator<string> {
  let separator = ''
  yield '['
  for await (const item of items) {
    yield `${separator}\n${JSON.stringify(describeItem(item))}`
    separator = ','
  }
  yield '\n]\n'
}

/** The file is always a whole report: the new one, or the one before. */
export async function writeReport(path: string, items: AsyncIterable<Item>, targets: string[]): Promise<void> {
  const lines = /\.json$/i.test(path) ? asJson(items) : asCsv(items, targets)
  await replaceFile(path, (temporary) => pipeline(lines, createWriteStream(temporary))).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot write the report ${path}`)
  })
}
