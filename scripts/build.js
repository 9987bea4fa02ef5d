// Bundles the three packages into dist/. With --types it also writes the declarations.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { writeCommand } from './command.js'
import { writeConfigSchema } from './config-schema.js'
import { bundleDeclarations } from './declarations.js'
import { inlineForEsbuild } from './inline.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))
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
    entryPoints: { index: 'packages/index.ts', action: 'packages/cli/src/action/main.ts' },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    format: 'esm',
  }),
  build({
    ...options,
    entryPoints: { index: 'packages/web.ts' },
    outdir: 'dist/web',
    splitting: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
  }),
  writeCommand('packages/cli/src/main.ts', options, Object.keys(manifest.peerDependencies)),
  writeConfigSchema(),
])
if (process.argv.includes('--types')) {
  const { node, web } = await bundleDeclarations()
  writeFileSync('dist/index.d.ts', node)
  writeFileSync('dist/web/index.d.ts', web)
}
