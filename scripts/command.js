// Loading hundreds of modules takes longer than a small command's work. So the command is one script, with most of its
// dependencies inside, whose modules still start on first use. launcher.cjs runs it, and keeps V8's compiled code.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'

/** These stay as they are installed: the one with native code, and large CommonJS ones that no small command loads. */
const required = ['libsql', 'ajv', 'fastify', '@fastify/busboy', 'prom-client', 'pg', 'pg-boss']

// Commander loads child_process, and the network modules with it, for a kind of subcommand that carpin has none of.
const withoutChildProcess = {
  name: 'without-child-process',
  setup(plugin) {
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      /node_modules[\\/]commander[\\/]/.test(importer) ? { path, namespace: 'unused' } : undefined,
    )
    plugin.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }))
  },
}

/** Text that is all ASCII is read several times as fast. esbuild leaves other letters only in patterns and comments. */
const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file))
  if (!license && files.length === 0) throw new Error(`${name} has no licence, so it cannot be bundled`)
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'))
  return [`===== ${name} ${version} (${license ?? 'see below'})`, ...texts].join('\n\n')
}

function noticesOf({ outputs }) {
  const paths = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs))
  const folders = new Set(paths.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []))
  return [...folders].sort().map(noticeOf).join('\n\n')
}

/** `options` are those of the library's bundle. `peers` are the optional packages, which are ES modules. */
export async function writeCommand(entry, options, peers) {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entry],
    write: false,
    metafile: true,
    format: 'cjs',
    minifyWhitespace: true,
    lineLimit: 500,
    external: [...required, ...peers],
    plugins: [withoutChildProcess, ...options.plugins],
  })
  // A script that is compiled from a cache cannot import, so the launcher does that for it.
  const peerImport = new RegExp(`\\bimport\\((?=\\s*"(?:${[...required, ...peers, 'node:'].join('|')}))`, 'g')
  const code = outputFiles[0].text
    .replace(/^#!.*/, '')
    .replace(peerImport, 'importModule(')
    .replace(/[\u0080-\uffff]/g, escaped)
  const id = createHash('sha256').update(code).digest('hex')
  const commands = Object.keys(metafile.inputs).flatMap(
    (path) => /cli\/src\/commands\/(\w+)\.ts$/.exec(path)?.[1] ?? [],
  )
  const header = ['//', id, ...commands].join(' ')
  writeFileSync('dist/command.cjs', `${header}\n(function (require, importModule) {${code}\n})`)
  writeFileSync('dist/command.licenses.txt', noticesOf(metafile))
  // Node starts CommonJS sooner than a module, so this is the installed command.
  writeFileSync('dist/cli.cjs', readFileSync('scripts/launcher.cjs'), { mode: 0o755 })
  const asModule = "import { createRequire } from 'node:module'\n\ncreateRequire(import.meta.url)('./cli.cjs')\n"
  writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${asModule}`, { mode: 0o755 })
}
