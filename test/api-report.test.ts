// The promised interfaces, compared with the release's report and with the current one, in api/.
// After a deliberate addition, run `npm run api-report`.
import { execFile } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import ts from '@typescript/typescript6'
import { beforeAll, describe, expect, test } from 'vitest'
import * as published from '../dist/index.js'
import { createWholeProgram } from '../packages/cli/src/program.ts'
import { bundleDeclarations, tscPath } from '../scripts/declarations.js'
import { expectReport } from './api/released.js'
import { repository, writeTree } from './support/files.js'
import { startServer } from './support/server.js'
import { fakeTerminal } from './support/terminal.js'

const textOf = (lines) => `${lines.join('\n')}\n`
const oneOf = (choices) => (choices ? ` (${choices.join('|')})` : '')

/** Without comments and in order of name, so that moving or explaining a type changes nothing. */
function typesReport(declarations) {
  const file = ts.createSourceFile('index.d.ts', declarations, ts.ScriptTarget.Latest)
  const textOfStatement = (statement) =>
    statement
      .getText(file)
      .replace(/^ *\/\*[\s\S]*?\*\/\n/gm, '')
      .replace(/^(export )?declare (?=interface|type)/, '$1')
      .replace(/^\|/gm, ' |')
      .replace(/^import \{/, 'import type {')
  const nameOf = (statement) => (statement.declarationList?.declarations[0] ?? statement).name?.text
  const imports = file.statements.filter(ts.isImportDeclaration).map(textOfStatement).sort()
  const named = file.statements.filter(nameOf).sort((a, b) => (nameOf(a) > nameOf(b)) - (nameOf(a) < nameOf(b)))
  // Without the last line, every declaration would count as exported.
  return `${[imports.join('\n'), ...named.map(textOfStatement), 'export {};'].join('\n\n')}\n`
}

describe('the published types', () => {
  let declarations
  beforeAll(async () => {
    declarations = (await bundleDeclarations()).node
  })

  test('are as reported', () => expectReport('types.txt', typesReport(declarations)))

  test('declare just the values that the package exports', () => {
    const declared = declarations.match(/(?<=^export declare (?:function|const|class) )\w+/gm)
    expect(declared.sort()).toEqual(Object.keys(published).sort())
  })

  test('reach no internals', () => {
    const sources = new Set(declarations.match(/(?<=^import .* from ')[^']+/gm))
    expect([...sources].sort()).toEqual(['multiformats/cid', 'node:http'])
    expect(declarations).not.toMatch(/@internal|interface (Context|Ledger|Store|Retriever|Pins)\b/)
  })

  test('compile for the strictest consumer, with no browser types', async () => {
    const strictness = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false }
    const compilerOptions = { ...strictness, module: 'nodenext', lib: ['es2022'], types: ['node'], noEmit: true }
    const project = writeTree({
      'tsconfig.json': JSON.stringify({ compilerOptions, files: ['index.d.mts'] }),
      'index.d.mts': declarations,
    })
    symlinkSync(join(repository, 'node_modules'), join(project, 'node_modules'), 'junction')
    const { stdout, code } = await promisify(execFile)(process.execPath, [tscPath, '-p', project]).catch((end) => end)
    expect([stdout, code]).toEqual(['', undefined])
  })
})

function commandLines(command, path = command.name()) {
  const usage = command.registeredArguments.map((argument) => {
    const name = argument.name() + (argument.variadic ? '...' : '')
    return (argument.required ? `<${name}>` : `[${name}]`) + oneOf(argument.argChoices)
  })
  const flags = command.options.map(({ flags, argChoices, mandatory }) => {
    return `  ${flags}${oneOf(argChoices)}${mandatory ? ' required' : ''}`
  })
  const below = command.commands.flatMap((sub) => ['', ...commandLines(sub, `${path} ${sub.name()}`)])
  return [[path, ...usage].join(' '), ...flags, ...below]
}

test('the commands and flags are as reported', async () => {
  const program = await createWholeProgram(fakeTerminal().terminal)
  await expectReport('commands.txt', textOf(commandLines(program)))
})

function routeLines({ methods, path, access, readsContent, anyOrigin, query, json, accepts, responses }) {
  const keys = (label, object) => (object ? `  ${label}: ${Object.keys(object).join(', ')}` : [])
  const reach = [access, readsContent && 'open under publicReads', anyOrigin && 'any origin'].filter(Boolean)
  return [
    `${methods.join(',')} ${path} [${reach.join('; ')}]`,
    keys('query', query),
    keys('json', json?.properties),
    keys('accepts', accepts),
    keys('answers', responses),
  ].flat()
}

test('the routes and their access are as reported', async () => {
  const { table } = (await startServer()).server
  const lines = table.flatMap(({ name, routes }) => ['', `# ${name}`, ...routes.flatMap(routeLines)])
  await expectReport('routes.txt', textOf(lines.slice(1)))
})
