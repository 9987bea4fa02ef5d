import { CommanderError } from 'commander'
import { reportError } from './common/errors.ts'
import { createProgram, loadCommand } from './program.ts'
import type { Terminal } from './terminal/terminal.ts'

/** Where the first word that is not a global flag, or the value of one, stands. */
function nextWord(args: string[], from: number): number {
  let index = from
  while (args[index]?.startsWith('-')) index += ['--config', '--home'].includes(args[index] ?? '') ? 2 : 1
  return index
}

async function dispatch(args: string[], terminal: Terminal): Promise<void> {
  const program = createProgram(terminal)
  let index = nextWord(args, 0)
  if (args[index] === 'help') index = nextWord(args, index + 1)
  const command = program.commands.find((known) => known.name() === args[index])
  const module = command && (await loadCommand(command, terminal))
  const rest = args.slice(index + 1)
  const rewritten = command && module?.rewriteArguments?.(rest, command)
  await program.parseAsync([...args.slice(0, index + 1), ...(rewritten ?? rest)], { from: 'user' })
}

/** Runs one command line, closes what it opened, and gives the exit code. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  try {
    try {
      await dispatch(args, terminal)
    } finally {
      await terminal.close()
    }
    return terminal.failed ? 1 : 0
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0
    return reportError(error, terminal)
  }
}
