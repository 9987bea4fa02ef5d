import type { Pinner, UnpinResult } from '@carpin/core'
import { carpinCommand } from '@carpin/core/internal'
import type { Command } from 'commander'
import { listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import { cidOrName } from '../pins/address.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable } from '../terminal/text.ts'

interface UnpinCommandOptions {
  from?: string[]
  all?: boolean
  dryRun?: boolean
  force?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<cid|name>', 'the pin to remove; NAME~1 is the version before the newest')
    .option(
      '--from <providers>',
      'remove only the copies at these providers, even those that only they know of',
      listArgument,
    )
    .option('--all', 'where several roots have this name, remove them all')
    .option('--force', 'with --from, remove a copy even if it may be the last')
    .option('--dry-run', 'show the pins and copies that would go, and change nothing')
    .action((target, flags) => runUnpin(target, flags, terminal))
  addExamples(command, 'carpin unpin site~1 --dry-run', 'carpin unpin site --from pinata')
}

const stillWanted = 'since it is wanted by another pin, or under another name'

function dryRunLines({ pins, copies }: UnpinResult, from: string[] | undefined): string[] {
  const fate = from ? `would leave ${from.join(', ')}` : 'would be unpinned'
  const pinRows = pins.map(({ cid, owner, name }) => ['pin', cid, owner, `${fate}${name && `: ${name}`}`])
  const copyRows = copies.map(({ cid, provider, outcome, last }) => {
    const removal = `would be removed${last ? ', leaving no copy at any provider' : ''}`
    return ['copy', cid, provider, outcome === 'kept' ? `would stay, ${stillWanted}` : removal]
  })
  return formatTable([...pinRows, ...copyRows])
}

/** Another home on the same account may have evicted its CAR on the strength of such a copy. */
function warnOfOthersCopies({ pins, copies }: UnpinResult, terminal: Terminal): void {
  const found = pins.flatMap((pin) => pin.copies.filter(({ preexisting }) => preexisting))
  for (const { cid, provider, outcome } of copies) {
    if (outcome !== 'removed' || !found.some((copy) => copy.cid === cid && copy.provider === provider)) continue
    terminal.warn(`The copy of ${cid} at ${provider} was not made from this home. Whoever made it may have no other.`)
  }
}

function reportCopies({ copies }: UnpinResult, pinner: Pinner, terminal: Terminal): void {
  const width = Math.max(0, ...copies.map((copy) => copy.provider.length))
  for (const { provider, outcome, error } of copies) {
    const name = provider.padEnd(width)
    if (outcome === 'removed') terminal.note(`${name}  removed`)
    else if (outcome === 'kept') terminal.note(`${name}  kept, ${stillWanted}`)
    else terminal.report(`${name}  not removed${error ? `: ${error}` : ''}`)
  }
  const stuck = copies.filter(({ outcome }) => outcome === 'removing')
  if (stuck.length === 0) return
  terminal.failed = true
  terminal.report('error: some copies are still there')
  for (const { cid, provider } of stuck) {
    const isConfigured = pinner.providers().some(({ name }) => name === provider)
    const run = isConfigured ? 'Run' : `Configure ${provider}, then run`
    terminal.report(`  ${run} ${carpinCommand('unpin', cid, '--from', provider)} to try again.`)
  }
}

async function runUnpin(target: string, flags: UnpinCommandOptions, terminal: Terminal): Promise<void> {
  const { from, all, dryRun, force } = flags
  const pinner = await openPinner(terminal)
  const result = await pinner.unpin(cidOrName(target), { from, all, dryRun, force, signal: terminal.signal })
  if (dryRun) {
    terminal.result(result, dryRunLines(result, from))
    warnOfOthersCopies(result, terminal)
    return terminal.note('Nothing was changed.')
  }
  reportCopies(result, pinner, terminal)
  terminal.result(result, [...new Set([...result.pins, ...result.copies].map(({ cid }) => cid))])
  if (!from && result.pins.some((pin) => pin.stored))
    terminal.note('"carpin gc" frees the space of all that is unpinned.')
}
