import type { CarTotal, GcOptions, GcResult, KeptReason } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

const removedBecause = { unwanted: 'no pin wants it', evicted: 'a provider holds it', staging: 'unfinished fetch' }
const keptBecause: Record<KeptReason, string> = {
  only_copy: 'the only copy. Pin it to a provider that can be read back, or unpin it.',
  unconfirmed: 'no copy could be read back just now. Run "carpin audit".',
  waiting: 'a copy is not finished. Pin it again, or run "carpin worker".',
  in_use: 'in use. Try again later.',
}

export function define(command: Command, terminal: Terminal): void {
  command
    .option('--dry-run', 'say what would go, and remove nothing')
    .option('--all', 'evict every CAR that a provider holds, even under the store limit')
    .action((flags) => runGc(flags, terminal))
  addExamples(command, 'carpin gc --dry-run', 'carpin gc --all')
}

const describe = ({ cars, bytes }: CarTotal): string => `${plural(cars, 'CAR')} (${formatSize(bytes)})`

function resultLines({ dryRun, removed, unwanted, evicted, staging, freed, usage }: GcResult): string[] {
  const lines = removed.map(({ cid, size, reason }) => `${cid}  ${formatSize(size)}  ${removedBecause[reason]}`)
  const unlisted = unwanted.cars + evicted.cars + staging.cars - removed.length
  if (unlisted > 0) lines.push(`and ${unlisted} more`)
  const limit = usage.limit === undefined ? '' : `, and its limit is ${formatSize(usage.limit)}`
  const outcome = dryRun
    ? `Would free ${formatSize(freed)}. The store would hold`
    : `Freed ${formatSize(freed)}. The store holds`
  return [...lines, `${outcome} ${describe(usage)}${limit}.`]
}

const mostExplained = 10

/** One line for each cause, since an outage gives the same for every CAR. */
function explanations({ explained }: GcResult): string[] {
  const cidsByDetail = new Map<string, string[]>()
  for (const { cid, detail } of explained) cidsByDetail.set(detail, [...(cidsByDetail.get(detail) ?? []), cid])
  return [...cidsByDetail].slice(0, mostExplained).map(([detail, [cid, ...others]]) => {
    return `  ${cid}${others.length > 0 ? ` and ${others.length} more` : ''}: ${detail}`
  })
}

async function runGc({ dryRun, all }: GcOptions, terminal: Terminal): Promise<void> {
  const pinner = await openPinner(terminal)
  const result = await pinner.gc({ dryRun, all, signal: terminal.signal })
  terminal.result(result, resultLines(result))
  for (const [reason, total] of Object.entries(result.kept)) {
    if (total.cars > 0) terminal.report(`Kept ${describe(total)}: ${keptBecause[reason as KeptReason]}`)
  }
  terminal.report(...explanations(result))
  if (result.lingering > 0) {
    const where = 'stays in files from which other CARs borrow, and goes with the last of them'
    terminal.report(`${formatSize(result.lingering)} of unpinned content ${where}.`)
  }
  if (result.unknown > 0) {
    const advice = 'Run "carpin rebuild", unless another home uses this store.'
    terminal.warn(`Left alone ${plural(result.unknown, 'CAR')} that the ledger does not list. ${advice}`)
  }
  if (!result.overLimit || dryRun) return
  terminal.failed = true
  terminal.report('error: the store is still over its limit', '  Deal with what was kept, or raise store.limit.')
}
