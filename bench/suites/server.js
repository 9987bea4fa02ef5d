// The server: memory under one huge file, 200 uploads at once, and small requests beside Kubo.
import { spawn } from 'node:child_process'
import { createCipheriv } from 'node:crypto'
import { once } from 'node:events'
import { createReadStream, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { Pool } from 'undici'
import { deadGateway } from '../../test/support/cli.js'
import { blockOf } from '../../test/support/dags.js'
import { seededBytes } from '../../test/support/files.js'
import { kuboBin, startKubo } from '../../test/support/kubo.js'
import { connectionTo } from '../lib/connection.js'
import {
  carpin,
  clear,
  floor,
  formatMemory,
  formatRatio,
  formatSeconds,
  growFile,
  interleave,
  measure,
  median,
  quick,
  ratioCell,
  report,
  scratchFolder,
  spread,
  table,
  timeAndMemoryCell,
  timeCell,
} from '../lib/index.js'

const hugeSize = quick ? 200e6 : 2e9
const smallSize = 1000
const clients = 16
const rounds = quick ? 1 : 3
const roundSeconds = 1
const warmUpSeconds = quick ? 1 : 3

const boundary = '------------------------5e1f0c9a7b3d2846'
const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` }
const opening = Buffer.from(`--${boundary}\r\nContent-Disposition: form-data; name="filedata"; filename="file"\r\n\r\n`)
const closing = Buffer.from(`\r\n--${boundary}--\r\n`)
const formOf = (bytes) => Buffer.concat([opening, bytes, closing])
const cidOf = (bytes) => String(blockOf(bytes).cid)

function check(holds, what) {
  if (!holds) throw new Error(`The benchmark's check failed: ${what}`)
}

async function startServer(home = scratchFolder(), [program, ...args] = carpin('serve', '--json', '--port', '0')) {
  const env = { PATH: process.env.PATH, CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway }
  const child = spawn(program, args, { cwd: home, env, stdio: ['ignore', 'pipe', 'ignore'] })
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)
  const exited = once(child, 'exit')
  const [line] = await once(child.stdout, 'data')
  return {
    home,
    url: JSON.parse(line).url,
    peakBytes() {
      if (process.platform !== 'linux') return undefined
      return /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1] * 1024
    },
    async kill() {
      kill()
      await exited
    },
  }
}

async function send(pool, path, body) {
  const response = await pool.request({ path, ...(body ? { method: 'POST', headers, body } : { method: 'GET' }) })
  const bytes = Buffer.from(await response.body.arrayBuffer())
  if (response.statusCode !== 200) throw new Error(`${path} answered ${response.statusCode}: ${bytes}`)
  return bytes
}

async function timed(work) {
  const start = performance.now()
  const result = await work()
  return [(performance.now() - start) / 1000, result]
}

/** GMAC, which takes less from the server's cores than a hash would. */
async function checksumOf(chunks) {
  const mac = createCipheriv('aes-128-gcm', Buffer.alloc(16, 1), Buffer.alloc(12))
  for await (const chunk of chunks) mac.setAAD(chunk)
  mac.final()
  return mac.getAuthTag()
}

async function hugeFile() {
  const [file, copy] = [join(scratchFolder(), 'file'), join(scratchFolder(), 'copy')]
  growFile(file, Math.ceil(hugeSize / 2 ** 20))
  const content = () => createReadStream(file, { highWaterMark: 2 ** 20 })
  const checksum = await checksumOf(content())
  async function* form() {
    yield opening
    yield* content()
    yield closing
  }
  let server
  let pool
  let cid
  async function upload() {
    server = await startServer()
    pool = new Pool(server.url, { headersTimeout: 0 })
    const [seconds, reply] = await timed(() => send(pool, '/upload', Readable.from(form())))
    cid = JSON.parse(reply).cid
    return { seconds, peakBytes: server.peakBytes() }
  }
  async function get() {
    const [seconds, received] = await timed(async () =>
      checksumOf((await pool.request({ method: 'GET', path: `/get?cid=${cid}` })).body),
    )
    check(received.equals(checksum), 'the download equals the upload')
    const peakBytes = server.peakBytes()
    await pool.close()
    await server.kill()
    clear(server.home)
    return { seconds, peakBytes }
  }
  const copying =
    (...flags) =>
    () =>
      measure(floor(file, copy, ...flags)).finally(() => clear(copy))
  const results = await interleave(
    { upload, get, synced: copying('--sync'), unsynced: copying() },
    { rounds: quick ? 1 : 3 },
  )
  clear(file)
  const row = (route, own, least) => [
    `${route} of ${hugeSize / 1e9} GB`,
    timeAndMemoryCell(own),
    '',
    timeCell(least),
    `${ratioCell(own, least)} the floor's time`,
  ]
  return [row('`/upload`', results.upload, results.synced), row('`/get`', results.get, results.unsynced)]
}

