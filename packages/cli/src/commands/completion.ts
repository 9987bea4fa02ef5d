import { Argument, type Command } from 'commander'
import { addExamples } from '../command.ts'
import { bashScript } from '../completion/bash.ts'
import { fishScript } from '../completion/fish.ts'
import { placesIn } from '../completion/places.ts'
import { zshScript } from '../completion/zsh.ts'
import { createWholeProgram } from '../program.ts'
import type { Terminal } from '../terminal/terminal.ts'

const scripts = { bash: bashScript, zsh: zshScript, fish: fishScript }

export function define(command: Command, terminal: Terminal): void {
  command
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(scripts)))
    .action((shell) => runCompletion({ shell }, terminal))
  addExamples(
    command,
    'carpin completion bash > ~/.local/share/bash-completion/completions/carpin',
    'carpin completion zsh > "${fpath[1]}/_carpin"',
    'carpin completion fish > ~/.config/fish/completions/carpin.fish',
  )
}

export async function runCompletion({ shell }: { shell: keyof typeof scripts }, terminal: Terminal): Promise<void> {
  const script = scripts[shell](placesIn(await createWholeProgram(terminal)))
  if (terminal.json) terminal.printJson({ shell, script })
  else await terminal.write(script)
}
