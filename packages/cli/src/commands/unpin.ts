import type { UnpinResult } from '@carpin/core'
import type { Command } from 'commander'
import { listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import { cidOrName } from '../pins/address.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface UnpinCommandOptions {
  from?: string[]
  all?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<cid|name>', 'the pin to remove')
    .option('--from <providers>', 'remove only the copies at these providers, and keep the pin', listArgument)
    .option('--all', 'where several roots have this name, remove them all')
    .action((target, flags) => runUnpin(target, flags, terminal))
  addExamples(command, 'carpin unpin site', 'carpin unpin site --from pinata')
}

function reportCopies({ copies }: UnpinResult, terminal: Terminal): void {
  const width = Math.max(0, ...copies.map((copy) => copy.provider.length))
  for (const { provider, outcome, error } of copies) {
    const name = provider.padEnd(width)
    if (outcome === 'removed') terminal.note(`${name}  removed`)
    else if (outcome === 'kept') terminal.note(`${name}  kept, since another pin wants it`)
    else terminal.report(`${name}  not removed${error ? `: ${error}` : ''}`)
  }
  const stuck = copies.find(({ outcome }) => outcome === 'removing')
  if (!stuck) return
  terminal.failed = true
  terminal.report('error: some copies are still there', `  Run "carpin unpin ${stuck.cid}" to try them again.`)
}

async function runUnpin(target: string, { from, all }: UnpinCommandOptions, terminal: Terminal): Promise<void> {
  const pinner = await openPinner(terminal)
  const result = await pinner.unpin(cidOrName(target), { from, all, signal: terminal.signal })
  reportCopies(result, terminal)
  terminal.result(result, [...new Set([...result.pins, ...result.copies].map(({ cid }) => cid))])
  if (!from && result.pins.some((pin) => pin.stored)) terminal.note('"carpin gc" frees its space in the store.')
}
