// Runs the built command as a user would, in a home of its own and cut off from the real services.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { repository, temporaryFolder } from './files.js'

export const cliPath = join(repository, 'dist', 'cli.js')
export const deadGateway = 'http://127.0.0.1:9'

const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(CARPIN|PINATA|PINION|WEB3|W3)_|_proxy$/i.test(name),
)

/** Starts the command. `done` resolves to `{ code, signal, stdout, stderr, bytes }`, where `bytes` is raw stdout. */
export function spawnCli(args, { home = temporaryFolder(), cwd = home, env = {}, input } = {}) {
  const child = spawn(process.execPath, [cliPath, ...args], {
    cwd,
    env: {
      ...Object.fromEntries(inherited),
      CARPIN_HOME: home,
      CARPIN_GATEWAYS: deadGateway,
      CARPIN_INDEXERS: deadGateway,
      CARPIN_MAKE_KEYS: 'true',
      ...env,
    },
  })
  const [stdout, stderr] = [[], []]
  child.stdout.on('data', (chunk) => stdout.push(chunk))
  child.stderr.on('data', (chunk) => stderr.push(chunk))
  child.stdin.on('error', () => {}).end(input)
  const done = once(child, 'close').then(([code, signal]) => {
    const bytes = Buffer.concat(stdout)
    return { code, signal, bytes, stdout: bytes.toString(), stderr: Buffer.concat(stderr).toString() }
  })
  return { child, done }
}

export const runCli = (args, options) => spawnCli(args, options).done
