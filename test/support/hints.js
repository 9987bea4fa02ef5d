// The commands that messages name, as the source has them and as they are printed.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from './files.js'

/** What stands between the double quotes of each command in some output. */
export function commandsIn(output) {
  return [...output.matchAll(/"((?:carpin|chmod) (?:'[^']*'|\\'|[^"'\n])*)"/g)].map(([, command]) => command)
}

/** The words of a call of `carpinCommand`. What is computed becomes `X`, and what is spread is left out. */
function wordsOfCall(text) {
  const parts = ['']
  let depth = 0
  for (const character of text) {
    if ('([{'.includes(character)) depth++
    if (')]}'.includes(character) && depth-- === 0) break
    if (character === ',' && depth === 0) parts.push('')
    else parts[parts.length - 1] += character
  }
  const given = parts.map((part) => part.trim()).filter((part) => part && !part.startsWith('...'))
  return given.map((part) => /^'([^']*)'$/.exec(part)?.[1] ?? 'X')
}

/** `{ file, words }` for each command that a message in the source names. */
export function hintsInSource() {
  return ['core', 'server', 'cli'].flatMap((name) => {
    const folder = join(repository, 'packages', name, 'src')
    const files = readdirSync(folder, { recursive: true }).filter((file) => /(?<!\.test)\.ts$/.test(file))
    return files.flatMap((file) => {
      const text = readFileSync(join(folder, file), 'utf8')
        .replace(/^\s*(\/\/|\/?\*).*$/gm, '')
        .replace(/function carpinCommand.*/s, '')
      const quoted = [
        ...text.replace(/\$\{[^{}]*\}/g, 'X').matchAll(/"carpin ([a-z][^"\n]*)"|\bcode\('carpin ([^']*)'/g),
      ]
      const built = text.split('carpinCommand(').slice(1).map(wordsOfCall)
      // A help's example is no hint, though one that holds a single quote is written in double ones.
      const written = quoted
        .filter((match) => !match[1]?.includes("'"))
        .map((match) => (match[1] ?? match[2]).split(' '))
      return [...written, ...built].map((words) => ({ file: `${name}/${file.replaceAll('\\', '/')}`, words }))
    })
  })
}
