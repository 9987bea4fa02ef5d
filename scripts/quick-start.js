// `carpin cid` and `carpin pack` often run on one small file, where loading sixty modules takes longer than the work.
// So the same source is bundled again for just those two, as one script with V8's code cache beside it.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'

const commands = ['./commands/cid.ts', './commands/pack.ts']
const bundledPackages = ['commander', 'env-paths', 'multiformats']

/** The other commands and the providers' adapters load on use, and these commands never use them. */
function leaveUnusedOut({ kind, importer, path }) {
  if (kind !== 'dynamic-import') return undefined
  const isOtherCommand = path.startsWith('./commands/') && !commands.includes(path)
  return isOtherCommand || /[\\/]src[\\/]providers[\\/]/.test(importer) ? { external: true } : undefined
}

const trimming = {
  name: 'trimming',
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, leaveUnusedOut)
    // Commander loads child_process, and the network modules with it, for a kind of subcommand that carpin has none of.
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes('commander') ? { path, namespace: 'unused' } : undefined,
    )
    plugin.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }))
  },
}

function licenceOf(name) {
  const folder = join('node_modules', name)
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file))
  return `${name}\n\n${files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n')}`
}

/** `options` are those of the full bundle. */
export async function writeQuickStart(entry, options) {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [entry],
    write: false,
    format: 'cjs',
    minifyWhitespace: true,
    supported: { 'dynamic-import': false },
    external: options.external.filter((name) => !bundledPackages.includes(name)),
    plugins: [trimming, ...options.plugins],
  })
  writeFileSync('dist/cli-quick.cjs', `(function (require) {${outputFiles[0].text.replace(/^#!.*/, '')}\n})`)
  writeFileSync('dist/cli-quick.licenses.txt', bundledPackages.map(licenceOf).join('\n\n'))
  // Node starts CommonJS sooner than a module, so this is the installed command.
  writeFileSync('dist/cli.cjs', readFileSync('scripts/launcher.cjs'), { mode: 0o755 })
  const asModule = "import { createRequire } from 'node:module'\n\ncreateRequire(import.meta.url)('./cli.cjs')\n"
  writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${asModule}`, { mode: 0o755 })

  // One real run fills the cache. It is made in dist/, where there is no configuration to find.
  const env = { CARPIN_WRITE_CODE_CACHE: '1', CARPIN_HOME: 'none', SystemRoot: process.env.SystemRoot }
  execFileSync(process.execPath, ['cli.cjs', 'cid', 'cli.cjs'], { cwd: 'dist', env })
}
