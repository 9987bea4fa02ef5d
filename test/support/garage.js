// A real Garage on loopback: a second S3 server, which shares no code with MinIO.

import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { temporaryFolder } from './files.js'
import { signedFetch } from './minio.js'
import { freePort } from './ports.js'
import { findProgram } from './programs.js'

export const garageBin = findProgram('garage')

const credentials = { accessKeyId: `GK${'ca'.repeat(12)}`, secretAccessKey: '5ec2e7ab'.repeat(8) }

const configFor = (rpcPort, port) => `
metadata_dir = "meta"
data_dir = "data"
db_engine = "sqlite"
replication_factor = 1
compression_level = "none"
rpc_bind_addr = "127.0.0.1:${rpcPort}"
rpc_public_addr = "127.0.0.1:${rpcPort}"
rpc_secret = "${'0123abcd'.repeat(8)}"

[s3_api]
s3_region = "us-east-1"
api_bind_addr = "127.0.0.1:${port}"
`

async function launch() {
  const [cwd, rpcPort, port] = [temporaryFolder(), await freePort(), await freePort()]
  writeFileSync(join(cwd, 'garage.toml'), configFor(rpcPort, port))
  const options = { cwd, env: { GARAGE_CONFIG_FILE: 'garage.toml', RUST_LOG: 'garage=info' } }
  const run = async (...args) => (await promisify(execFile)(garageBin, args, options)).stdout.trim()
  const child = spawn(garageBin, ['server'], options)
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)
  const exited = once(child, 'exit').finally(() => process.off('exit', kill))
  let output = ''
  child.stderr.on('data', (chunk) => {
    if (output.length < 100_000) output += chunk
  })
  // The log shows that both ports are this process's own, before anything is sent there.
  while (!(output.includes('S3 API server listening') && output.includes(`Listening on 127.0.0.1:${rpcPort}`))) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`Garage did not start:\n${output}`)
    await sleep(20)
  }
  async function stop() {
    kill()
    await exited
  }
  return { port, run, stop }
}

/** It has the `url`, `request`, `makeBucket` and `stop` of `startMinio`. */
export async function startGarage() {
  // It cannot take port 0, and another process may take a free port first.
  const { port, run, stop } = await launch().catch(launch)
  const [node] = (await run('node', 'id', '--quiet')).split('@')
  await run('layout', 'assign', '--zone', 'here', '--capacity', '1G', node)
  await run('layout', 'apply', '--version', '1')
  await run('key', 'import', '--yes', credentials.accessKeyId, credentials.secretAccessKey)
  const url = `http://127.0.0.1:${port}`
  let buckets = 0

  return {
    url,
    stop,
    request: (method, path, options) => signedFetch(port, method, path, { ...options, keys: credentials }),
    async makeBucket(bucket = `bucket-${++buckets}`) {
      await run('bucket', 'create', bucket)
      await run('bucket', 'allow', '--read', '--write', '--key', credentials.accessKeyId, bucket)
      return { url, bucket, ...credentials }
    },
  }
}
