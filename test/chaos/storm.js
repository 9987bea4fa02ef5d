// One run: uploads through faults, then calm, then the checks.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { temporaryFolder } from '../support/files.js'
import { checkCopies, checkDuplicates, checkStorage } from './checks.js'
import { Clients } from './clients.js'
import { limitedDisk, mountDisk } from './disk.js'
import { planFaults } from './faults.js'
import { createRandom } from './random.js'
import { createSite, startBackEnds, startProviders, stopProviders } from './site.js'
import { readBack } from './uploads.js'

/** How long nothing may change before the run counts as stuck. */
const patienceMs = 150_000

/** Asks what is still outstanding until nothing is, or until that stops changing. */
async function untilNone(outstanding) {
  for (let [last, since] = []; ; await sleep(1000)) {
    const now = await outstanding()
    if (now.length !== last) [last, since] = [now.length, Date.now()]
    if (now.length === 0 || Date.now() - since > patienceMs) return now
  }
}

/** Spreads the faults evenly among the uploads, so that each strikes while requests are under way. */
async function uploadThroughFaults({ clients, history }, plan, uploads, say) {
  const spacing = uploads / Math.max(1, plan.length)
  const busy = new Map()
  const running = []
  let [begun, ended, ceiling] = [0, 0, spacing]
  const load = clients.run({
    count: 6,
    mayGo: () => clients.acknowledged.length < ceiling,
    isDone: () => ended === plan.length && clients.acknowledged.length >= uploads,
  })
  for (const { name, needs, strike, effect } of plan) {
    const waits = needs.map((thing) => busy.get(thing)).filter((fault) => fault?.isOver === false)
    await Promise.all(waits)
    // Clients that were held back meanwhile must get going again first.
    const at = Math.max((begun++ + 0.3) * spacing, clients.acknowledged.length + 1)
    ceiling = Math.max(at, begun * spacing) + spacing / 4
    for (const since = Date.now(); clients.acknowledged.length < at; await sleep(5)) {
      if (Date.now() - since > patienceMs) throw new Error(`Uploads have stopped: ${JSON.stringify(clients.replies)}`)
    }
    say(`${new Date().toISOString()} ${clients.acknowledged.length} acknowledged; fault ${begun}: ${name}`)
    const from = Date.now()
    const striking = strike().then(() => history.push({ effect, from, to: Date.now() }))
    const fault = Object.assign(striking, { isOver: false })
    for (const thing of needs) busy.set(thing, fault)
    running.push(fault.then(() => Object.assign(fault, { isOver: true }) && ended++))
  }
  ceiling = Number.POSITIVE_INFINITY
  await Promise.all([...running, load])
}

/** Waits for the background work. A provider that named another root is not asked again until the operator says so. */
async function calmDown(operator, { acknowledged }, listPins) {
  const isMismatch = ({ state, errorCode }) => state === 'failed' && errorCode === 'root_mismatch'
  // The proof before an eviction may have found a dropped pin gone. That copy waits for the audit's repair.
  const wasDropped = (cid, { state, provider }) =>
    state === 'lost' && acknowledged.some((upload) => upload.cid === cid && upload.droppedBy === provider)
  const underway = async () =>
    (await listPins()).flatMap(({ cid, copies }) =>
      copies.filter((copy) => copy.state !== 'pinned' && !isMismatch(copy) && !wasDropped(cid, copy)),
    )
  await untilNone(underway)
  const mismatched = (await listPins()).filter(({ copies }) => copies.some(isMismatch))
  for (const { id } of mismatched) await operator.retry(id, { wait: false })
  const stuck = await untilNone(underway)
  return { retried: mismatched.length, stuck }
}

/**
 * Only an audit can know of a pin that was dropped, or made twice, after it was confirmed. Everything else is checked
 * before the audit, so that its repairs can hide nothing.
 */
