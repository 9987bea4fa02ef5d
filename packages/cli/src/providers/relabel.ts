import { CarpinError } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner, readConfig } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable, plural } from '../terminal/text.ts'

const elsewhere = 'Restart any server or worker, and change any pins.yaml that names it.'

export function defineRename(command: Command, terminal: Terminal): void {
  command
    .summary('rename a provider, and keep its copies')
    .description(
      'Rename a provider in the configuration file and the ledger. If the file has the new name already, the ledger follows.',
    )
    .argument('<old>', 'its name until now')
    .argument('<new>', 'what to call it')
    .action((from, to) => runRename(from, to, terminal))
  addExamples(command, 'carpin provider rename pinata work')
}

async function runRename(from: string, to: string, terminal: Terminal): Promise<void> {
  const config = await readConfig(terminal)
  if (!config.configFile && config.providers?.[from]) {
    throw new CarpinError('invalid_config', `${from} comes from a variable, so it cannot be renamed`, {
      hint: 'Add it under the new name with "carpin provider add NAME", then run this again.',
    })
  }
  const result = await (await openPinner(terminal, {}, config)).renameProvider(from, to)
  const where = result.file ? ` in ${result.file}` : ''
  terminal.result(result, `Renamed ${from} to ${to}${where}, with ${plural(result.copies, 'copy', 'copies')}`)
  terminal.note(elsewhere)
}

export function defineRemove(command: Command, terminal: Terminal): void {
  command
    .summary('forget a provider and its copies, without calling it')
    .description(
      'Forget a provider and its copies, and take it out of the configuration file. It is not called, so whatever it holds stays there.',
    )
    .argument('<name>', 'the provider')
    .option('--force', 'even where it has the only copy')
    .action((name, flags) => runRemove(name, flags, terminal))
  addExamples(command, 'carpin provider remove pinata')
}

async function runRemove(name: string, { force }: { force?: boolean }, terminal: Terminal): Promise<void> {
  const result = await (await openPinner(terminal)).removeProvider(name, { force, signal: terminal.signal })
  const { copies, short, file } = result
  const rows = short.map((pin) => [pin.cid, `${pin.copies}/${pin.wantedCopies}`, pin.name])
  terminal.result(result, [
    `Removed ${name}${file ? ` from ${file}` : ''}, and forgot ${plural(copies, 'copy', 'copies')}`,
    ...(rows.length > 0 ? formatTable([['NOW SHORT', 'COPIES', 'NAME'], ...rows]) : []),
  ])
  if (rows.length > 0)
    terminal.note('To make up a number of copies at other providers, run "carpin audit --repair --copies N".')
  terminal.note(elsewhere)
}
