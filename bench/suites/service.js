// The pinning service: listing among 100,000 pins, and what a token adds to a request.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Pool } from 'undici'
import { deadGateway } from '../../test/support/cli.js'
import { carpin, formatSeconds, measure, quick, report, scratchFolder, slowestOf, spread, table } from '../lib/index.js'
import { seededPin, seedLedger } from '../lib/ledger.js'

const pinCount = quick ? 10_000 : 100_000
const rounds = quick ? 3 : 15
const requestsPerRound = quick ? 200 : 2000
const providers = ['one', 'two', 'three']

const formatMs = (ms) => `${ms.toFixed(ms < 10 ? 2 : 0)} ms`
const envOf = (home) => ({ PATH: process.env.PATH, CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway })

async function createToken(home, ...args) {
  return JSON.parse(
    (await measure(carpin('token', 'create', '--json', ...args), { cwd: home, env: envOf(home) })).stdout,
  )
}

async function serve(home) {
  const [program, ...args] = carpin('serve', '--json', '--port', '0')
  const child = spawn(program, args, { cwd: home, env: envOf(home), stdio: ['ignore', 'pipe', 'ignore'] })
  process.once('exit', () => child.kill('SIGKILL'))
  const pool = new Pool(JSON.parse((await once(child.stdout, 'data'))[0]).url)
  return {
    async send(token, path, { body, method = body ? 'POST' : 'GET' } = {}) {
      const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token.secret}` }) }
      const reply = await pool.request({ path, method, headers, body: body && JSON.stringify(body) })
      const text = await reply.body.text()
      if (reply.statusCode >= 300) throw new Error(`${path} answered ${reply.statusCode}: ${text}`)
      return text && JSON.parse(text)
    },
    async stop() {
      await pool.close()
      child.kill('SIGKILL')
    },
  }
}

async function timeEach(count, work, before) {
  const times = []
  for (let round = 0; round < count; round++) {
    await before?.()
    const start = performance.now()
    await work(round)
    times.push(performance.now() - start)
  }
  return times
}

async function dashboard(server, admin) {
  const grids = [
    ['The dashboard: the newest pins', '', (count) => count > 1],
    ['The dashboard: a search', `?search=n-${pinCount / 2}`, (count) => count === 1],
    ['The dashboard: failed pins', '?state=failed', (count) => count === 0],
  ]
  const rows = []
  for (const [label, query, isRight] of grids) {
    const time = await timeEach(rounds, async () => {
      const { pins } = await server.send(admin, `/dashboard/pins${query}`)
      if (!isRight(pins.length)) throw new Error(`${label}: got ${pins.length} pins`)
    })
    rows.push([label, time])
  }
  return rows
}

/** Each is asked for after ten new pins, so that it has something to count. */
async function totals(server, big, admin, addPin) {
  const copies = pinCount * providers.length
  const sum = (list, of) => list.reduce((total, each) => total + of(each), 0)
  const asked = [
    ['`/usage`', big, '/usage', (usage) => sum(usage.providers, (held) => held.copies) === copies],
    ['The dashboard: counts', admin, '/dashboard/overview', ({ pins }) => pins.pinned === pinCount],
    ['The dashboard: size', admin, '/dashboard/size', ({ bytes }) => bytes > pinCount * 1000],
    [
      'The dashboard: health',
      admin,
      '/dashboard/health',
      (health) => sum(health.providers, ({ proved }) => proved.copies) === copies,
    ],
  ]
  const addTen = async () => {
    for (let n = 0; n < 10; n++) await addPin()
  }
  const rows = []
  for (const [label, token, path, isRight] of asked) {
    const read = async () => {
      if (!isRight(await server.send(token, path))) throw new Error(`${path} counted wrongly`)
    }
    rows.push([label, await timeEach(rounds, read, addTen)])
  }
  return rows
}

async function listing() {
  const home = scratchFolder()
  // Copies count only at providers that are configured.
  const configured = providers.map((name) => [name, { type: 'kubo', url: deadGateway }])
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers: Object.fromEntries(configured) }))
  const [big, small] = [await createToken(home, 'big', '--quota', '1TB'), await createToken(home, 'small')]
  const admin = await createToken(home, 'admin', '--scopes', 'admin')
  const metaOf = (index) => ({ app: `app-${index % 100}` })
  const firstTime = await seedLedger(home, {
    count: pinCount,
    providers,
    failEvery: Infinity,
    token: big,
    metaOf,
    audited: true,
  })
  const firstCount = await measure(carpin('status'), { cwd: home, env: envOf(home) })
  const server = await serve(home)
  const middle = pinCount / 2
  const lists = [
    ['The newest 10', big, {}, pinCount],
    ['The newest 1,000', big, { limit: 1000 }, pinCount],
    ['A page from the middle', big, { before: new Date(firstTime + middle).toISOString() }, middle],
    ['By CID', big, { cid: seededPin(middle).cid }, 1],
    ['By exact name', big, { name: seededPin(middle).name }, 1],
    ['By part of a name, ignoring case', big, { name: `N-${middle}`, match: 'ipartial' }, 1],
    ['By `meta`', big, { meta: '{"app":"app-7"}' }, pinCount / 100],
    ['Those still in progress', big, { status: 'queued,pinning' }, 0],
    ["Another token's, which has none", small, {}, 0],
  ]
  const pages = []
  for (const [label, token, query, expected] of lists) {
    const times = await timeEach(rounds, async () => {
      const { count } = await server.send(token, `/pins?${new URLSearchParams(query)}`)
      if (count !== expected) throw new Error(`${label}: counted ${count}, not ${expected}`)
    })
    pages.push([label, times])
  }
  let added = 0
  const addPin = () => server.send(big, '/pins', { body: { cid: seededPin(pinCount + added++).cid } })
  const rows = [
    ['`GET /pins`: the newest 10', spread(pages[0][1], formatMs)],
    slowestOf(`The slowest of ${pages.length} kinds of \`GET /pins\``, pages, formatMs),
    slowestOf("The slowest of the dashboard's lists", await dashboard(server, admin), formatMs),
    ['`POST /pins`, within a quota', spread(await timeEach(rounds, addPin), formatMs)],
    slowestOf("The slowest of `/usage` and the dashboard's totals", await totals(server, big, admin, addPin), formatMs),
    ['The one count after an upgrade or a restore', formatSeconds(firstCount.seconds)],
  ]
  await server.stop()
  return rows
}

async function authentication() {
  const [openHome, home] = [scratchFolder(), scratchFolder()]
  const [plain, limited] = [await createToken(home, 'plain'), await createToken(home, 'limited', '--rate', '1000000/s')]
  const [open, closed] = [await serve(openHome), await serve(home)]
  const callers = [
    ['`/whoami`, where no token exists', open, undefined],
    ['`/whoami`, with a token', closed, plain],
    ['`/whoami`, with a rate limit', closed, limited],
  ]
  const rows = []
  for (const [label, server, token] of callers) {
    rows.push([label, await timeEach(requestsPerRound, () => server.send(token, '/whoami'))])
  }
  await Promise.all([open.stop(), closed.stop()])
  return slowestOf('`/whoami`, with or without a token and a rate limit', rows, formatMs)
}

report(
  'service',
  `## The pinning service

One token has ${pinCount.toLocaleString('en')} pins with ${providers.length} audited copies each, in SQLite. Ten new pins come before each total.

${table([['request', 'time'], ...(await listing()), await authentication()])}`,
)
