// Preloaded into the command: kills it just before or just after a file enters or leaves its store.
const { subscribe } = require('node:diagnostics_channel')
const { promises } = require('node:fs')
const { syncBuiltinESMExports } = require('node:module')

let left = Number(process.env.KILL_AT)
const step = () => left-- === 0 && process.kill(process.pid, 'SIGKILL')
for (const name of ['rename', 'unlink']) {
  const real = promises[name]
  promises[name] = async (...paths) => {
    if (!/\.(car|idx|part|map)$/.test(paths.at(-1)) || !paths.at(-1).startsWith(process.env.KILL_IN))
      return real(...paths)
    step()
    await real(...paths)
    step()
  }
}
syncBuiltinESMExports()

// In a bucket: as the request is made, and as its answer comes.
for (const channel of ['undici:request:create', 'undici:request:headers']) {
  subscribe(channel, ({ request: { method, path } }) => {
    if (['PUT', 'DELETE'].includes(method) && /\.(car|idx|part|map)$/.test(path)) step()
  })
}
