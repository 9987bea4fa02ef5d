// Joins the declarations that the package's exports need, and no others, into one file.
// It relies on how regularly tsc writes them: a line starts with a letter only where a statement starts.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const comment = String.raw`(?:^/\*\*(?:(?!\*/)[\s\S])*\*/\n)?`
const statement = new RegExp(String.raw`${comment}^(?<code>[a-z].*\n(?:(?!${comment}[a-z]).*\n)*)`, 'gm')
const reference = /^(?:import|export) (?:type )?\{(?<names>[^}]*)\} from ['"](?<from>[^'"]+)['"]/
const declaration = /^(?:export )?(?:declare )?(?:interface|type|class|function|const) (?<name>\w+)/

export const tscPath = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc')

export const withoutComments = (text) => text.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')

/** What each name in a module stands for: the `text` of its declaration, or the module that it comes `from`. */
function readModule(file) {
  const names = new Map()
  for (const { 0: text, groups } of readFileSync(file, 'utf8').replaceAll('\r', '').matchAll(statement)) {
    const isExported = groups.code.startsWith('export ')
    const listed = reference.exec(groups.code)?.groups
    for (const item of listed?.names.match(/\w[^,]*\w/g) ?? []) {
      const [original, name = original] = item.replace(/^type /, '').split(' as ')
      names.set(name, { from: listed.from, original, isExported: isExported || names.get(name)?.isExported })
    }
    const name = declaration.exec(groups.code)?.groups.name
    if (name) names.set(name, { text: (names.get(name)?.text ?? '') + text, isExported })
  }
  return names
}

function bundle(folder) {
  const modules = new Map()
  const namesIn = (file) => modules.get(file) ?? modules.set(file, readModule(file)).get(file)
  const found = new Map()

  function include(file, name) {
    const { from, original, text } = namesIn(file).get(name) ?? {}
    if (from && original !== name) throw new Error(`${file} renames ${original}, which is a public type`)
    const workspace = /^@carpin\/(\w+)(?:\/(\w+))?$/.exec(from)
    if (workspace) return include(join(folder, workspace[1], 'src', `${workspace[2] ?? 'index'}.d.ts`), name)
    if (from?.startsWith('.')) return include(join(dirname(file), from.replace(/\.ts$/, '.d.ts')), name)

    const source = from ?? file
    if (found.get(name)?.source === source) return
    if (found.has(name)) throw new Error(`Two public types are named ${name}: ${source} and ${found.get(name).source}`)
    found.set(name, { source, text })
    const code = withoutComments(text ?? '')
    if (code.includes('import(')) throw new Error(`Give ${name} in ${file} a type annotation`)
    // Keys, parameters and quoted text are not references.
    for (const word of code.replace(/(['"]).*?\1/g, '').match(/\b\w+\b(?!\??:|\()/g) ?? []) {
      if (namesIn(file).has(word)) include(file, word)
    }
  }

  function exportsOf(file) {
    const hubs = [...readFileSync(file, 'utf8').matchAll(/^export \* from '@carpin\/(\w+)'/gm)]
    const own = [...namesIn(file)].flatMap(([name, { isExported }]) => (isExported ? name : []))
    for (const name of own) include(file, name)
    return [...own, ...hubs.flatMap(([, name]) => exportsOf(join(folder, name, 'src', 'index.d.ts')))]
  }
  const exported = exportsOf(join(folder, 'index.d.ts'))

  const sorted = [...found].sort(([a], [b]) => (a < b ? -1 : 1))
  const imports = sorted
    .filter(([, { text }]) => !text)
    .map(([name, { source }]) => `import type { ${name} } from '${source}';\n`)
  const declared = sorted.flatMap(
    ([name, { text }]) => text?.replace(/^(?:export )?(?=[a-z])/gm, exported.includes(name) ? 'export ' : '') ?? [],
  )
  // Without the last line, every declaration would count as exported.
  return [imports.join(''), ...declared, 'export {};\n'].join('\n')
}

/** The text of the package's declaration file. */
export function bundleDeclarations() {
  const project = fileURLToPath(new URL('../tsconfig.types.json', import.meta.url))
  const folder = mkdtempSync(join(tmpdir(), 'carpin-types-'))
  try {
    execFileSync(process.execPath, [tscPath, '-p', project, '--outDir', folder], { stdio: 'inherit' })
    return bundle(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
