// A real PostgreSQL server on loopback.

import { execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import pg from 'pg'
import { freePort } from './ports.js'
import { findProgram } from './programs.js'

export const initdbBin = findProgram('initdb')

async function query(url, text) {
  const client = new pg.Client(url)
  await client.connect()
  return (await client.query(text).finally(() => client.end())).rows
}

/** `newDatabase()` gives the URL of an empty database. `crash()` and `start()` keep the port and the data. */
export async function startPostgres() {
  // PostgreSQL refuses to run as root, so its folder cannot be inside the run's private one.
  const folder = mkdtempSync(join(tmpdir(), 'carpin-postgres-'))
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']))
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : {}
  if (user.uid) chownSync(folder, user.uid, user.gid)
  const options = { ...user, cwd: folder }
  const data = join(folder, 'data')
  await promisify(execFile)(
    initdbBin,
    ['-D', data, '-U', 'carpin', '-A', 'trust', '-E', 'UTF8', '--locale=C', '-N'],
    options,
  )

  const port = await freePort()
  const url = (database) => `postgres://carpin@127.0.0.1:${port}/${database}`
  const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', 'max_connections=300']
  let server
  let exited
  let databases = 0
  const quit = () => server.kill('SIGQUIT')

  async function start() {
    const args = ['-D', data, '-p', String(port), ...settings.flatMap((setting) => ['-c', setting])]
    server = spawn(join(dirname(realpathSync(initdbBin)), 'postgres'), args, {
      ...options,
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    exited = once(server, 'exit')
    process.once('exit', quit)
    let log = ''
    await new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => {
        if (log.length < 100_000) log += chunk
        if (log.includes('ready to accept connections')) resolve()
      })
      exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject)
    })
  }
  async function crash() {
    process.off('exit', quit)
    quit()
    await exited
  }

  await start()
  return {
    start,
    crash,
    query,
    async newDatabase() {
      const name = `ledger${++databases}`
      await query(url('postgres'), `create database ${name}`)
      return url(name)
    },
    async stop() {
      await crash()
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
    },
  }
}
