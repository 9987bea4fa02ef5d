// Joins the declarations that the package's exports need, and no others, into one file for each entry.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const repository = fileURLToPath(new URL('..', import.meta.url))

export const tscPath = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc')

/** API Extractor brings a compiler of its own, which only reads what ours has written in `folder`. */
async function rollUp(folder, name) {
  const { Extractor, ExtractorConfig } = await import('@microsoft/api-extractor')
  const [entry, output] = [join(folder, `${name}.d.ts`), join(folder, `whole-${name}.d.ts`)]
  const { compilerOptions } = JSON.parse(readFileSync(join(repository, 'tsconfig.json'), 'utf8'))
  const paths = Object.entries(compilerOptions.paths).map(([name, [source]]) => [name, [join(folder, '..', source)]])
  const tsconfig = { compilerOptions: { ...compilerOptions, paths: Object.fromEntries(paths) }, files: [entry] }
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(repository, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: tsconfig },
      dtsRollup: { enabled: true, untrimmedFilePath: output },
      newlineKind: 'lf',
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  })
  // It would greet on stdout, where `npm pack` prints its result.
  const messageCallback = (message) => Object.assign(message, { handled: message.logLevel === 'info' })
  if (!Extractor.invoke(config, { messageCallback }).succeeded)
    throw new Error('API Extractor could not join the declarations')
  return readFileSync(output, 'utf8')
}

/** The text of each entry's declaration file. */
export async function bundleDeclarations() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'carpin-types-')))
  const folder = join(scratch, 'packages')
  try {
    // The declarations import packages.
    symlinkSync(join(repository, 'node_modules'), join(scratch, 'node_modules'), 'junction')
    const project = join(repository, 'tsconfig.types.json')
    execFileSync(process.execPath, [tscPath, '-p', project, '--outDir', folder], { stdio: 'inherit' })
    return { node: await rollUp(folder, 'index'), web: await rollUp(folder, 'web') }
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
