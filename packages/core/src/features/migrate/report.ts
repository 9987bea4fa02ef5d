import { createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { csvLine } from '../../util/csv.ts'
import { replaceFile } from '../../util/durable-file.ts'
import { toCarpinError } from '../../util/errors.ts'
import { safeJson } from '../../util/safe-text.ts'
import { describeItem, saveMigration } from './records.ts'
import type { Run } from './run.ts'
import type { MigrationItem } from './types.ts'

type Row = Omit<MigrationItem, 'state'> & { state: MigrationItem['state'] | 'left' | 'private' }

/** A private file has a state of its own, by which a list's reader knows to pass over it. */
async function* rowsOf({ items, tally }: Run): AsyncGenerator<Row> {
  for await (const item of items.read()) yield describeItem(item)
  for (const { kind, cid, name, reason } of tally.leftBehind) {
    yield { cid, name, state: kind === 'private' ? 'private' : 'left', copies: [], error: reason }
  }
}

async function* asCsv(rows: AsyncIterable<Row>, targets: string[]): AsyncGenerator<string> {
  yield csvLine(['cid', 'name', 'size', 'state', ...targets, 'error'])
  for await (const { cid, name, size = '', state, copies, error = '' } of rows) {
    const states = targets.map((target) => copies.find(({ provider }) => provider === target)?.state ?? 'missing')
    yield csvLine([cid, name, String(size), state, ...states, error.replace(/\s*\n\s*/g, ' ')])
  }
}

async function* asJson(rows: AsyncIterable<Row>): AsyncGenerator<string> {
  let separator = ''
  yield '['
  for await (const row of rows) {
    yield `${separator}\n${safeJson(row)}`
    separator = ','
  }
  yield '\n]\n'
}

/** The file is always a whole report: the new one, or the one before. */
async function writeReport(path: string, rows: AsyncIterable<Row>, targets: string[]): Promise<void> {
  const lines = /\.json$/i.test(path) ? asJson(rows) : asCsv(rows, targets)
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
export function keepInformed(run: Run): Record<'listed' | 'end', () => Promise<void>> {
  const { context, request, tally, stop } = run
  let [savedAt, reportedAt] = [0, Number.POSITIVE_INFINITY]
  let writing: Promise<void> | undefined

  async function save(): Promise<void> {
    savedAt = Date.now()
    if (!request.dryRun) await saveMigration(context.ledger, tally.snapshot())
  }
  async function report(): Promise<void> {
    reportedAt = Date.now()
    if (request.report) await writeReport(request.report, rowsOf(run), request.to)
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
