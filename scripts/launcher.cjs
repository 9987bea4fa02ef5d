#!/usr/bin/env node
// The `carpin` command. The build copies this to dist/, beside the script that command.js bundles.
// It keeps the code that V8 compiled for each command. Whatever goes wrong with that cache costs only time.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const { dirname, isAbsolute, join } = require('node:path')
const { Script } = require('node:vm')

const bundle = join(__dirname, 'command.cjs')
const source = fs.readFileSync(bundle, 'latin1')
// The first line has the script's hash, and the names of the commands.
const [, build, ...commands] = source.slice(0, source.indexOf('\n')).split(' ')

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
const sealOf = (body) => createHash('sha1').update(build).update(body).digest()
const sealSize = 20

/** A cache is its seal, a line that lists what the runs behind it required, and the code. */
function readCache(file) {
  const bytes = fs.readFileSync(file)
  const body = bytes.subarray(sealSize)
  if (!sealOf(body).equals(bytes.subarray(0, sealSize))) return undefined
  const end = body.indexOf('\n')
  return { required: body.toString('utf8', 0, end).split(' '), code: body.subarray(end + 1) }
}

function writeCache(file, required, code) {
  const body = Buffer.concat([Buffer.from(`${required.join(' ')}\n`), code])
  fs.writeFileSync(file, Buffer.concat([sealOf(body), body]), { mode: 0o600 })
}

/** To tell glibc from musl, libsql has Node write a whole diagnostic report. Given none, it asks a quicker way. */
function requireLibsql() {
  const { report } = process
  const { getReport } = report
  report.getReport = () => {
    report.getReport = getReport
    return {}
  }
  try {
    return require('libsql')
  } finally {
    report.getReport = getReport
  }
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

const command = process.argv.slice(2).find((word) => commands.includes(word)) ?? 'help'
const folder = attempt(() => privateFolder(join(__dirname, 'cache'))) ?? attempt(usersFolder)
const file = folder && join(folder, `${command}-${process.version}-${process.platform}-${process.arch}`)
const cache = file && attempt(() => readCache(file))
const script = new Script(source, { filename: bundle, cachedData: cache?.code })
const known = cache && !script.cachedDataRejected ? cache.required : []
const required = new Set(known)

// A run that required something new went down a new path, and has compiled more than the cache holds.
process.on('exit', () => {
  if (file && required.size > known.length) attempt(() => writeCache(file, [...required], script.createCachedData()))
})
script.runInThisContext()(
  (name) => {
    required.add(name)
    return name === 'libsql' ? requireLibsql() : require(name)
  },
  (name) => {
    readFewFilesAtOnce()
    return import(name)
  },
)
