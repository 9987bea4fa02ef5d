// Loading hundreds of modules takes longer than a small command's work. So the command is one script, with most of its
// dependencies inside, whose modules still start on first use. launcher.cjs runs it, and keeps V8's compiled code.
import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'

/** Large CommonJS packages that no small command loads. They stay as they are installed. */
const installed = ['ajv', 'fastify', '@fastify/busboy', 'prom-client', 'pg', 'pg-boss']
/** Each of these is a script of its own, since even code that never runs makes a script slower to start. */
const apart = ['yaml', 'undici', 'age-encryption', 'ipns', 'ipns/validator', 'csv-parse/sync', 'fast-xml-parser']

const trimming = {
  name: 'trimming',
  setup(plugin) {
    // To tell glibc from musl, libsql has Node write a whole diagnostic report. Given none, it asks a quicker way.
    plugin.onLoad({ filter: /@neon-rs[\\/]load[\\/].*\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('process.report?.getReport()', 'undefined'),
    }))
  },
}

/** Smaller scripts for the commands that should start soonest, by name. Those that open no home need no adapter. */
const lighter = {
  packing: { commands: ['cid', 'pack'], hasAdapters: false },
  pins: { commands: ['ls', 'status', 'pin'], hasAdapters: true },
}

const only = ({ commands, hasAdapters }) => ({
  name: 'only',
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ kind, importer, path }) => {
      const [, command] = /^\.\/commands\/(\w+)/.exec(path) ?? []
      const isUnused = command
        ? !commands.includes(command)
        : !hasAdapters && /[\\/]src[\\/]providers[\\/]/.test(importer)
      return kind === 'dynamic-import' && isUnused ? { external: true } : undefined
    })
  },
})

/** Text that is all ASCII is read several times as fast. esbuild leaves other letters only in patterns and comments. */
const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Gives the paths of the files that went into it. */
async function writeScript(name, options) {
  const { outputFiles, metafile } = await build({
    ...options,
    write: false,
    metafile: true,
    format: 'cjs',
    minifyWhitespace: true,
    lineLimit: 500,
  })
  const code = outputFiles[0].text
    .replace(/^#!.*/, '')
    // Each module is wrapped in an object with its path as the key, and V8 is slow to make a thousand shapes.
    .replace(/(?<=\b__(?:esm|commonJS)\(\{\s*)"[^"]+"/g, 'load')
    // A script that is compiled from a cache cannot import, so the launcher does that for it.
    .replace(/(?<![\w$.])import\((?=\s*")/g, 'importModule(')
    // The launcher is told of each part that loads on demand, since its cache may lack that.
    .replace(/(?<=\.then\(\s*\(\)=>\s*\(\s*)(?=init_(\w+)\()/g, 'onPart("$1"),')
    .replace(/[\u0080-\uffff]/g, escaped)
  const hash = createHash('sha256').update(code).digest('hex')
  writeFileSync(
    `dist/scripts/${name}.cjs`,
    `// ${hash}\n(function (module, exports, require, importModule, onPart) {${code}\n})`,
  )
  return Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs))
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file))
  if (!license && files.length === 0) throw new Error(`${name} has no licence, so it cannot be bundled`)
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'))
  return [`===== ${name} ${version} (${license ?? 'see below'})`, ...texts].join('\n\n')
}

/** `options` are those of the library's bundle. `peers` are the optional packages, which are ES modules. */
export async function writeCommand(entry, options, peers) {
  mkdirSync('dist/scripts')
  const scripts = Object.fromEntries(apart.map((name) => [name, name.replace('/', '-')]))
  const main = { ...options, entryPoints: [entry], external: [...installed, ...apart, ...peers, '@libsql/*'] }
  const written = await Promise.all([
    writeScript('carpin', { ...main, plugins: [trimming, ...options.plugins] }),
    ...Object.entries(lighter).map(([name, parts]) =>
      writeScript(name, { ...main, plugins: [only(parts), trimming, ...options.plugins] }),
    ),
    ...apart.map((name) => writeScript(scripts[name], { ...options, entryPoints: [name], external: [] })),
  ])
  const paths = [...new Set(written.flat())]
  const packages = new Set(paths.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []))
  // The dashboard's page holds it, and travels as text.
  packages.add('node_modules/preact')
  writeFileSync('dist/scripts/licenses.txt', [...packages].sort().map(noticeOf).join('\n\n'))

  const commands = paths.flatMap((path) => /cli\/src\/commands\/(\w+)\.ts$/.exec(path)?.[1] ?? [])
  const scriptOf = Object.fromEntries(
    Object.entries(lighter).flatMap(([name, parts]) => parts.commands.map((command) => [command, name])),
  )
  const launcher = readFileSync('scripts/launcher.cjs', 'utf8').replace(
    '{ commands: [], scriptOf: {}, scripts: {} }',
    JSON.stringify({ commands, scriptOf, scripts }),
  )
  // Node starts CommonJS sooner than a module, so this is the installed command.
  writeFileSync('dist/cli.cjs', launcher, { mode: 0o755 })
  const asModule = "import { createRequire } from 'node:module'\n\ncreateRequire(import.meta.url)('./cli.cjs')\n"
  writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${asModule}`, { mode: 0o755 })
}
