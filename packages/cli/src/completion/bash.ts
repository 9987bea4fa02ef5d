import { anyPath, type Place, quote, valueArms, type Word } from './places.ts'

const list = (words: Word[]): string => quote(words.map(({ word }) => word).join(' '))

export function bashScript(places: Place[]): string {
  return `_carpin() {
  local place=carpin current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]} index words flags
  for ((index = 1; index < COMP_CWORD; index++)); do
    case "$place \${COMP_WORDS[index]}" in ${anyPath(places)}) place+=" \${COMP_WORDS[index]}" ;; esac
  done
  case $place in
${places.map(({ path, words, flags }) => `    ${quote(path)}) words=${list(words)} flags=${list(flags)} ;;`).join('\n')}
  esac
  [[ $current == -* ]] && words=$flags
  case "$place $previous" in
${valueArms(places, (choices) => `words=${quote(choices.join(' '))}`)}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _carpin carpin
`
}
