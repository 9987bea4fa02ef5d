// Preloaded into the command: kills it just before or just after one of the renames and removals in its store.
const { promises } = require('node:fs')
const { syncBuiltinESMExports } = require('node:module')

let left = Number(process.env.KILL_AT)
const step = () => left-- === 0 && process.kill(process.pid, 'SIGKILL')
for (const name of ['rename', 'unlink']) {
  const real = promises[name]
  promises[name] = async (...paths) => {
    if (!/\.(car|idx|part|map)$/.test(paths.at(-1)) || !paths.at(-1).includes('store')) return real(...paths)
    step()
    await real(...paths)
    step()
  }
}
syncBuiltinESMExports()
