import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative, sep } from 'node:path'

const folder = join('dist', 'types')
const specifier = /(from |import\()(['"])((?:\.|@carpin\/)[^'"]*)\2/g

/** Writes the declarations that the entry point reaches, with workspace imports made relative. */
export function writeDeclarations() {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'))
  execFileSync(process.execPath, [join(typescript, 'bin', 'tsc'), '-p', 'tsconfig.types.json'], { stdio: 'inherit' })

  const reached = new Set([join(folder, 'index.d.ts')])
  for (const file of reached) {
    const text = readFileSync(file, 'utf8').replace(specifier, (_, keyword, quote, target) => {
      const stem = target.startsWith('@carpin/')
        ? join(folder, target.slice('@carpin/'.length), 'src', 'index')
        : join(dirname(file), target.replace(/\.ts$/, ''))
      reached.add(`${stem}.d.ts`)
      const path = relative(dirname(file), stem).replaceAll(sep, '/')
      return `${keyword}${quote}${path.startsWith('.') ? '' : './'}${path}.js${quote}`
    })
    writeFileSync(file, text)
  }
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.d.ts') && !reached.has(join(folder, name))) rmSync(join(folder, name))
  }
}
