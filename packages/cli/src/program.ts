import { Command } from 'commander'
import manifest from '../../../package.json' with { type: 'json' }
import { commands } from './command-table.ts'
import { addExamples, type CommandModule } from './common/command.ts'
import type { Terminal } from './terminal/terminal.ts'

/** The global flags and every command's name. A command's own flags come with its module's `define`. */
export function createProgram(terminal: Terminal): Command {
  const program = new Command('carpin')
    .description('Pin content to many IPFS providers under one CID, prove that it is still there, and read it back.')
    .option('--json', 'print results and errors as JSON')
    .option('--config <file>', 'the configuration file (or CARPIN_CONFIG)')
    .option('--home <folder>', 'where the store and the ledger live (or CARPIN_HOME)')
    .option('--quiet', 'print no progress or notes, only results, warnings and errors')
    .version(manifest.version, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's help")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
      outputError: () => {},
    })
    .exitOverride()
  // Commander fills this object in as it parses, so even a usage error knows of --json.
  terminal.flags = program.opts()
  terminal.commandNames = Object.keys(commands)

  for (const [name, { group, summary }] of Object.entries(commands)) {
    program.command(name).helpGroup(group).summary(summary).description(summary)
  }
  return addExamples(program, 'carpin provider add pinata', 'carpin pin ./site', 'carpin help pin')
}

/** The program with every command loaded. */
export async function createWholeProgram(terminal: Terminal): Promise<Command> {
  const { flags } = terminal
  const program = createProgram(terminal)
  terminal.flags = flags
  for (const command of program.commands) await loadCommand(command, terminal)
  return program
}

export async function loadCommand(command: Command, terminal: Terminal): Promise<CommandModule | undefined> {
  const module = await commands[command.name()]?.load()
  module?.define(command, terminal, () => createWholeProgram(terminal))
  return module
}
