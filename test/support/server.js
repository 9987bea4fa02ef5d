// Servers on a free loopback port: in this process, or as the built command.
import { request } from 'node:http'
import { createServer } from '@carpin/server'
import { onTestFinished } from 'vitest'
import { spawnCli } from './cli.js'
import { collect } from './files.js'
import { openPinner } from './pinner.js'

/** For `vi.waitFor`: long enough for a machine under any load. */
export const patience = { timeout: 120_000, interval: 20 }

/** A server that closes when the test ends. `pinner` is an open pinner, or the options for a new one. */
export async function startServer({ pinner: given = {}, ...settings } = {}) {
  const pinner = 'close' in given ? given : await openPinner(given)
  const logs = []
  const server = await createServer({ pinner, port: 0, onLog: (entry) => logs.push(entry), ...settings })
  onTestFinished(() => server.close())
  const { url, port } = await server.listen()
  return { server, pinner, logs, url, port, fetch: (path, init) => fetch(url + path, init) }
}

/** Runs `carpin serve` until the test ends. Takes the options of `spawnCli`. */
export async function spawnServer(args = [], options = {}) {
  const { child, done } = spawnCli(['serve', '--json', '--port', '0', ...args], options)
  onTestFinished(() => {
    child.kill('SIGKILL')
    return done
  })
  const { url } = await new Promise((resolve, reject) => {
    let stdout = ''
    child.stdout.on('data', (chunk) => {
      stdout += chunk
      if (stdout.endsWith('\n')) resolve(JSON.parse(stdout))
    })
    done.then(({ stderr }) => reject(new Error(`The server did not start:\n${stderr}`)))
  })
  if (!url) throw new Error(`The server did not start:\n${(await done).stdout}`)
  return { child, done, url, fetch: (path, init) => fetch(url + path, init) }
}

/** The `init` of a fetch that posts `{ 'file name': content }` as a form. */
export function formOf(files, init = {}) {
  const body = new FormData()
  for (const [name, content] of Object.entries(files)) body.append('filedata', new Blob([content]), name)
  return { method: 'POST', body, ...init }
}

/** A request that fetch cannot make: any header, and a body to write by hand. `reply` rejects if it is broken off. */
export function openRequest(url, options = {}) {
  const sending = request(url, { agent: false, ...options })
  const reply = new Promise((resolve, reject) => {
    sending.on('error', reject).on('response', (response) => {
      const { statusCode: status, headers } = response
      collect(response).then((bytes) => resolve({ status, headers, bytes, text: bytes.toString() }), reject)
    })
  })
  reply.catch(() => {})
  return { sending, reply }
}

export function rawRequest(url, { body, ...options } = {}) {
  const { sending, reply } = openRequest(url, options)
  sending.end(body)
  return reply
}
