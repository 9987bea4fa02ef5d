import type { Command } from 'commander'
import type { Terminal } from '../terminal/terminal.ts'

/** What each file in `commands/` exports. */
export interface CommandModule {
  /** Declares the arguments, flags, subcommands and examples, and an action that calls the run function. */
  define(command: Command, terminal: Terminal, wholeProgram: () => Promise<Command>): void
  /** Sees the words after the command's name before they are parsed. */
  rewriteArguments?(args: string[], command: Command): string[]
}

/** Ends a command's help with whole command lines. */
export function addExamples(command: Command, ...examples: string[]): Command {
  const title = examples.length === 1 ? 'Example' : 'Examples'
  return command.addHelpText('after', `\n${title}:\n${examples.map((line) => `  ${line}`).join('\n')}`)
}
