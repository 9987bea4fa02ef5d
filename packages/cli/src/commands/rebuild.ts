import type { RebuildResult } from '@carpin/core'
import { carpinCommand } from '@carpin/core/internal'
import type { Command } from 'commander'
import { listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface RebuildCommandOptions {
  from?: string[]
  storeOnly?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .option('--from <providers>', "read only these providers' lists", listArgument)
    .option('--store-only', 'leave out the roots that only a provider has')
    .action((flags) => runRebuild(flags, terminal))
  addExamples(command, 'carpin rebuild')
}

export function reportProblems(
  { problems }: RebuildResult,
  terminal: Terminal,
  { from, storeOnly }: RebuildCommandOptions,
): void {
  if (problems.length === 0) return
  const again = carpinCommand(
    'rebuild',
    ...(from ? ['--from', from.join(',')] : []),
    ...(storeOnly ? ['--store-only'] : []),
  )
  terminal.failed = true
  terminal.report(...problems.map((problem) => `error: ${problem}`), `  Mend that, then run ${again}.`)
}

async function runRebuild({ from, storeOnly }: RebuildCommandOptions, terminal: Terminal): Promise<void> {
  const pinner = await openPinner(terminal)
  const { signal, onProgress } = terminal
  const result = await pinner.rebuild({ providers: from, storeOnly, signal, onProgress })
  terminal.result(
    result,
    `Found ${plural(result.roots, 'root')} in the store, and recovered ${plural(result.recovered, 'pin')}`,
  )
  reportProblems(result, terminal, { from, storeOnly })
}
