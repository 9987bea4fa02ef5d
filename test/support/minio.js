// A real MinIO on loopback, which contacts nobody.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import aws4 from 'aws4'
import { temporaryFolder } from './files.js'
import { freePort } from './ports.js'
import { findProgram } from './programs.js'

export const minioBin = findProgram('minio')

/** It takes `<bucket>.<this>` for a bucket's host. The name resolves nowhere: reach it with MinIO as the proxy. */
export const minioDomain = 'minio.invalid'

const credentials = { accessKeyId: 'carpin-test', secretAccessKey: 'minio-secret-of-the-tests' }

export function signedFetch(port, method, path, { body, headers, service = 's3', keys = credentials } = {}) {
  const host = `127.0.0.1:${port}`
  const signed = aws4.sign({ host, method, path, body, headers, service, region: 'us-east-1' }, keys)
  // Fetch adds the length itself, and would send it twice.
  const { 'Content-Length': _, ...rest } = signed.headers
  return fetch(`http://${host}${signed.path}`, { method, body, headers: rest })
}

/** Gives the function that kills it, once it serves. */
async function launch(home, port) {
  const child = spawn(minioBin, ['server', 'data', '--address', `127.0.0.1:${port}`, '--certs-dir', 'certs'], {
    cwd: home,
    env: {
      HOME: home,
      MINIO_ROOT_USER: credentials.accessKeyId,
      MINIO_ROOT_PASSWORD: credentials.secretAccessKey,
      MINIO_UPDATE: 'off',
      MINIO_BROWSER: 'off',
      MINIO_CALLHOME_ENABLE: 'off',
      MINIO_DOMAIN: minioDomain,
      // Accepts a folder on the system's disk, and reserves little memory.
      MINIO_CI_CD: 'on',
    },
  })
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)
  const exited = once(child, 'exit').finally(() => process.off('exit', kill))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      if (output.length < 100_000) output += chunk
    })
  }
  // The banner shows that the port is this process's own, before anything is sent there.
  while (!(output.includes('API: http') && (await signedFetch(port, 'HEAD', '/no-such-bucket')).status === 404)) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`MinIO did not start:\n${output}`)
    await sleep(50)
  }
  return async () => {
    kill()
    await exited
  }
}

/** `stop()` kills it, and `start()` brings it back on the same port with the same data. */
export async function startMinio({ home = temporaryFolder() } = {}) {
  let port
  let kill
  // MinIO cannot take port 0, and another process may take a free port first.
  for (let attempt = 1; !kill; attempt++) {
    port = await freePort()
    kill = await launch(home, port).catch((error) => {
      if (attempt === 3) throw error
    })
  }
  const url = `http://127.0.0.1:${port}`
  let buckets = 0

  return {
    url,
    ...credentials,
    /** A signed request as the root user. */
    request: (method, path, options) => signedFetch(port, method, path, options),
    /** Gives `{ url, bucket, accessKeyId, secretAccessKey }`, as the S3 client and the `s3` provider take them. */
    async makeBucket(bucket = `bucket-${++buckets}`) {
      const response = await signedFetch(port, 'PUT', `/${bucket}`)
      if (!response.ok) throw new Error(`MinIO made no bucket: ${await response.text()}`)
      return { url, bucket, ...credentials }
    },
    async stop() {
      await kill?.()
      kill = undefined
    },
    async start() {
      kill ??= await launch(home, port)
    },
  }
}
