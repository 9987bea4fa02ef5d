import type { Flag, Place } from './places.ts'

const quote = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`

function flagRule({ word, description, takesValue, choices }: Flag): string {
  const name = word.startsWith('--') ? `-l ${word.slice(2)}` : `-s ${word.slice(1)}`
  const value = choices.length > 0 ? ` -x -a ${quote(choices.join(' '))}` : takesValue ? ' -r -F' : ''
  return `${name}${value} -d ${quote(description)}`
}

export function fishScript(places: Place[]): string {
  const rules = places.flatMap(({ path, words, flags }) =>
    [...words.map(({ word, description }) => `-f -a ${word} -d ${quote(description)}`), ...flags.map(flagRule)].map(
      (rule) => `complete -c carpin -n '__carpin_at "${path}"' ${rule}`,
    ),
  )
  return `function __carpin_at
  set -l place carpin
  for word in (commandline -opc)[2..]
    contains -- "$place $word" ${places.map(({ path }) => quote(path)).join(' ')}; and set place "$place $word"
  end
  test "$place" = $argv[1]
end
${rules.join('\n')}
`
}
