import { resolve } from 'node:path'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

export function define(command: Command, terminal: Terminal): void {
  command.argument('<file>', 'the file to write, or replace').action((file) => runBackup(file, terminal))
  addExamples(command, 'carpin backup ledger.backup')
}

async function runBackup(file: string, terminal: Terminal): Promise<void> {
  const pinner = await openPinner(terminal)
  const counts = await pinner.backup(resolve(terminal.cwd, file), { signal: terminal.signal })
  terminal.result({ file, ...counts }, `Wrote the ledger, with ${plural(counts.pins, 'pin')}, to ${file}`)
  terminal.note('The store, the configuration and signing keys are not in it.')
}
