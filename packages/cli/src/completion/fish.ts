import type { Flag, Position } from './positions.ts'

const quote = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`

function flagRule({ word, description, takesValue, choices }: Flag): string {
  const name = word.startsWith('--') ? `-l ${word.slice(2)}` : `-s ${word.slice(1)}`
  const value = choices.length > 0 ? ` -x -a ${quote(choices.join(' '))}` : takesValue ? ' -r -F' : ''
  return `${name}${value} -d ${quote(description)}`
}

export function fishScript(positions: Position[]): string {
  const rules = positions.flatMap(({ path, words, flags }) =>
    [...words.map(({ word, description }) => `-f -a ${word} -d ${quote(description)}`), ...flags.map(flagRule)].map(
      (rule) => `complete -c carpin -n '__carpin_at "${path}"' ${rule}`,
    ),
  )
  return `function __carpin_at
  set -l position carpin
  for word in (commandline -opc)[2..]
    contains -- "$position $word" ${positions.map(({ path }) => quote(path)).join(' ')}; and set position "$position $word"
  end
  test "$position" = $argv[1]
end
${rules.join('\n')}
`
}
