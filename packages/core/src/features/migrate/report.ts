import { createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { replaceFile } from '../../util/durable-file.ts'
import { toCarpinError } from '../../util/errors.ts'
import { describeItem, type Item, saveMigration } from './records.ts'
import type { Run } from './run.ts'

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
async function writeReport(path: string, items: AsyncIterable<Item>, targets: string[]): Promise<void> {
  const lines = /\.json$/i.test(path) ? asJson(items) : asCsv(items, targets)
  await replaceFile(path, (temporary) => pipeline(lines, createWriteStream(temporary))).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot write the report ${path}`)
  })
}

const statusMs = 250
const ledgerMs = 1000
/** So that even a run that is killed leaves a recent one. */
const reportMs = 60_000

/**
 * Keeps the caller, the ledger and the report up to date while a run goes on. Until the listing is whole there is no
 * report, since a short one would pass for the account.
 */
export function keepInformed({
  context,
  request,
  items,
  tally,
  stop,
}: Run): Record<'listed' | 'end', () => Promise<void>> {
  let [savedAt, reportedAt] = [0, Number.POSITIVE_INFINITY]
  let writing: Promise<void> | undefined

  async function save(): Promise<void> {
    savedAt = Date.now()
    if (!request.dryRun) await saveMigration(context.ledger, tally.snapshot())
  }
  async function report(): Promise<void> {
    reportedAt = Date.now()
    if (request.report) await writeReport(request.report, items.read(), request.to)
  }
  function tell(): void {
    try {
      request.onStatus?.(tally.snapshot())
    } catch (error) {
      stop(error)
    }
  }
  function tick(): void {
    tell()
    if (writing || Date.now() - savedAt < ledgerMs) return
    writing = save()
      .then(() => (Date.now() - reportedAt < reportMs ? undefined : report()))
      .catch((error) => context.notify({ level: 'warn', message: toCarpinError(error).message }))
      .finally(() => {
        writing = undefined
      })
  }

  tick()
  const timer = setInterval(tick, statusMs)
  let isListed = false
  return {
    async listed() {
      await report()
      isListed = true
    },
    async end() {
      clearInterval(timer)
      await writing
      tell()
      await save().finally(() => isListed && report())
    },
  }
}
