import { Argument, type Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { bashScript } from '../completion/bash.ts'
import { fishScript } from '../completion/fish.ts'
import { positionsIn } from '../completion/positions.ts'
import { zshScript } from '../completion/zsh.ts'
import type { Terminal } from '../terminal/terminal.ts'

const scripts = { bash: bashScript, zsh: zshScript, fish: fishScript }

export function define(command: Command, terminal: Terminal, wholeProgram: () => Promise<Command>): void {
  command
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(scripts)))
    .action(async (shell) => runCompletion(shell, await wholeProgram(), terminal))
  addExamples(
    command,
    'carpin completion bash > ~/.local/share/bash-completion/completions/carpin',
    'carpin completion zsh > "${fpath[1]}/_carpin"',
    'carpin completion fish > ~/.config/fish/completions/carpin.fish',
  )
}

async function runCompletion(shell: keyof typeof scripts, program: Command, terminal: Terminal): Promise<void> {
  const script = scripts[shell](positionsIn(program))
  if (terminal.json) terminal.printJson({ shell, script })
  else await terminal.write(script)
}
