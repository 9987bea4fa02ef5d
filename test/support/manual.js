// The project's Markdown, taken apart for the tests that check it.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { repository } from './files.js'

const fence = /^ *```(\w*)\n(.*?)^ *```$/gms

export const readText = (file) => readFileSync(join(repository, file), 'utf8')

/** `blocks` are the fenced ones, `prose` is the rest, and `spans` are the pieces of code within that. */
export function parsePage(text) {
  const prose = text.replace(fence, '')
  return {
    blocks: [...text.matchAll(fence)].map(([, language, code]) => ({ language, code })),
    spans: [...prose.matchAll(/`([^`]+)`/g)].map(([, code]) => code.replace(/\s*\n\s*/g, ' ')),
    prose,
  }
}

export const pages = ['.', 'docs', 'examples']
  .flatMap((folder) => readdirSync(join(repository, folder)).map((name) => posix.join(folder, name)))
  .filter((file) => file.endsWith('.md'))
  .map((file) => ({ file, ...parsePage(readText(file)) }))

/** The text under a heading, up to the next one of its level or above. */
export function section(file, heading) {
  const [, text] = readText(file).split(`\n${heading}\n`)
  return text.split(new RegExp(`^#{2,${heading.indexOf(' ')}} `, 'm'))[0]
}

/** As GitHub names them. */
export const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

export const relativeLinksOf = ({ prose }) =>
  [...prose.replace(/`[^`]+`/g, '').matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, target]) => target)
    .filter((target) => !/^[a-z]+:/.test(target))

/** The words after `carpin`, wherever a shell would take that for a command. */
export const commandLinesIn = (code) =>
  [...code.matchAll(/(?:^|[|&]|\$\()\s*(?:\$ )?(?:[A-Z_]+=\S+ )*(?:npx )?carpin ([^\n|&#<>)]*)/gm)].map(([, rest]) =>
    rest.trim().split(/\s+/),
  )
