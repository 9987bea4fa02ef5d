// Real Kubo nodes, offline and on loopback.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { temporaryFolder } from './files.js'
import { findProgram } from './programs.js'

export const kuboBin = findProgram('kubo')

/** A repository with no daemon. `run('add', ...)` gives stdout as trimmed text, and `runForBytes` as a Buffer. */
export async function initKubo({ profiles = [], configure = () => {} } = {}) {
  const repo = temporaryFolder()
  const env = { ...process.env, IPFS_PATH: repo, IPFS_TELEMETRY: 'off' }
  const runForBytes = async (...args) =>
    (await promisify(execFile)(kuboBin, args, { env, encoding: 'buffer', maxBuffer: 2 ** 30 })).stdout
  const run = async (...args) => (await runForBytes(...args)).toString().trim()

  await run('init', '--empty-repo', `--profile=${['test', 'autoconf-off', ...profiles].join(',')}`)
  const config = JSON.parse(readFileSync(join(repo, 'config'), 'utf8'))
  config.Bootstrap = []
  config.Routing = { ...config.Routing, Type: 'none' }
  config.AutoTLS = { Enabled: false }
  config.Addresses.Swarm = ['/ip4/127.0.0.1/tcp/0']
  // Waiting for the disk on every block would only slow the tests down.
  for (const mount of config.Datastore.Spec.mounts) if ('sync' in mount) mount.sync = false
  configure(config)
  writeFileSync(join(repo, 'config'), JSON.stringify(config))
  return { repo, env, run, runForBytes }
}

/**
 * Starts a daemon: `url` is its RPC origin and `gateway` its gateway's. With `online` it has a swarm on loopback,
 * and still no bootstrap peers. `prepare(node)` runs before the daemon starts.
 */
export async function startKubo({ online = false, prepare = () => {}, ...options } = {}) {
  const node = await initKubo(options)
  await prepare(node)
  const daemon = spawn(kuboBin, ['daemon', ...(online ? [] : ['--offline'])], { env: node.env })
  const kill = () => daemon.kill('SIGKILL')
  process.once('exit', kill)
  const exited = once(daemon, 'exit')

  let output = ''
  await new Promise((resolve, reject) => {
    const read = (chunk) => {
      if (output.length < 100_000) output += chunk
      if (output.includes('Daemon is ready')) resolve()
    }
    daemon.stdout.on('data', read)
    daemon.stderr.on('data', read)
    exited.then(() => reject(new Error(`Kubo did not start:\n${output}`)), reject)
  })
  const origin = (label) =>
    `http://127.0.0.1:${new RegExp(`${label} server listening on \\S+/tcp/(\\d+)`).exec(output)[1]}`
  const url = origin('RPC API')

  return {
    ...node,
    pid: daemon.pid,
    url,
    gateway: origin('Gateway'),
    /** Calls `/api/v0/<command>`: far cheaper than `run`. */
    rpc: (command, query = {}, init = {}) =>
      fetch(`${url}/api/v0/${command}?${new URLSearchParams(query)}`, { method: 'POST', ...init }),
    async stop() {
      process.off('exit', kill)
      kill()
      await exited
    },
  }
}
