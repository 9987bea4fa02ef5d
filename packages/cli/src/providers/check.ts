import { CarpinError } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable } from '../terminal/text.ts'

export interface ProviderCheckOptions {
  names: string[]
  roundTrip?: boolean
}

export function defineCheck(command: Command, terminal: Terminal): void {
  command
    .description('check that providers answer and accept their credentials')
    .argument('[names...]', 'the providers to check (default: all)')
    .option('--round-trip', 'also pin a few bytes, read them back and unpin them')
    .action((names, flags) => runProviderCheck({ names, ...flags }, terminal))
  addExamples(command, 'carpin provider check', 'carpin provider check pinata --round-trip')
}

export async function runProviderCheck({ names, roundTrip }: ProviderCheckOptions, terminal: Terminal): Promise<void> {
  const pinner = await openPinner(terminal)
  const known = pinner.providers().map(({ name }) => name)
  if (known.length === 0) {
    throw new CarpinError('not_found', 'No provider is configured', { hint: 'Add one with "carpin provider add".' })
  }
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) throw usageError(`No provider is named ${unknown}`, `There are: ${known.join(', ')}.`)

  const { signal, onProgress } = terminal
  const chosen = names.length > 0 ? [...new Set(names)] : known
  const checks = await Promise.all(chosen.map((name) => pinner.checkProvider(name, { roundTrip, signal, onProgress })))
  terminal.endProgress()
  const rows = checks.flatMap(({ name, steps }) =>
    steps.map(({ step, outcome, detail }) => [name, step, detail ? `${outcome}: ${detail}` : outcome]),
  )
  terminal.result(checks, formatTable(rows))
  terminal.failed = checks.some(({ ok }) => !ok)
}
