// Workers and dashboard files travel inside the bundle as text, so they survive a user's own bundler too.
import { readFile } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { build } from 'esbuild'

const suffix = /\?(worker|browser|text)$/
const bundling = {
  worker: { platform: 'node', format: 'cjs', target: 'node20' },
  browser: { platform: 'browser', format: 'iife', target: 'es2022', minify: true },
}

async function textOf(id) {
  const [, kind] = suffix.exec(id)
  const path = id.replace(suffix, '')
  if (kind === 'text') return readFile(path, 'utf8')
  const { outputFiles } = await build({ entryPoints: [path], bundle: true, write: false, ...bundling[kind] })
  return outputFiles[0].text
}

export const inlineForEsbuild = {
  name: 'inline',
  setup(plugin) {
    plugin.onResolve({ filter: suffix }, ({ path, resolveDir }) => ({
      path: relativeToHere(resolve(resolveDir, path)),
      namespace: 'inline',
    }))
    plugin.onLoad({ filter: suffix, namespace: 'inline' }, async ({ path }) => ({
      contents: await textOf(resolve(path)),
      loader: 'text',
    }))
  },
}

const relativeToHere = (path) => path.slice(process.cwd().length + 1)
const virtual = '\0inline:'

export const inlineForVite = {
  name: 'inline',
  enforce: 'pre',
  // The id is encoded so that Vite's own plugins for `?worker`, CSS and HTML leave it alone.
  resolveId: (id, importer) =>
    suffix.test(id) ? virtual + Buffer.from(resolve(dirname(importer), id)).toString('hex') : undefined,
  async load(id) {
    if (!id.startsWith(virtual)) return undefined
    return `export default ${JSON.stringify(await textOf(Buffer.from(id.slice(virtual.length), 'hex').toString()))}`
  },
}
