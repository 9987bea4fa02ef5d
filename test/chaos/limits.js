// Tries each limit on the built command, under a memory cap that the kernel enforces.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { truncateSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { buffer, text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { cliPath, deadGateway } from '../support/cli.js'
import { seededBytes, temporaryFolder } from '../support/files.js'
import {
  commands,
  commandsWithin,
  deepestCar,
  heavyPin,
  largeReplies,
  mostParts,
  requests,
  requestsWithin,
  slowCommands,
  slowRequestsWithin,
} from './limit-cases.js'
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

async function send(url, input, isWithin = false) {
  const { sending, reply } = open(url, input)
  if (input.body) pipeline(input.body, sending).catch(() => {})
  else sending.flushHeaders()
  const { status, message } = await reply
  sending.destroy()
  return { refusal: status, isRight: Math.floor(status / 100) === (isWithin ? 2 : 4), message }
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

/** Gives the reply once its headers have come. Its body is not read. */
async function stall(url, path) {
  const [response] = await once(request(url + path, { agent: false }).end(), 'response')
  return response.on('error', () => {})
}

/** Makes pins with the most `meta`, and asks for them all many times at once. Most of the callers read nothing. */
async function listHeavyPins(url, count) {
  await fetch(`${url}/upload`, { method: 'POST', body: Buffer.from('leaf') })
  for (let n = 0; n < count; n++) await send(url, heavyPin())
  const path = '/pins?limit=1000&name=heavy&status=queued,pinning,pinned,failed'
  const stalled = await Promise.all(Array.from({ length: 12 }, () => stall(url, path)))
  const { results } = await (await fetch(url + path)).json()
  for (const response of stalled) response.destroy()
  const whole = results.filter(({ pin }) => JSON.stringify(pin.meta).length === 65_536)
  return { refusal: 200, isRight: whole.length === count, message: `${whole.length} pins` }
}

/** Holds folder uploads and downloads open together, and then lets some of each finish. */
async function holdBoth(url, count, meanwhile) {
  const file = seededBytes(12 * 2 ** 20)
  const { cid } = await (await fetch(`${url}/upload`, { method: 'POST', body: file })).json()
  const headers = { 'content-type': 'multipart/form-data; boundary=b' }
  const uploads = Array.from({ length: count }, () => open(url, { path: '/upload?folder=true', headers }))
  const written = uploads.map(({ sending }) => {
    sending.write('--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n')
    return new Promise((resolve) => sending.write(file.subarray(0, 3 * 2 ** 20), resolve))
  })
  const downloads = await Promise.all(Array.from({ length: count }, () => stall(url, `/ipfs/${cid}`)))
  await Promise.all(written)
  const statuses = downloads.map(({ statusCode }) => statusCode)
  if (meanwhile) statuses.push((await send(url, meanwhile)).refusal)
  const bodies = await Promise.all([downloads[0], downloads.at(-1)].map(buffer))
  for (const { sending, reply } of [uploads[0], uploads.at(-1)]) {
    sending.end('\r\n--b--\r\n')
    statuses.push((await reply).status)
  }
  for (const each of [...downloads, ...uploads.map(({ sending }) => sending)]) each.destroy()
  const isRight = statuses.every((status) => status === 200) && bodies.every((body) => file.equals(body))
  return { refusal: 200, isRight, message: [...new Set(statuses)].join() }
}

/** Many ask at once and read nothing. Each is served or told to come back, and the first gets its reply whole. */
async function stallReaders(url, count, [upload, paths]) {
  await send(url, upload)
  const stalled = await Promise.all(Array.from({ length: count }, (_, n) => stall(url, paths[n % paths.length])))
  const statuses = [...new Set(stalled.map(({ statusCode }) => statusCode))].sort()
  const { length } = await buffer(stalled.find(({ statusCode }) => statusCode === 200))
  for (const response of stalled) response.destroy()
  return { refusal: statuses.at(-1), isRight: length > 500_000, message: statuses.join() }
}

async function sendAll(url, inputs) {
  const outcomes = await Promise.all(inputs.map((input) => send(url, input, true)))
  return outcomes.find(({ isRight }) => !isRight) ?? outcomes[0]
}

/** Begins more JSON bodies of nearly 1 MB than the memory could hold. An ordinary request must still get through. */
async function holdBodies(url) {
  const headers = { 'content-type': 'application/json' }
  const held = Array.from({ length: 600 }, () => open(url, { path: '/pins', headers }))
  const body = Buffer.alloc(990_000, ' ')
  await Promise.all(held.map(({ sending }) => new Promise((resolve) => sending.write(body, resolve))))
  const { status, message } = await Promise.race(held.map(({ reply }) => reply))
  const ordinary = await send(url, { path: '/collections', headers, body: ['{"name":"ordinary"}'] }, true)
  for (const { sending } of held) sending.destroy()
  return { refusal: status, isRight: status === 503 && ordinary.isRight, message }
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
  const { isRight, ...outcome } = await attempt().catch((error) => ({ message: String(error) }))
  const seconds = (performance.now() - start) / 1000
  return { limit, ...outcome, seconds, passed: isRight === true && expected.test(outcome.message) }
}

/**
 * Gives `{ limit, passed, refusal, message, seconds }` for each limit. One server takes all the requests.
 * With `quick`, the largest inputs are a fifth of their size, or left out. `only` picks limits by name.
 */
export async function* tryLimits({ quick = false, only = /^/ } = {}) {
  const share = quick ? 0.2 : 1
  const chosen = (cases) => cases.filter(([limit]) => only.test(limit))
  const home = temporaryFolder()
  const args = ['serve', '--port', '0', '--max-body-size', '600MB', '--upload-timeout', '10m']
  const server = new Member({ name: 'server', args, home, env, logFile: join(home, 'log'), prefix: capped })
  const onServer = async (limit, expected, attempt) => {
    if (!server.isUp) await server.start()
    const result = await timed(limit, expected, attempt)
    const health = await fetch(`${server.url}/health`).catch(() => undefined)
    if (health?.ok) return { ...result, peakBytes: server.usage().peak }
    return { ...result, passed: false, message: server.crashes.at(-1) ?? result.message }
  }
  try {
    for (const [limit, expected, make] of chosen(requests)) {
      const input = make()
      yield await onServer(limit, expected, () => send(server.url, input))
    }
    const within = quick ? requestsWithin : [...slowRequestsWithin, ...requestsWithin]
    for (const [limit, make] of chosen(within.map(([limit, make]) => [`Within: ${limit}`, make]))) {
      const input = make()
      yield await onServer(limit, /^/, () => send(server.url, input, true))
    }
    const crowds = [
      ['Within: lists of 1,000 pins with 64 KiB of meta', /pins/, () => listHeavyPins(server.url, 1000 * share)],
      [
        'Within: 512 slow folder uploads and 512 stalled downloads',
        /^200$/,
        () => holdBoth(server.url, Math.floor(512 * share)),
      ],
      ...largeReplies.map(([what, make]) => [
        `Stalled readers of ${what}`,
        /^200(,503)?$/,
        () => stallReaders(server.url, quick ? 40 : 512, make()),
      ]),
      ['600 JSON bodies of 1 MB at a time', /no memory/, () => holdBodies(server.url)],
      ['512 uploads at a time', /512/, () => crowd(server.url)],
    ]
    const slowCrowds = [
      ['Within: 4 of the deepest CARs at once', /^/, () => sendAll(server.url, [1, 2, 3, 4].map(deepestCar))],
      ['Within: 100,000 parts in a crowd', /^200$/, () => holdBoth(server.url, 500, mostParts())],
    ]
    for (const [limit, expected, attempt] of chosen(quick ? crowds : [...slowCrowds, ...crowds])) {
      yield await onServer(limit, expected, attempt)
    }
  } finally {
    await server.stop()
  }
  for (const [limit, expected, make] of chosen(quick ? commands : [...commands, ...slowCommands])) {
    const input = make()
    yield await timed(limit, expected, () => run(input))
  }
  for (const [limit, expected, make] of chosen(commandsWithin(share))) {
    const input = make()
    yield await timed(limit, expected, () => run(input, true))
  }
}
