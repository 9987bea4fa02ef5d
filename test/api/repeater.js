// Runs a built command again and again in one process, since starting Node takes longer than its work.
// Each message is `{ args, env }`, and is answered with `{ code, stdout, stderr }`.
import { once } from 'node:events'
import { createRequire } from 'node:module'

const [node, , entry] = process.argv
const inherited = { ...process.env }
const require = createRequire(import.meta.url)

// Each run adds its own listeners.
for (const emitter of [process, process.stdout, process.stderr]) emitter.setMaxListeners(0)

process.on('message', async ({ args, env }) => {
  const printed = { stdout: '', stderr: '' }
  for (const name of Object.keys(printed)) {
    process[name]._writev = undefined
    process[name]._write = (chunk, _encoding, done) => {
      printed[name] += chunk
      done()
    }
  }
  Object.assign(process, { argv: [node, entry, ...args], env: { ...inherited, ...env }, exitCode: undefined })
  // A command has ended when nothing keeps the process alive.
  process.channel.unref()
  delete require.cache[require.resolve(entry)]
  require(entry)
  await once(process, 'beforeExit')
  process.channel.ref()
  process.send({ code: process.exitCode ?? 0, ...printed })
})
