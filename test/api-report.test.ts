// The promised interfaces, compared with the release's report and with the current one, in api/.
// After a deliberate addition, run `npm run api-report`.
import { execFile } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import ts from '@typescript/typescript6'
import { beforeAll, describe, expect, test } from 'vitest'
import * as published from '../dist/index.js'
import * as publishedForWeb from '../dist/web/index.js'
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

const entries = [
  {
    name: 'carpin',
    key: 'node',
    values: published,
    imports: ['multiformats/cid', 'node:http'],
    only: { lib: ['es2022'], types: ['node'] },
  },
  {
    name: 'carpin/web',
    key: 'web',
    values: publishedForWeb,
    imports: ['multiformats/cid'],
    only: { lib: ['es2022', 'dom'], types: [] },
  },
]

describe('the published types', () => {
  let declarations
  beforeAll(async () => {
    declarations = await bundleDeclarations()
  })

  test('are as reported', () => expectReport('types.txt', typesReport(declarations.node)))

  // The first release had no carpin/web, so there is no released report to keep.
  test('of carpin/web are as reported', async () => {
    await expect(typesReport(declarations.web)).toMatchFileSnapshot(join(repository, 'api', 'web-types.txt'))
  })

  describe.each(entries)('of $name', ({ key, values, imports, only }) => {
    test('declare just the values that it exports', () => {
      const declared = declarations[key].match(/(?<=^export declare (?:function|const|class) )\w+/gm)
      expect(declared.sort()).toEqual(Object.keys(values).sort())
    })

    test('reach no internals', () => {
      const sources = new Set(declarations[key].match(/(?<=^import .* from ')[^']+/gm))
      expect([...sources].sort()).toEqual(imports)
      expect(declarations[key]).not.toMatch(/@internal|interface (Context|Ledger|Store|Retriever|Pins)\b/)
    })

    test("compile for the strictest consumer, with only their own platform's types", async () => {
      const strictness = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false }
      const compilerOptions = { ...strictness, ...only, module: 'nodenext', noEmit: true }
      const project = writeTree({
        'tsconfig.json': JSON.stringify({ compilerOptions, files: ['index.d.mts'] }),
        'index.d.mts': declarations[key],
      })
      symlinkSync(join(repository, 'node_modules'), join(project, 'node_modules'), 'junction')
      const { stdout, code } = await promisify(execFile)(process.execPath, [tscPath, '-p', project]).catch((end) => end)
      expect([stdout, code]).toEqual(['', undefined])
    })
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
