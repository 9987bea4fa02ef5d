// Bundles the three packages into dist/. With --types it also writes the declarations.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { writeConfigSchema } from './config-schema.js'
import { bundleDeclarations } from './declarations.js'
import { inlineForEsbuild } from './inline.js'
import { writeQuickStart } from './quick-start.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
const cli = 'packages/cli/src/main.ts'
const options = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  plugins: [inlineForEsbuild],
  logLevel: 'warning',
}

rmSync('dist', { recursive: true, force: true })
mkdirSync('dist')
await Promise.all([
  build({
    ...options,
    entryPoints: { index: 'packages/index.ts', 'cli-full': cli, action: 'packages/cli/src/action/main.ts' },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
  }),
  writeQuickStart(cli, options),
  writeConfigSchema(),
])
if (process.argv.includes('--types')) writeFileSync('dist/index.d.ts', await bundleDeclarations())
