#!/usr/bin/env node
// The `carpin` command. The build copies this to dist/, beside the scripts that command.js bundles.
// It keeps the code that V8 compiled for each command. Whatever goes wrong with that cache costs only time.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const { dirname, isAbsolute, join } = require('node:path')
const { Script } = require('node:vm')

// The build fills this in.
const { commands, scriptOf, scripts } = { commands: [], scriptOf: {}, scripts: {} }

function attempt(work) {
  try {
    return work()
  } catch {
    return undefined
  }
}

/** What a cache holds is run, so it is kept only where nobody else can write. */
function privateFolder(folder) {
  if (!fs.existsSync(folder)) fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  const stats = fs.lstatSync(folder)
  const isPrivate = !process.getuid || (stats.uid === process.getuid() && (stats.mode & 0o022) === 0)
  fs.accessSync(folder, fs.constants.W_OK)
  return stats.isDirectory() && isPrivate ? folder : undefined
}

function usersFolder() {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME = '' } = process.env
  const caches = XDG_CACHE_HOME || LOCALAPPDATA || join(HOME, '.cache')
  // Under sudo these may still be another user's.
  const { uid } = fs.statSync(fs.existsSync(caches) ? caches : dirname(caches))
  return isAbsolute(caches) && uid === (process.getuid?.() ?? uid) ? privateFolder(join(caches, 'carpin')) : undefined
}

/** V8 checks only the source's length, and may crash on damaged code. */
const sealOf = (build, body) => createHash('sha1').update(build).update(body).digest()
const sealSize = 20

/** A cache is its seal, a line that lists what the runs behind it required, and the code. */
function readCache(file, build) {
  const bytes = fs.readFileSync(file)
  const body = bytes.subarray(sealSize)
  if (!sealOf(build, body).equals(bytes.subarray(0, sealSize))) return undefined
  const end = body.indexOf('\n')
  return { required: body.toString('utf8', 0, end).split(' '), code: body.subarray(end + 1) }
}

function writeCache(file, build, required, code) {
  const body = Buffer.concat([Buffer.from(`${required.join(' ')}\n`), code])
  fs.writeFileSync(file, Buffer.concat([sealOf(build, body), body]), { mode: 0o600 })
}

let readsFewFiles = false

/** Node opens every file that a module imports at once, with this function, which a low `ulimit -n` does not allow. */
function readFewFilesAtOnce() {
  if (readsFewFiles) return
  readsFewFiles = true
  const { readFile } = fs.promises
  const waiting = []
  let free = 32
  fs.promises.readFile = async (...args) => {
    if (free-- <= 0) await new Promise((resolve) => waiting.push(resolve))
    try {
      return await readFile(...args)
    } finally {
      free++
      waiting.shift()?.()
    }
  }
}

function importModule(name) {
  if (Object.hasOwn(scripts, name)) return Promise.resolve(name).then(requireModule)
  readFewFilesAtOnce()
  return import(name)
}

const command = process.argv.slice(2).find((word) => commands.includes(word)) ?? 'help'
const folder = attempt(() => privateFolder(join(__dirname, 'cache'))) ?? attempt(usersFolder)
const required = new Set()
const loaded = {}

/** Each takes a millisecond to load, and is named by modules that mostly never call it. */
const seldomUsed = /^(node:)?(child_process|dns|dns\/promises|fs\/promises|readline)$/

function onFirstUse(name) {
  let exports
  const real = () => (exports ??= require(name))
  return new Proxy(
    {},
    {
      get: (_, key) => real()[key],
      // For `import * as`, which copies the keys.
      ownKeys: () => Object.keys(real()),
      getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
    },
  )
}

/** `require.resolve` would load Node's resolver of ES modules, so it is the last resort. */
function libsqlPath() {
  const manifest = module.paths.map((modules) => join(modules, 'libsql', 'package.json')).find(fs.existsSync)
  return manifest ? fs.realpathSync.native(manifest) : require.resolve('libsql')
}

function requireModule(name) {
  required.add(name)
  // libsql's native code is a dependency of its own. It must match the bundled part, so package.json names one version.
  if (name.startsWith('@libsql/')) return require('node:module').createRequire(libsqlPath())(name)
  if (seldomUsed.test(name)) return onFirstUse(name)
  if (!Object.hasOwn(scripts, name)) return require(name)
  loaded[name] ??= runScript(scripts[name])
  return loaded[name]
}

function runScript(name) {
  const filename = join(__dirname, 'scripts', `${name}.cjs`)
  const source = fs.readFileSync(filename, 'latin1')
  const build = source.slice(0, source.indexOf('\n'))
  const file = folder && join(folder, [command, name, process.version, process.platform, process.arch].join('-'))
  const cache = file && attempt(() => readCache(file, build))
  const script = new Script(source, { filename, cachedData: cache?.code })
  const known = cache && !script.cachedDataRejected ? cache.required : []
  process.on('exit', () => {
    // A run that required something new went down a new path, and has compiled more than the cache holds.
    const all = new Set([...known, ...required])
    if (file && all.size > known.length) attempt(() => writeCache(file, build, [...all], script.createCachedData()))
  })
  const module = { exports: {} }
  script.runInThisContext()(module, module.exports, requireModule, importModule, (part) => required.add(part))
  return module.exports
}

// V8 lets garbage grow to thrice what is in use, and following links makes a lot. Other work would be slowed more than
// helped. It comes before any script, since a cache is for one set of flags.
if (process.argv.includes('--follow-links')) require('node:v8').setFlagsFromString('--heap-growing-percent=50')

runScript(process.argv[2] === command ? (scriptOf[command] ?? 'carpin') : 'carpin')
