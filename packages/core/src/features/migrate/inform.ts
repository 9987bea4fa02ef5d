// Keeps the caller, the ledger and the report up to date while a run goes on.
import { toCarpinError } from '../../util/errors.ts'
import { saveMigration } from './records.ts'
import { writeReport } from './report.ts'
import type { Run } from './run.ts'

const statusMs = 250
const ledgerMs = 1000
/** So that even a run that is killed leaves a recent one. */
const reportMs = 60_000

export interface Informer {
  /** Until the listing is whole there is no report, since a short one would pass for the account. */
  listed(): Promise<void>
  end(): Promise<void>
}

export function keepInformed({ context, request, items, tally, stop }: Run): Informer {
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
