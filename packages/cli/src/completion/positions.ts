import type { Command } from 'commander'

export interface Word {
  word: string
  description: string
}

export interface Flag extends Word {
  takesValue: boolean
  choices: string[]
}

/** What may be typed after one command. */
export interface Position {
  /** Such as "carpin provider add NAME". */
  path: string
  /** Subcommands, or an argument's choices. With none, file names are offered. */
  words: Word[]
  flags: Flag[]
}

export function positionsIn(command: Command, path = command.name()): Position[] {
  const help = command.createHelp()
  help.showGlobalOptions = true
  const words = [
    ...help.visibleCommands(command).map((sub) => ({ word: sub.name(), description: help.subcommandDescription(sub) })),
    ...command.registeredArguments.flatMap(({ argChoices = [], description }) =>
      argChoices.map((word) => ({ word, description })),
    ),
  ]
  const flags = [...help.visibleOptions(command), ...help.visibleGlobalOptions(command)].flatMap(
    ({ long, short, description, required, argChoices = [] }) =>
      [long, short].flatMap((word) => (word ? { word, description, takesValue: required, choices: argChoices } : [])),
  )
  return [{ path, words, flags }, ...command.commands.flatMap((sub) => positionsIn(sub, `${path} ${sub.name()}`))]
}

/** For bash and zsh. */
export const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`

/** A shell `case` pattern that matches the path of any command. */
export const anyPath = (positions: Position[]): string => positions.map(({ path }) => quote(path)).join('|')

/** The arms of a shell `case` on "PATH FLAG", for the flags that take a value. `offer` gives the code for choices. */
export function valueArms(positions: Position[], offer: (choices: string[]) => string): string {
  return positions
    .flatMap(({ path, flags }) => {
      const valued = flags.filter(({ takesValue }) => takesValue)
      const open = valued.filter(({ choices }) => choices.length === 0).map(({ word }) => quote(`${path} ${word}`))
      const closed = valued.filter(({ choices }) => choices.length > 0)
      return [
        ...closed.map(({ word, choices }) => `    ${quote(`${path} ${word}`)}) ${offer(choices)} ;;`),
        ...(open.length > 0 ? [`    ${open.join('|')}) ${offer([])} ;;`] : []),
      ]
    })
    .join('\n')
}