async function checkAroundAudit(site, { acknowledged }, listPins) {
  const dropped = acknowledged.filter(({ droppedBy }) => droppedBy)
  const isExcused = (problem) =>
    dropped.some(({ cid, droppedBy }) => new RegExp(`^(lost|false claim): ${cid} .* at ${droppedBy}$`).test(problem))
  const before = await checkCopies(site, acknowledged, await listPins())
  const { code, stdout, stderr } = await site.carpin('audit', '--repair', '--quiet')
  const shortfalls = stdout.match(/^.*SHORT.*(\n .*)*/gm) ?? []
  return [
    ...before.filter((problem) => !isExcused(problem)),
    ...(code === 0 ? [] : [`audit --repair exited with ${code}: ${shortfalls.join('\n')} ${stderr}`]),
    ...(await checkCopies(site, acknowledged, await listPins())).map((problem) => `after the audit: ${problem}`),
  ]
}

async function readSome(site, clients, random) {
  const problems = []
  for (const upload of random.shuffled(clients.acknowledged).slice(0, 50)) {
    const { outcome, error } = await readBack(random.pick(site.servers).url, upload, random)
    if (outcome !== 'right') problems.push(`unreadable: ${upload.cid}: ${error ?? 'wrong bytes'}`)
  }
  return problems
}

export async function storm({ mode, seed, uploads, faults, say }) {
  const startedAt = Date.now()
  const disk = mountDisk('1g') ?? limitedDisk()
  const homes = disk?.folder ?? temporaryFolder()
  const minioHome = mode === 'fleet' ? join(homes, 'minio') : undefined
  if (minioHome) mkdirSync(minioHome)
  const [providers, backEnds] = await Promise.all([startProviders(), minioHome && startBackEnds({ minioHome })])
  const shape = backEnds ? { servers: 2, workers: 2 } : { servers: 1, workers: 1 }
  // Small enough that most content is evicted while the faults go on.
  const settings = { storeLimit: uploads * 30_000 }
  const site = await createSite({ providers, backEnds, homes, settings, ...shape })
  await site.start()

  const random = createRandom(`${seed}:faults`)
  const clients = new Clients(site, seed)
  const plan = planFaults(faults, { site, random, disk, clients })
  await uploadThroughFaults({ clients, history: site.history }, plan, uploads, (line) => say(`${mode}: ${line}`))
  for (const { double } of providers) double.clearFaults()

  say(`${mode}: waiting for the background work`)
  const operator = await (await import('../../dist/index.js')).createPinner(site.options)
  const listPins = async () => {
    const pins = []
    for await (const pin of operator.list()) pins.push(pin)
    return pins
  }
  const { retried, stuck } = await calmDown(operator, clients, listPins)
  say(`${mode}: checking`)
  const problems = [
    ...stuck.map((copy) => `stuck: ${JSON.stringify(copy)}`),
    ...(await checkAroundAudit(site, clients, listPins)),
    ...(await readSome(site, clients, random)),
    // Checked while the processes still run, since a clean exit would sweep up after them.
    ...(await untilNone(async () => checkStorage(site, await listPins()))),
    ...clients.problems,
    ...site.members().flatMap(({ crashes }) => crashes),
  ]
  const { problems: twice, ...duplicates } = await checkDuplicates(site)
  problems.push(...twice)
  const { unknown } = await operator.gc({ dryRun: true })
  if (unknown > 0) problems.push(`temporary file: the store has ${unknown} CARs that the ledger does not list`)
  const pins = await listPins()
  await operator.close()
  if ((await site.stop('SIGTERM')).some((code) => code !== 0)) problems.push('A process did not stop cleanly')
  await Promise.all([stopProviders(providers), backEnds?.postgres.stop(), backEnds?.minio.stop()])
  disk?.unmount()

  const struck = {}
  for (const { name } of plan) struck[name] = (struck[name] ?? 0) + 1
  return {
    mode,
    seed,
    seconds: Math.round((Date.now() - startedAt) / 1000),
    fullDisk: disk?.kind ?? 'not available',
    acknowledged: clients.acknowledged.length,
    copiesChecked: clients.acknowledged.reduce((sum, { to }) => sum + to.length, 0),
    evicted: pins.filter(({ stored }) => !stored).length,
    faults: plan.length,
    struck,
    replies: clients.replies,
    retriedByOperator: retried,
    ...duplicates,
    problems,
  }
}
