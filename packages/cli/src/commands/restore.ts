import { resolve } from 'node:path'
import { restore } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { readConfig } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'
import { reportProblems } from './rebuild.ts'

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<file>', 'a file that the backup command wrote')
    .option('--force', 'replace a ledger that has pins')
    .action((file, flags) => runRestore(file, flags, terminal))
  addExamples(command, 'carpin restore ledger.backup')
}

async function runRestore(file: string, { force }: { force?: boolean }, terminal: Terminal): Promise<void> {
  const { signal, onProgress, onNotice } = terminal
  const config = await readConfig(terminal)
  const result = await restore(resolve(terminal.cwd, file), { ...config, force, signal, onProgress, onNotice })
  const newer = result.recovered > 0 ? `, and recovered ${result.recovered} newer from the store` : ''
  terminal.result(result, `Restored ${plural(result.pins, 'pin')}${newer}`)
  terminal.note('"carpin audit" checks that the providers still agree with it.')
  reportProblems(result, terminal, { storeOnly: true })
}
