// The manual says only what is so: its links lead somewhere, and the names in it are the code's.
import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createWholeProgram } from '../packages/cli/src/program.ts'
import { Terminal } from '../packages/cli/src/terminal/terminal.ts'
import { openLedger } from '../packages/core/src/ledger/open.ts'
import { repository, temporaryFolder } from './support/files.js'
import { anchorsOf, commandLinesIn, pages, parsePage, readText, relativeLinksOf, section } from './support/manual.js'
import { openPinner } from './support/pinner.js'

const program = await createWholeProgram(new Terminal(process))
const flagsOf = (command) => command.options.flatMap(({ long, short }) => [long, short])
const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)]
const isPlaceholder = (word) => /^[A-Z]+$/.test(word)

/** The words of a command line that the command does not know. */
function unknownWords(words) {
  let command = program
  const known = ['--help', '-h', ...flagsOf(program)]
  let rest = words[0] === 'help' ? words.slice(1) : words
  while (rest[0] && !rest[0].startsWith('-') && command.commands.length > 0) {
    const next = command.commands.find((candidate) => candidate.name() === rest[0])
    if (!next) return isPlaceholder(rest[0]) ? [] : [rest[0]]
    command = next
    known.push(...flagsOf(command))
    rest = rest.slice(1)
  }
  // `serve` takes ipfs-pinner's flags with one dash too.
  const spelled = (word) => (command.name() === 'serve' ? word.replace(/^-(?=\w\w)/, '--') : word).split('=')[0]
  return rest.filter((word) => /^--?[a-z]/.test(word) && !known.includes(spelled(word)))
}

/** The code spans in the first column of a section's tables. */
function firstColumn(file, heading) {
  const cells = [...section(file, heading).matchAll(/^\|([^|]*)\|/gm)].map(([, cell]) => cell)
  return parsePage(cells.join('\n')).spans.map((span) => span.replace(/\(.*/, ''))
}

test('every relative link leads to a file, and to a heading in it', () => {
  const links = pages.flatMap((page) => relativeLinksOf(page).map((link) => ({ from: page.file, link })))
  const broken = links.filter(({ from, link }) => {
    const [path, anchor] = link.split('#')
    const file = path ? posix.join(posix.dirname(from), path) : from
    const page = pages.find((candidate) => candidate.file === file)
    return !existsSync(join(repository, file)) || (anchor && !(page && anchorsOf(page).includes(anchor)))
  })
  expect(links.length).toBeGreaterThan(pages.length)
  expect(broken).toEqual([])
})

test('the README links to every page of the manual', () => {
  const linked = relativeLinksOf(parsePage(readText('README.md')))
  expect(pages.map(({ file }) => file).filter((file) => file.startsWith('docs/') && !linked.includes(file))).toEqual([])
})

describe('commands and flags', () => {
  test.each([
    ['CID=$(carpin pin ./site --nmae v2)', ['--nmae']],
    ['$ A_B=c carpin provider lst', ['lst']],
    ['tar c x | carpin cid - --copies 2', ['--copies']],
    ['carpin provider check home --round-trip --json # --not-a-flag', []],
  ])('the check of %s finds %j', (line, unknown) => {
    expect(commandLinesIn(line).map(unknownWords)).toEqual([unknown])
  })

  test('every command line uses ones that exist', () => {
    const sources = [
      { file: 'examples/deploy-site.sh', code: readText('examples/deploy-site.sh') },
      ...pages.flatMap(({ file, blocks, spans }) => [
        ...blocks.filter(({ language }) => ['sh', 'console'].includes(language)).map(({ code }) => ({ file, code })),
        // One that ends in a space is quoted data.
        ...spans.filter((code) => !code.endsWith(' ')).map((code) => ({ file, code })),
      ]),
    ]
    const lines = sources.flatMap(({ file, code }) => commandLinesIn(code).map((words) => ({ file, words })))
    expect(lines.length).toBeGreaterThan(pages.length)
    expect(lines.filter(({ words }) => unknownWords(words).length > 0)).toEqual([])
  })

  test('every flag that is named by itself belongs to some command', () => {
    const known = withSubcommands(program).flatMap(flagsOf)
    const aboutOtherPrograms = /comparison|performance|reliability|CONTRIBUTING/
    const unknown = pages
      .filter(({ file }) => !aboutOtherPrograms.test(file))
      .flatMap(({ file, spans }) => spans.map((span) => ({ file, flag: /^--[\w-]+(?= |$)/.exec(span)?.[0] })))
      .filter(({ flag }) => flag && !known.includes(flag))
    expect(unknown).toEqual([])
  })
})

test('a pinner has each member that the manual names', async () => {
  const named = firstColumn('docs/library.md', '## The pinner')
  const members = Object.keys(await openPinner())
  expect(named).toContain('pin')
  expect(named.filter((name) => !members.includes(name))).toEqual([])
})

describe('the tables that claim to be whole', () => {
  const sorted = (names) => [...new Set(names)].sort()

  test('variables', () => {
    const variablesIn = (text) => sorted(text.match(/\bCARPIN_[A-Z_]*[A-Z]\b/g))
    const source = ['core', 'server', 'cli']
      .map((name) => join('packages', name, 'src'))
      .flatMap((folder) => readdirSync(join(repository, folder), { recursive: true }).map((file) => join(folder, file)))
      .filter((file) => file.endsWith('.ts') && !file.endsWith('.test.ts'))
    expect(variablesIn(section('docs/configuration.md', '## Variables'))).toEqual(
      variablesIn(source.map(readText).join('\n')),
    )
  })

  test('exports', async () => {
    const library = await import(pathToFileURL(join(repository, 'dist', 'index.js')).href)
    expect(sorted(firstColumn('docs/library.md', '## Exports'))).toEqual(sorted(Object.keys(library)))
  })

  test('error codes', () => {
    const [declaration] = /type ErrorCode =.*?\n\n/s.exec(readText('packages/core/src/util/errors.ts'))
    const codes = [...declaration.matchAll(/\| '(\w+)'/g)].map(([, code]) => code)
    expect(sorted(firstColumn('docs/output.md', '## Errors'))).toEqual(sorted(codes))
  })

  test("the ledger's tables", async () => {
    const ledger = await openLedger({ home: temporaryFolder() })
    onTestFinished(() => ledger.close())
    const tables = (await ledger.db.introspection.getTables()).map(({ name }) => name)
    expect(sorted(firstColumn('docs/formats.md', '## The ledger'))).toEqual(sorted(tables))
  })
})
