// Tries each limit on the built command, under a memory cap that the kernel enforces.
import { spawn, spawnSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { connect } from 'node:net'
import { join } from 'node:path'
import { buffer, text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { cliPath, deadGateway } from '../support/cli.js'
import { carOf } from '../support/dags.js'
import { seededBytes, temporaryFolder } from '../support/files.js'
import { featuresPast, featuresWithin } from './feature-cases.js'
import {
  carUpload,
  collectionEntries,
  commands,
  commandsWithin,
  deepestCar,
  deepestDag,
  densestBlocks,
  densestJson,
  heavyPin,
  largeFolder,
  largeReplies,
  largestJob,
  manyBlocks,
  mostParts,
  pinOf,
  remoteContent,
  requests,
  requestsWithin,
  slowCommands,
  slowLargeReplies,
  slowRequestsWithin,
  widestDag,
} from './limit-cases.js'
import { Member } from './member.js'
import { startSlowGateway } from './slow-gateway.js'

export const canCap = spawnSync('prlimit', ['--version']).status === 0

/** Node 24 sets 512 MiB aside for compiled code, and hardly touches it. Node 20 takes that as it needs it. */
function setAsideForCode() {
  const ranges = readFileSync('/proc/self/maps', 'latin1').matchAll(/^(\w+)-(\w+) rwx/gm)
  const sizes = Array.from(ranges, ([, start, end]) => Number.parseInt(end, 16) - Number.parseInt(start, 16))
  return sizes.some((size) => size > 2 ** 28) ? 2 ** 29 : 0
}

/** RLIMIT_DATA counts all private writable memory, touched or not, and unlike a cgroup it needs no privilege. */
export const capped = ['prlimit', `--data=${512e6 + (canCap ? setAsideForCode() : 0)}`]

const env = {
  PATH: process.env.PATH,
  CARPIN_GATEWAYS: deadGateway,
  // The heap that Node picks for itself in a container of that size, and the young generation of Node 20.
  NODE_OPTIONS: '--max-old-space-size=256 --max-semi-space-size=16',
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
async function stall(url, input) {
  const { method = 'POST', path, headers, body } = typeof input === 'string' ? { method: 'GET', path: input } : input
  const sending = request(url + path, { method, headers: { connection: 'keep-alive', ...headers }, agent: false })
  const [response] = await once(sending.on('error', () => {}).end(body?.[0]), 'response')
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
  if (meanwhile) statuses.push(await meanwhile().then(({ refusal, message }) => (refusal === 200 ? 200 : message)))
  const bodies = await Promise.all([downloads[0], downloads.at(-1)].map(buffer))
  for (const { sending, reply } of [uploads[0], uploads.at(-1)]) {
    sending.end('\r\n--b--\r\n')
    statuses.push((await reply).status)
  }
  for (const each of [...downloads, ...uploads.map(({ sending }) => sending)]) each.destroy()
  const isRight = bodies.every((body) => file.equals(body))
  return { refusal: 200, isRight, message: [...new Set(statuses)].join() }
}

/** Many ask at once and read nothing. Each is served or told to come back. */
async function stallAll(url, count, inputs) {
  const stalled = await Promise.all(Array.from({ length: count }, (_, n) => stall(url, inputs[n % inputs.length])))
  const statuses = [...new Set(stalled.map(({ statusCode }) => statusCode))].sort()
  return { stalled, refusal: statuses.at(-1), message: statuses.join() }
}

/** Once the rest have left, the first that was served gets its reply whole. `isWhole` says that an endless one is. */
async function stallReaders(url, count, inputs, isWhole = () => false) {
  const { stalled, ...outcome } = await stallAll(url, count, inputs)
  const served = stalled.find(({ statusCode }) => statusCode < 300)
  for (const response of stalled) if (response !== served) response.destroy()
  let length = 0
  for await (const chunk of served ?? []) {
    length += chunk.length
    if (isWhole(chunk)) break
  }
  return { ...outcome, isRight: length > 500_000 }
}

async function uploaded(url, [upload, paths]) {
  await send(url, upload)
  return paths
}

function served(gateway, [, make, below]) {
  const root = make()
  gateway.serve(root)
  return [`/get?cid=${root.cid}${below}`]
}

async function post(url, { path, headers, body: [body] }) {
  return (await fetch(url + path, { method: 'POST', headers, body })).json()
}

async function withJob(url, attempt) {
  const { id } = await post(url, largestJob())
  try {
    return await attempt(`/jobs/${id}`)
  } finally {
    const { jobs } = await (await fetch(`${url}/jobs`)).json()
    for (const job of jobs) await fetch(`${url}/jobs/${job.id}`, { method: 'DELETE' })
  }
}

/** Fills a collection, and gives a request that reads it and one that changes it. */
async function collectionOf(url, size) {
  const headers = { 'content-type': 'application/json' }
  const { id } = await post(url, { path: '/collections', headers, body: [JSON.stringify({ name: randomUUID() })] })
  const upload = (_, n) => post(url, { path: '/upload', body: [Buffer.from(`entry ${n}`)] })
  const pins = (await Promise.all(Array.from({ length: 200 }, upload))).map((pin) => pin.id)
  for (let first = 0; first < size; first += 1000) await post(url, collectionEntries(id, pins, first, 1000))
  return [`/collections/${id}`, collectionEntries(id, pins, 0, 1)]
}

/** While uploads and downloads are held open, a crowd asks for each of the heaviest things. */
async function mixHeaviest(url, gateway, count) {
  const inputs = [
    ...(await uploaded(url, largeReplies[0][1]())),
    ...(await uploaded(url, largeReplies[2][1]())),
    ...remoteContent.flatMap((content) => served(gateway, content)),
    ...(await collectionOf(url, 2000)),
    densestJson(),
  ]
  return withJob(url, (job) =>
    holdBoth(url, count, async () => {
      const { stalled, message } = await stallAll(url, 2 * count, [...inputs, job, `${job}/events`])
      for (const response of stalled) response.destroy()
      return { refusal: /^(20\d,)+503$/.test(message) ? 200 : 0, message }
    }),
  )
}

/** One client ends its headers just in time, and another never does. Node looks for the late ones every 30 s. */
async function delayHeaders(url) {
  const [timely, late] = [0, 1].map(() => connect(new URL(url).port, '127.0.0.1'))
  for (const socket of [timely, late]) socket.write('GET /health HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n')
  const replies = Promise.all([timely, late].map(text))
  await sleep(58_000)
  timely.write('\r\n')
  const statuses = (await replies).map((reply) => reply.split(' ')[1])
  return { refusal: statuses[1], isRight: true, message: statuses.join() }
}

async function sendAll(url, inputs) {
  const outcomes = await Promise.all(inputs.map((input) => send(url, input, true)))
  return outcomes.find(({ isRight }) => !isRight) ?? outcomes[0]
}

/** More folders at once than the memory could hold. Each that is refused must make room for the rest. */
async function raceFolders(url) {
  const folder = largeFolder()
  const outcomes = await Promise.all(Array.from({ length: 16 }, () => send(url, folder, true)))
  const statuses = outcomes.map(({ refusal }) => refusal).sort()
  return { refusal: 503, isRight: true, message: statuses.join() }
}

/** Pins DAGs that only the gateway has, all at once. Those that find no memory must get their turn. */
async function pinFromGateway(url, gateway, dags) {
  gateway.serveChains(dags.map(({ car }) => car))
  let pins = await Promise.all(dags.map(({ cid }) => post(url, pinOf(cid))))
  while (pins.some(({ status }) => status === 'queued' || status === 'pinning')) {
    await sleep(500)
    pins = await Promise.all(pins.map(async ({ requestid }) => (await fetch(`${url}/pins/${requestid}`)).json()))
  }
  gateway.serveChains([])
  const failed = pins.find(({ status }) => status !== 'pinned')
  return { refusal: 202, isRight: !failed, message: JSON.stringify(failed ?? 'pinned') }
}

/** With `dups`, the CAR is made by a walk, and is not the stored one. */
async function readByWalk(url, { cid, car }) {
  await send(url, carUpload(car))
  const response = await fetch(`${url}/ipfs/${cid}?format=car&car-dups=y`)
  const { byteLength } = await response.arrayBuffer()
  return { refusal: response.status, isRight: byteLength >= car.length, message: `${byteLength} bytes` }
}

/** Uploads a block and reads through it. Either may be refused, and the server must say why. */
async function tryDensest(url, block, path) {
  const upload = await send(url, carUpload(carOf([block.cid], [block])), true)
  const last = upload.isRight ? await send(url, { method: 'GET', path: `/ipfs/${block.cid}${path}` }) : upload
  return { ...last, isRight: last.refusal >= 400 }
}

/** Opens more connections than the memory could hold, each with nearly the longest headers. */
async function holdConnections(url, count) {
  const head = `GET /health HTTP/1.1\r\nHost: localhost\r\nFiller: ${'x'.repeat(16_000)}`
  const sockets = []
  let dropped = 0
  for (let n = 0; n < count; n++) {
    const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {})
    sockets.push(socket.on('close', () => dropped++).resume())
    await new Promise((resolve) => socket.write(head, resolve))
  }
  const message = `${count - dropped} kept`
  const isRight = dropped > 0 && count - dropped >= 2048
  await Promise.all(
    sockets.map((socket) => socket.closed || new Promise((closed) => socket.once('close', closed).end())),
  )
  return { refusal: 'closed', isRight, message }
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

/** Makes the input, and runs the commands that come before the one that is tried. Gives the folder. */
async function prepare({ file = [], sparse, before = [] }) {
  const home = temporaryFolder()
  writeFileSync(join(home, 'input'), Buffer.concat(file.map((chunk) => Buffer.from(chunk))), { mode: 0o600 })
  if (sparse) truncateSync(join(home, 'input'), sparse)
  const providers = Object.fromEntries(
    ['cold', 'second'].map((name) => [name, { type: 'directory', path: join(home, name) }]),
  )
  for (const { path } of Object.values(providers)) mkdirSync(path)
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers }))
  for (const args of before) {
    const { isRight, message } = await run(home, { args }, true)
    if (!isRight) throw new Error(`${args.join(' ')} failed: ${message}`)
  }
  return home
}