async function manyUploads() {
  const files = Array.from({ length: 200 }, (_, index) => seededBytes(quick ? 200e3 : 1e6, index))
  const server = await startServer()
  const pool = new Pool(server.url)
  const [seconds, replies] = await timed(() => Promise.all(files.map((file) => send(pool, '/upload', formOf(file)))))
  const peak = server.peakBytes()
  await server.kill()
  await pool.destroy()

  const restarted = await startServer(server.home)
  let whole = 0
  for (const [index, reply] of replies.entries()) {
    const response = await fetch(`${restarted.url}/get?cid=${JSON.parse(reply).cid}`)
    if (files[index].equals(Buffer.from(await response.arrayBuffer()))) whole++
  }
  await restarted.kill()
  check(whole === files.length, `${files.length - whole} uploads were lost`)
  const work = `${files.length} uploads of ${files[0].length / 1e6} MB at once`
  return [work, `${formatSeconds(seconds)}, ${formatMemory(peak)}`, '', '', `${whole} read back after \`kill -9\``]
}

let serial = 0
/** A file that no server has seen. */
const newFile = () => Buffer.from(String(serial++).padEnd(smallSize, '.'))

/** For each kind of request, a function for each client, which sends one and checks its reply. */
async function clientsOf({ api, gateway, paths }) {
  const connections = (url) => Array.from({ length: clients }, () => connectionTo(url))
  async function post(send, path, file = newFile()) {
    const reply = await send(path, { type: headers['content-type'], body: formOf(file) })
    check(reply.includes(cidOf(file)), `${path} gives the file's CID`)
  }
  const writers = connections(api)
  const stored = Array.from({ length: 200 }, newFile).map((file) => ({ file, path: paths.get + cidOf(file) }))
  for (const { file } of stored) await post(writers[0], paths.upload, file)
  async function get(send) {
    const { file, path } = stored[serial++ % stored.length]
    check(file.equals(await send(path)), `${path} gives the file`)
  }
  return {
    cid: writers.map((send) => () => post(send, paths.cid)),
    upload: writers.map((send) => () => post(send, paths.upload)),
    get: connections(gateway).map((send) => () => get(send)),
  }
}

async function perSecond(requests, seconds) {
  const end = performance.now() + seconds * 1000
  let count = 0
  async function client(request) {
    for (; performance.now() < end; count++) await request()
  }
  const [elapsed] = await timed(() => Promise.all(requests.map(client)))
  return count / elapsed
}

async function smallRequests() {
  const bare = [process.execPath, fileURLToPath(new URL('../lib/bare-server.js', import.meta.url))]
  const servers = [await startServer(), await startServer(scratchFolder(), bare)]
  const paths = { cid: '/cid', upload: '/upload', get: '/get?cid=' }
  const contenders = servers.map(({ url }) => ({ api: url, gateway: url, paths }))
  const kubo =
    kuboBin &&
    (await startKubo({
      configure(config) {
        for (const mount of config.Datastore.Spec.mounts) if ('sync' in mount) mount.sync = false
      },
    }))
  if (kubo) {
    const add = '/api/v0/add?cid-version=1'
    const paths = { cid: `${add}&only-hash=true`, upload: add, get: '/ipfs/' }
    contenders.push({ api: kubo.url, gateway: kubo.gateway, paths })
  }
  const all = []
  for (const contender of contenders) all.push(await clientsOf(contender))

  const rows = []
  for (const kind of ['cid', 'get', 'upload']) {
    const samples = all.map(() => [])
    for (const each of all) await perSecond(each[kind], warmUpSeconds)
    for (let round = 0; round < rounds; round++) {
      for (const [index, each] of all.entries()) samples[index].push(await perSecond(each[kind], roundSeconds))
    }
    const [ours, floor, theirs] = samples
    const cell = (rates) => spread(rates, (rate) => Math.round(rate).toLocaleString('en'))
    const ratio = theirs ? `${formatRatio(median(ours) / median(theirs))} Kubo's rate` : ''
    rows.push([`small \`/${kind}\`, a second`, cell(ours), theirs ? cell(theirs) : '', cell(floor), ratio])
  }
  await Promise.all([...servers.map((server) => server.kill()), kubo?.stop()])
  return rows
}

scratchFolder()
const rows = [...(await hugeFile()), await manyUploads(), ...(await smallRequests())]
report(
  'server',
  `## Server

The client shares the machine. Small files are ${smallSize} bytes, from ${clients} clients in ${rounds} rounds of ${roundSeconds} s after a warm-up. Kubo answers with
\`add\` and its gateway, and the floor for those is a bare Fastify handler. carpin and the floor sync an upload, and Kubo does not.

${table([['work', 'carpin', 'Kubo', 'floor', 'which is'], ...rows])}`,
)
process.exit(0)
