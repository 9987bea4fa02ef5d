import { stat } from 'node:fs/promises'
import type { MigrateOptions, Migration } from '@carpin/core'
import { privatePathsOf, toCarpinError } from '@carpin/core/internal'
import { type Command, InvalidArgumentError } from 'commander'
import { countArgument, listArgument, sizeArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { linkSummaryLine, warnOfHosts } from '../common/link-report.ts'
import { failureLines, leftBehindLines, planLines, statusLine, summaryLines } from '../common/migrate-report.ts'
import { openPinner, readConfig } from '../common/open.ts'
import {
  addPackingFlags,
  countSkipped,
  flagsFor,
  type PackingFlags,
  packOptionsFrom,
  pathFrom,
} from '../common/packing-flags.ts'
import { routerOption, type SourceFlags, sourcesFrom, urlsArgument } from '../common/source-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface MigrateCommandOptions extends PackingFlags, SourceFlags {
  source?: string | undefined
  from?: string
  to?: string[]
  expect?: string
  name?: string
  after?: Date
  before?: Date
  followLinks?: boolean
  linkDepth?: number
  linkBudget?: number
  dryRun?: boolean
  maxDisk?: number
  concurrency?: number
  bwlimit?: number
  report?: string
}

const failuresShown = 50

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('[folder|list]', 'a folder whose children each become a pin, or a list of CIDs (- for stdin)')
    .option('--from <provider>', 'copy this whole account, or with a list, read its CIDs from there')
    .option('--to <providers>', 'copy to these providers, separated by commas (default: all others)', listArgument)
    .option('--expect <list>', 'names and CIDs: upload a child of the folder only under its old CID')
    .option('--name <text>', 'only names that hold this text, or match it if it has * or ?')
    .option('--after <date>', 'only pins made at or after this date or time', dateArgument)
    .option('--before <date>', 'only pins made before this date or time', dateArgument)
    .option('--follow-links', 'also move what JSON files, and the pages that they name, link to')
    .option('--link-depth <count>', 'the longest chain of links to follow (default: 3)', countArgument)
    .option('--link-budget <size>', 'the most that links may add to the migration (default: 10GB)', sizeArgument)
    .option('--dry-run', 'print the plan and stop')
    .option('--max-disk <size>', 'the most content on disk at once (default: half of the free space)', sizeArgument)
    .option('--concurrency <count>', 'pins fetched at once, and pins sent at once (default: 8)', countArgument)
    .option('--bwlimit <size>', 'bytes a second in each direction, such as 5MB', (text) =>
      sizeArgument(text.replace(/\/s$/, '')),
    )
    .option('--report <file>', 'write each pin and its outcome as CSV, or as JSON if the name ends in .json')
    .option('--gateway <url>', 'fetch through this gateway, not the configured ones (repeatable)', urlsArgument)
    .addOption(routerOption())
    .action((source, flags) => runMigrate({ source, ...flags }, terminal))
  addPackingFlags(command)
  addExamples(
    command,
    'carpin migrate --from pinata --to filebase,nas --follow-links --dry-run',
    'carpin migrate --from pinata --to filebase,nas --max-disk 60GB --report moved.csv',
    'carpin migrate cids.csv --to kubo',
    'carpin migrate ./collections --expect cids.csv --to kubo',
  )
}

/** Only ISO 8601, since 01/02/2024 means two things. Without a zone it is UTC. */
function dateArgument(text: string): Date {
  const [, day, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? []
  const date = new Date(`${day}T${time}${zone}`)
  // JavaScript takes the 30th of February for a day in March.
  if (!Number.isNaN(date.getTime()) && new Date(`${day}`).toISOString().startsWith(`${day}`)) return date
  throw new InvalidArgumentError('Give a date such as 2024-01-31, or a time such as 2024-01-31T12:00:00Z.')
}

async function sourceFrom({ source, expect }: MigrateCommandOptions, terminal: Terminal): Promise<MigrateOptions> {
  const listAt = (path: string): MigrateOptions['list'] => (path === '-' ? terminal.stdin : pathFrom(path, terminal))
  const expected = expect === undefined ? {} : { expect: listAt(expect) }
  if (source === undefined) return expected
  const path = listAt(source)
  if (typeof path !== 'string') return { ...expected, list: path }
  const stats = await stat(path).catch((error: unknown) => {
    throw toCarpinError(error, `Cannot read ${source}`)
  })
  return { ...expected, [stats.isDirectory() ? 'folder' : 'list']: path }
}

async function runMigrate(options: MigrateCommandOptions, terminal: Terminal): Promise<void> {
  const { from, to, name, after, before, followLinks, linkDepth, linkBudget, dryRun, maxDisk, concurrency, bwlimit } =
    options
  const source = await sourceFrom(options, terminal)
  const { threads, ignore, include, ...settings } = packOptionsFrom(options)
  const [flag] = flagsFor(source.folder ? (source.expect ? settings : {}) : { ...settings, ignore, include })
  if (flag) {
    throw usageError(
      source.folder
        ? `${flag} cannot go with --expect, which finds the settings`
        : `${flag} is for a folder of folders`,
    )
  }

  const config = await readConfig(terminal)
  const pinner = await openPinner(terminal, sourcesFrom(options), config)
  const skipped = countSkipped(terminal)
  let latest: Migration | undefined
  let failures = 0
  try {
    const result = await pinner.migrate({
      ...source,
      from,
      to,
      name,
      after,
      before,
      followLinks,
      linkDepth,
      linkBudget,
      dryRun,
      maxDisk,
      concurrency,
      bwlimit,
      packing: { ...settings, threads, ignore, include, exclude: privatePathsOf(config), onSkip: skipped.onSkip },
      report: options.report === undefined ? undefined : pathFrom(options.report, terminal),
      signal: terminal.signal,
      onStatus(migration) {
        latest = migration
        terminal.showStatus(statusLine(migration))
      },
      onProblem: ({ line, message }) =>
        terminal.report(`${options.expect ?? options.source}, line ${line}: ${message}`),
      onItem(item) {
        if (item.state !== 'failed' || ++failures > failuresShown + 1) return
        if (failures <= failuresShown) terminal.report(...failureLines(item, dryRun))
        else terminal.report(`More fail. ${options.report ?? 'With --report FILE, the report'} lists them all.`)
      },
    })
    terminal.endProgress()
    skipped.report()
    const lines = result.plan ? planLines(result, result.plan) : summaryLines(result)
    terminal.result(result, result.links ? [...lines, linkSummaryLine(result.links)] : lines)
    if (result.links) warnOfHosts(result.links, terminal)
    terminal.report(...leftBehindLines(result.leftBehind, options.report, dryRun))
    terminal.failed = !result.ok
  } catch (error) {
    terminal.endProgress()
    if (terminal.signal.aborted && latest && !dryRun) {
      terminal.report(`Stopped with ${latest.pins.arrived} of ${latest.pins.total} arrived. Run it again to resume.`)
    }
    throw error
  }
}