async function run(home, { args, stdin = [] }, isWithin) {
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
  return { refusal: `exit ${code ?? signal}`, isRight, message: message + output }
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
  const gateway = await startSlowGateway()
  const readers = quick ? 40 : 512
  const server = new Member({
    name: 'server',
    args,
    home,
    env: { ...env, CARPIN_GATEWAYS: gateway.url },
    logFile: join(home, 'log'),
    prefix: capped,
  })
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
      ...(quick ? largeReplies : [...largeReplies, ...slowLargeReplies]).map(([what, make]) => [
        `Stalled readers of ${what}`,
        /^200(,503)?$/,
        async () => stallReaders(server.url, readers, await uploaded(server.url, make())),
      ]),
      ...remoteContent.map((content) => [
        `Stalled readers of ${content[0]}, from the network`,
        /^200(,503)?$/,
        () => stallReaders(server.url, readers, served(gateway, content)),
      ]),
      [
        'Stalled readers of a job',
        /^200(,503)?$/,
        () => withJob(server.url, (job) => stallReaders(server.url, readers, [job, '/jobs'])),
      ],
      [
        "Stalled readers of a job's events",
        /^200(,503)?$/,
        () =>
          withJob(server.url, (job) =>
            stallReaders(server.url, readers, [`${job}/events`], (chunk) => chunk.includes('\n\n')),
          ),
      ],
      [
        'Stalled makers of jobs',
        /^202(,429)?(,503)?$/,
        () => withJob(server.url, () => stallReaders(server.url, readers, [largestJob()])),
      ],
      [
        'Stalled readers and changers of a collection',
        /^200(,503)?$/,
        async () => stallReaders(server.url, readers, await collectionOf(server.url, 10_000 * share)),
      ],
      ...densestBlocks.map(([what, make, path]) => [
        `The densest block of ${what}`,
        /no memory|not valid UnixFS/,
        () => tryDensest(server.url, make(), path),
      ]),
      ['15,000 connections', /kept/, () => holdConnections(server.url, 15_000 * share)],
      ['600 JSON bodies of 1 MB at a time', /no memory/, () => holdBodies(server.url)],
      ['512 uploads at a time', /512/, () => crowd(server.url)],
    ]
    const partsInCrowd = () => holdBoth(server.url, 500, () => send(server.url, mostParts()))
    const slowCrowds = [
      ['60 s for headers', /^200,408$/, () => delayHeaders(server.url)],
      ['16 folders of 25,000 parts at once', /^(200,){4,}(503,?)+$/, () => raceFolders(server.url)],
      ['The heaviest kinds at once', /^200$/, () => mixHeaviest(server.url, gateway, 256)],
      ['Within: 4 of the deepest CARs at once', /^/, () => sendAll(server.url, [1, 2, 3, 4].map(deepestCar))],
      ['Within: 100,000 parts in a crowd', /^200$/, partsInCrowd],
      ...[
        ['deepest', deepestDag],
        ['widest', widestDag],
      ].flatMap(([which, make]) => [
        [
          `Within: 4 of the ${which} DAGs, pinned by CID at once`,
          /pinned/,
          () => pinFromGateway(server.url, gateway, [5, 6, 7, 8].map(make)),
        ],
        [`Within: the CAR of the ${which} DAG`, /bytes/, () => readByWalk(server.url, make(9))],
      ]),
      ['Within: a CAR of 1,000,000 blocks', /^/, () => send(server.url, manyBlocks(1_000_000), true)],
      [
        'A CAR of 4,000,000 blocks',
        /no memory/,
        () => send(server.url, manyBlocks(4_000_000)).then((reply) => ({ ...reply, isRight: reply.refusal === 503 })),
      ],
      // By now the system has not got back much of what the server freed.
      ['100,000 parts in a crowd, after all of those', /^200(,[^}]*no memory[^}]*})?$/, partsInCrowd],
    ]
    for (const [limit, expected, attempt] of chosen(quick ? crowds : [...slowCrowds, ...crowds])) {
      yield await onServer(limit, expected, attempt)
    }
  } finally {
    await server.stop()
    gateway.stop()
  }
  for (const [cases, isWithin] of [
    [quick ? commands : [...commands, ...slowCommands, ...featuresPast], false],
    [[...commandsWithin(share), ...(quick ? [] : featuresWithin)], true],
  ]) {
    for (const [limit, expected, make] of chosen(cases)) {
      const input = await make()
      const home = await prepare(input)
      yield await timed(limit, expected, () => run(home, input, isWithin))
      rmSync(home, { recursive: true })
    }
  }
}
