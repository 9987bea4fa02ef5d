#!/usr/bin/env node
// The `carpin` command. The build copies this to dist/; quick-start.js says why there are two bundles.
const { readFileSync, writeFileSync } = require('node:fs')
const { Script } = require('node:vm')

const bundle = `${__dirname}/cli-quick.cjs`
// Compiled code suits only the Node that made it. Any other finds none, and compiles as usual.
const codeCache = `${__dirname}/cli-quick.${process.version}-${process.platform}-${process.arch}.cache`

function readCodeCache() {
  try {
    return readFileSync(codeCache)
  } catch {
    return undefined
  }
}

/** Node opens every file that a module imports at once, with this function, which a low `ulimit -n` does not allow. */
function readFewFilesAtOnce() {
  const files = require('node:fs/promises')
  const { readFile } = files
  const waiting = []
  let free = 32
  files.readFile = async (...args) => {
    if (free-- <= 0) await new Promise((resolve) => waiting.push(resolve))
    try {
      return await readFile(...args)
    } finally {
      free++
      waiting.shift()?.()
    }
  }
}

if (['cid', 'pack'].includes(process.argv[2])) {
  const script = new Script(readFileSync(bundle, 'utf8'), { filename: bundle, cachedData: readCodeCache() })
  // Only the build asks for this.
  if (process.env.CARPIN_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(codeCache, script.createCachedData()))
  script.runInThisContext()(require)
} else {
  readFewFilesAtOnce()
  import('./cli-full.js')
}
