import { unwatchFile, watchFile } from 'node:fs'
import { resolve } from 'node:path'
import type { Pinner, SetPolicy, SyncResult } from '@carpin/core'
import { setFormats, toCarpinError } from '@carpin/core/internal'
import { type Command, Option } from 'commander'
import { countArgument, durationArgument, limitArgument, listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { changesIn, followSync, outcomeSummary, planLines } from '../common/sync-report.ts'
import { reportPublications } from '../pins/publications.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface SyncFlags extends SetPolicy {
  set: string
  name?: string
  dryRun?: boolean
  check?: boolean
  force?: boolean
  rehash?: boolean
  watch?: boolean
  interval?: number
  ethereumRpc?: string
}

const defaultIntervalMs = 60_000
const longestTimerMs = 2 ** 31 - 1

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('[set]', 'a file, a URL, a CID, an ipns:// or ens:// name, or a set in the configuration', 'pins.yaml')
    .option('--dry-run', 'print the plan and stop')
    .option('--check', 'change nothing; fail if pins.yaml differs from its lock file, or another set from its pins')
    .option('--prune', 'unpin what this set pinned and no longer names')
    .option('--force', 'with --prune, remove an old version though the new one is empty, elsewhere or unreadable')
    .option('--max-delete <n>', 'unpin nothing if more than this would go', limitArgument)
    .option('--keep <n>', 'with --prune, leave the last n versions of each name', countArgument)
    .option('--to <providers>', 'pin at these providers, separated by commas', listArgument)
    .option('--copies <n>', 'keep this many copies among them', countArgument)
    .option('--rehash', 'read every file, even one that seems not to have changed')
    .option('--name <name>', "the set's name in the ledger (default: its path or address)")
    .addOption(new Option('--format <format>', 'where the source does not tell').choices(setFormats))
    .option('--anchor <cid>', 'follow the signed chain that starts here; the source gives its newest receipt')
    .addOption(new Option('--ethereum-rpc <url>', 'a JSON-RPC URL, for ENS').env('CARPIN_ETHEREUM_RPC'))
    .addOption(new Option('--watch', 'keep syncing until stopped').conflicts(['check']))
    .option('--interval <duration>', 'with --watch, the time between runs (default: 1m)', durationArgument)
    .action((set, flags) => runSync({ set, ...flags }, terminal))
  addExamples(
    command,
    'carpin sync pins.yaml --dry-run',
    'carpin sync cids.csv --to pinata,fula --prune --max-delete 10',
    'carpin sync ipns://docs.ipfs.tech --watch --prune --keep 3',
  )
}

async function runSync(flags: SyncFlags, terminal: Terminal): Promise<void> {
  const config = await readConfig(terminal)
  const names = flags.ethereumRpc ? { ...config.names, ethereumRpc: flags.ethereumRpc } : undefined
  const pinner = await openPinner(terminal, { names }, config)
  if (pinner.providers().length === 0 && !flags.check)
    terminal.note('No provider is configured, so pins are local only.')
  if (flags.watch) return watch(pinner, flags, terminal)
  terminal.failed = !(await syncOnce(pinner, flags, terminal, () => true)).ok
}

async function syncOnce(
  pinner: Pinner,
  flags: SyncFlags,
  terminal: Terminal,
  isWorthShowing: (result: SyncResult) => boolean,
): Promise<SyncResult> {
  const showPlan = (plan: SyncResult): void => {
    if (terminal.json || !isWorthShowing(plan)) return
    if (!flags.check) for (const line of planLines(plan)) terminal.print(line)
    else if (plan.ok) terminal.print(`${plan.set} is up to date.`)
  }
  const result = await pinner.sync(flags.set, { ...flags, cwd: terminal.cwd, ...followSync(terminal, showPlan) })
  terminal.endProgress()
  const didAnything = result.applied && changesIn(result).length > 0
  if (isWorthShowing(result)) terminal.result(result, didAnything ? outcomeSummary(result) : [])
  const publications = result.publications ?? []
  if (isWorthShowing(result) || !result.ok) reportPublications(publications, terminal)
  return result
}

/** Runs at each interval, and as soon as the set's file changes. Wrong usage ends it, as does a closed stdout. */
async function watch(pinner: Pinner, flags: SyncFlags, terminal: Terminal): Promise<void> {
  const file = resolve(terminal.cwd, flags.set)
  let wake = (): void => {}
  const onChange = (): void => wake()
  watchFile(file, { interval: 500 }, onChange)
  terminal.defer(() => unwatchFile(file, onChange))
  terminal.signal.addEventListener('abort', onChange)

  for (let round = 0; !terminal.signal.aborted; round++) {
    const woken = new Promise<void>((resolve) => {
      wake = resolve
    })
    let ok = false
    try {
      ok = (await syncOnce(pinner, flags, terminal, (result) => round === 0 || changesIn(result).length > 0)).ok
    } catch (thrown) {
      if (terminal.signal.aborted) return
      const { code, message } = toCarpinError(thrown)
      if (round === 0 && (code === 'invalid_argument' || code === 'invalid_config')) throw thrown
      terminal.report(`error: ${message}`)
    }
    // A name that failed is tried again in the next round.
    terminal.failed = terminal.readerLeft && !ok
    if (terminal.readerLeft) return
    const timer = setTimeout(onChange, Math.min(flags.interval ?? defaultIntervalMs, longestTimerMs))
    await woken
    clearTimeout(timer)
  }
}
