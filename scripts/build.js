// Bundles the three packages into dist/. With --types it also writes the declarations.
import { chmodSync, readFileSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { writeConfigSchema } from './config-schema.js'
import { writeDeclarations } from './declarations.js'
import { inlineForEsbuild } from './inline.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

rmSync('dist', { recursive: true, force: true })
await build({
  entryPoints: {
    index: 'packages/index.ts',
    cli: 'packages/cli/src/main.ts',
    action: 'packages/cli/src/action/main.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  plugins: [inlineForEsbuild],
  logLevel: 'warning',
})
chmodSync('dist/cli.js', 0o755)
await writeConfigSchema()
if (process.argv.includes('--types')) writeDeclarations()
