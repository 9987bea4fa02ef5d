import { anyPath, type Position, quote, valueArms, type Word } from './positions.ts'

const list = (words: Word[]): string =>
  `(${words.map(({ word, description }) => quote(`${word}:${description}`)).join(' ')})`

/** The script works both when it is sourced and when it is found on `fpath`. */
export function zshScript(positions: Position[]): string {
  return `#compdef carpin
_carpin() {
  local position=carpin word
  local -a offers flags
  for word in "\${(@)words[2,CURRENT-1]}"; do
    case "$position $word" in ${anyPath(positions)}) position+=" $word" ;; esac
  done
  case $position in
${positions.map(({ path, words, flags }) => `    ${quote(path)}) offers=${list(words)} flags=${list(flags)} ;;`).join('\n')}
  esac
  [[ $PREFIX == -* ]] && offers=("\${flags[@]}")
  case "$position \${words[CURRENT-1]}" in
${valueArms(positions, (choices) => `offers=(${choices.map(quote).join(' ')})`)}
  esac
  if (( $#offers )); then _describe carpin offers; else _files; fi
}
if [[ $funcstack[1] == _carpin ]]; then _carpin "$@"; else compdef _carpin carpin; fi
`
}
