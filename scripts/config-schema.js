import { mkdirSync, writeFileSync } from 'node:fs'
import { build } from 'esbuild'

const source = `
  import { configSchema } from './packages/core/src/config/schema.ts'
  import { serverSettingsSchema } from './packages/server/src/context/settings.ts'
  export default configSchema({ server: serverSettingsSchema })`

/** Writes the configuration's schema, for editors. Each part declares its own keys, so it is made by the build. */
export async function writeConfigSchema() {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
    // Only the schemas are needed, not the code that loads on use.
    plugins: [{ name: 'eager-only', setup: (plugin) => plugin.onResolve({ filter: /./ }, leaveLazyImport) }],
  })
  const module = await import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`)
  mkdirSync('schemas', { recursive: true })
  writeFileSync('schemas/config.schema.json', `${JSON.stringify(module.default, undefined, 2)}\n`)
}

const leaveLazyImport = ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined)
