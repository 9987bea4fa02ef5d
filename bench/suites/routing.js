// Reading with no gateway alive: how soon the content comes through a router, and how soon a hopeless read ends.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { buffer, text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { startGateway } from '../../test/doubles/gateways.js'
import { bitswapPeer, httpPeer, startRouter } from '../../test/doubles/router.js'
import { deadGateway } from '../../test/support/cli.js'
import { seededBytes } from '../../test/support/files.js'
import { kuboBin, startKubo } from '../../test/support/kubo.js'
import { carpin, plainEnv, quick, report, scratchFolder, spread, table } from '../lib/index.js'

if (!kuboBin) process.exit(0)
scratchFolder()
const rounds = quick ? 1 : 3
const kubo = await startKubo()
const content = seededBytes(5_000_000)
const body = new FormData()
body.append('file', new Blob([content]))
const { Hash: cid } = await (await kubo.rpc('add', { 'cid-version': 1 }, { body })).json()

const servers = [kubo]
async function urlOf(starting) {
  const server = await starting
  servers.push(server)
  return server.url
}
const gateway = (behaviour, options) => urlOf(startGateway(behaviour, { upstream: kubo.gateway, ...options }))
const threeOf = (behaviour, options) => Promise.all([1, 2, 3].map(() => gateway(behaviour, options)))
const routerNaming = (...records) => urlOf(startRouter({ [cid]: records }))

/** From a new home, so that nothing is known of any source. */
async function run(command, gateways, routers) {
  const home = scratchFolder()
  const env = { ...plainEnv, CARPIN_HOME: home, CARPIN_GATEWAYS: gateways.join(), CARPIN_ROUTERS: routers.join() }
  const [program, ...args] = carpin(command, cid)
  const start = performance.now()
  const elapsed = () => (performance.now() - start) / 1000
  const child = spawn(program, args, { cwd: home, env, stdio: ['ignore', 'pipe', 'pipe'] })
  const firstByte = once(child.stdout, 'readable').then(elapsed)
  const [stdout, stderr, [code]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')])
  return { code, stdout, stderr, seconds: elapsed(), firstByte: await firstByte }
}

const slowlyDown = { afterMs: 20_000 }
const [sunset, down, page] = [await gateway('sunset'), await gateway('origin-down', slowlyDown), await gateway('html')]
const deadGateways = [
  await threeOf('sunset'),
  await threeOf('redirect', { to: sunset }),
  await threeOf('redirect', { to: page }),
  await threeOf('origin-down', slowlyDown),
  await threeOf('redirect', { to: await gateway('origin-down', { ...slowlyDown, status: 526 }) }),
]

const [silent, liar] = [await gateway('hang'), await gateway('flip-bit')]
const router = await routerNaming(...[silent, liar, kubo.gateway].map(httpPeer))
const [firstBytes, pins] = [[], []]
for (const gateways of deadGateways) {
  for (let round = 0; round < rounds; round++) {
    const got = await run('get', gateways, [router])
    if (got.code !== 0 || !got.stdout.equals(content)) throw new Error(`get did not give the file:\n${got.stderr}`)
    const pinned = await run('pin', gateways, [router])
    if (pinned.code !== 0 || !pinned.stdout.includes(cid)) throw new Error(`pin failed:\n${pinned.stderr}`)
    firstBytes.push(got.firstByte)
    pins.push(pinned.seconds)
  }
}

const deadRouters = [await routerNaming(...[deadGateway, silent, down].map(httpPeer)), down]
const hopeless = [
  ...deadGateways.map((gateways) => [gateways, deadRouters]),
  [[sunset, down, await gateway('redirect', { to: page })], [await routerNaming()]],
  [[sunset], [await routerNaming(bitswapPeer)]],
]
// These mostly wait, so they run side by side. They start apart, so as not to compete for the processor.
const failed = await Promise.all(
  hopeless.map(async ([gateways, routers], index) => {
    const runs = await Promise.all(
      ['get', 'pin'].map((command, turn) =>
        sleep((2 * index + turn) * 2500).then(() => run(command, gateways, routers)),
      ),
    )
    for (const { code, stderr } of runs) {
      if (code !== 1 || !/--gateway|lastResort/.test(stderr)) throw new Error(`No advice in:\n${stderr}`)
    }
    return runs.map(({ seconds }) => seconds)
  }),
)
await Promise.all(servers.map((server) => server.stop()))

report(
  'routing',
  `## Reading with no gateway alive

A new home reads 5 MB, with gateways that are dead in ${deadGateways.length} ways. The router names a provider that hangs, one that lies,
and then Kubo.

${table([
  ['work', 'time'],
  ['The first byte of `get`', spread(firstBytes)],
  ['All of `pin CID`', spread(pins)],
  ['Either, to fail with advice when no provider answers', spread(failed.flat())],
])}`,
)
