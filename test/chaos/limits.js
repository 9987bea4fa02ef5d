// Tries each limit on the built command, under a memory cap that the kernel enforces.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { truncateSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { cliPath, deadGateway } from '../support/cli.js'
import { temporaryFolder } from '../support/files.js'
import { commands, commandsWithin, requests, slowCommands } from './limit-cases.js'
import { Member } from './member.js'

/** RLIMIT_DATA counts all private writable memory, touched or not, and unlike a cgroup it needs no privilege. */
export const capped = ['prlimit', '--data=512000000']
export const canCap = spawnSync('prlimit', ['--version']).status === 0

const env = {
  PATH: process.env.PATH,
  CARPIN_GATEWAYS: deadGateway,
  // The heap that Node picks for itself in a container of that size.
  NODE_OPTIONS: '--max-old-space-size=256',
}

function open(url, { method = 'POST', path, headers }) {
  const sending = request(url + path, { method, headers: { connection: 'keep-alive', ...headers }, agent: false })
  const reply = new Promise((resolve) => {
    sending.on('error', (error) => resolve({ status: 0, message: error.message }))
    sending.on('response', async (response) => {
      const body = await text(response).catch(String)
      resolve({ status: response.statusCode, message: `${response.statusMessage} ${body}` })
    })
  })
  return { sending, reply }
}

async function send(url, input) {
  const { sending, reply } = open(url, input)
  if (input.body) pipeline(input.body, sending).catch(() => {})
  else sending.flushHeaders()
  const { status, message } = await reply
  sending.destroy()
  return { refusal: status, isRight: status >= 400 && status < 500, message }
}

/** Holds one upload more than the limit open, each with some content sent. */
async function crowd(url) {
  const uploads = []
  let refused
  for (let n = 0; n <= 512; n++) {
    uploads.push(open(url, { path: '/upload' }))
    uploads[n].sending.write(Buffer.alloc(2 ** 20, n))
    uploads[n].reply.then((reply) => (refused ??= reply))
    if (n % 32 === 0) await sleep(1)
  }
  await Promise.race(uploads.map(({ reply }) => reply))
  for (const { sending } of uploads) sending.destroy()
  return { refusal: refused.status, isRight: refused.status === 503, message: refused.message }
}

async function run({ args, file = [], sparse, stdin = [] }, isWithin = false) {
  const home = temporaryFolder()
  writeFileSync(join(home, 'input'), Buffer.concat(file.map((chunk) => Buffer.from(chunk))), { mode: 0o600 })
  if (sparse) truncateSync(join(home, 'input'), sparse)
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers: { cold: { type: 'directory', path: home } } }))
  const [program, ...rest] = [...capped, process.execPath, cliPath, ...args]
  const child = spawn(program, rest, {
    cwd: home,
    env: { ...env, CARPIN_HOME: home },
    stdio: ['pipe', 'pipe', 'pipe'],
  })
  pipeline(stdin, child.stdin).catch(() => {})
  let output = ''
  child.stdout.on('data', (chunk) => (output = (output + chunk).slice(-1000)))
  const [message, [code, signal]] = await Promise.all([text(child.stderr), once(child, 'close')])
  const isRight = isWithin ? code === 0 : code === 1 || code === 2
  return { refusal: `exit ${code ?? signal}`, isRight, message: isWithin ? message + output : message }
}

async function timed(limit, expected, attempt) {
  const start = performance.now()
  const { isRight, ...outcome } = await attempt()
  const seconds = (performance.now() - start) / 1000
  return { limit, ...outcome, seconds, passed: isRight && expected.test(outcome.message) }
}

/**
 * Gives `{ limit, passed, refusal, message, seconds }` for each limit. One server takes all the requests.
 * With `quick`, the largest inputs are a fifth of their size.
 */
export async function* tryLimits({ quick = false } = {}) {
  const home = temporaryFolder()
  const args = ['serve', '--port', '0', '--max-body-size', '600MB', '--upload-timeout', '10m']
  const server = new Member({ name: 'server', args, home, env, logFile: join(home, 'log'), prefix: capped })
  const onServer = async (limit, expected, attempt) => {
    if (!server.isUp) await server.start()
    const result = await timed(limit, expected, attempt)
    const health = await fetch(`${server.url}/health`).catch(() => undefined)
    return health?.ok ? { ...result, peakBytes: server.usage().peak } : { ...result, passed: false }
  }
  try {
    for (const [limit, expected, make] of requests) {
      const input = make()
      yield await onServer(limit, expected, () => send(server.url, input))
    }
    yield await onServer('512 uploads at a time', /512/, () => crowd(server.url))
  } finally {
    await server.stop()
  }
  for (const [limit, expected, make] of quick ? commands : [...commands, ...slowCommands]) {
    const input = make()
    yield await timed(limit, expected, () => run(input))
  }
  for (const [limit, expected, make] of commandsWithin(quick ? 0.2 : 1)) {
    const input = make()
    yield await timed(limit, expected, () => run(input, true))
  }
}
