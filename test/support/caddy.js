// A real Caddy on loopback, with no admin endpoint, which asks nobody for a certificate and installs none.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { onTestFinished } from 'vitest'
import { writeTree } from './files.js'
import { freePort } from './ports.js'
import { findProgram } from './programs.js'

export const caddyBin = findProgram('caddy')

/** Serves a site's directives over TLS and HTTP/2 until the test ends, and gives its origin. */
export async function startCaddy(directives, { tlsCert, tlsKey }) {
  const port = await freePort()
  const options = ['admin off', 'auto_https off', 'skip_install_trust', 'ocsp_stapling off', 'persist_config off']
  const site = ['bind 127.0.0.1', `tls "${tlsCert}" "${tlsKey}"`, ...directives]
  const Caddyfile = ['{', ...options, 'servers {', 'protocols h1 h2', '}', '}', `https://:${port} {`, ...site, '}']
  const home = writeTree({ Caddyfile: Caddyfile.join('\n') })
  const env = { HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home }
  const child = spawn(caddyBin, ['run', '--config', 'Caddyfile'], { cwd: home, env })
  const exited = once(child, 'exit')
  onTestFinished(() => {
    child.kill('SIGKILL')
    return exited
  })

  let output = ''
  await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => {
      if (output.length < 100_000) output += chunk
      if (output.includes('serving initial configuration')) resolve()
    })
    exited.then(() => reject(new Error(`Caddy did not start:\n${output}`)), reject)
  })
  return `https://127.0.0.1:${port}`
}
