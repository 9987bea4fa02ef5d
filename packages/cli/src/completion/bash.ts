import { anyPath, type Position, quote, valueArms, type Word } from './positions.ts'

const list = (words: Word[]): string => quote(words.map(({ word }) => word).join(' '))

export function bashScript(positions: Position[]): string {
  return `_carpin() {
  local position=carpin current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]} index words flags
  for ((index = 1; index < COMP_CWORD; index++)); do
    case "$position \${COMP_WORDS[index]}" in ${anyPath(positions)}) position+=" \${COMP_WORDS[index]}" ;; esac
  done
  case $position in
${positions.map(({ path, words, flags }) => `    ${quote(path)}) words=${list(words)} flags=${list(flags)} ;;`).join('\n')}
  esac
  [[ $current == -* ]] && words=$flags
  case "$position $previous" in
${valueArms(positions, (choices) => `words=${quote(choices.join(' '))}`)}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _carpin carpin
`
}
