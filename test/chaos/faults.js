// Each fault is `{ name, needs, strike() }`. No two that need the same thing run at once, and each heals what it broke.
// An `effect` is what it can do to an upload: another process takes it over, or its answer gets no record in the ledger.
import { setTimeout as sleep } from 'node:timers/promises'
import { unfinishedUploads } from './checks.js'
import { planLargeUpload } from './uploads.js'

/** Longer than a lease, so that the others take the process for dead. */
const longStallMs = 36_000

async function restart(member) {
  await member.stop()
  await member.start()
}

function stall(name, member, ms) {
  async function strike() {
    member.isUp = false
    member.signal('SIGSTOP')
    await sleep(ms)
    member.signal('SIGCONT')
    member.isUp = true
  }
  return { name, needs: [member], strike, effect: ms < longStallMs ? undefined : 'takeover' }
}

const kill = (name, member) => ({ name, needs: [member], strike: () => restart(member), effect: 'no record' })

function providerFaults({ site, random, clients }) {
  const spoil = (name, kind, options, names) => () => {
    const { double } = random.pick(site.providers.filter((provider) => names?.includes(provider.name) ?? true))
    return { name, needs: [], strike: () => double.inject(kind, options).reached }
  }
  /** By then carpin has sent it again. */
  async function storeLate({ double }) {
    const fault = double.inject('late')
    await fault.reached
    await sleep(5000)
    fault.release()
  }
  async function dropPin({ name, double }) {
    for (;;) {
      const held = new Set(await double.roots())
      const upload = clients.acknowledged.findLast(({ cid, droppedBy }) => held.has(cid) && !droppedBy)
      if (upload) return double.forget(Object.assign(upload, { droppedBy: name }).cid)
      await sleep(200)
    }
  }
  return [
    spoil('provider returns 429', 'rate-limit', { on: 'any', times: 6, retryAfter: 1 }),
    spoil('provider returns 500', 'error', { on: 'any', times: 12 }),
    spoil('provider times out', 'stall', { on: 'any', times: 2 }),
    spoil('provider stores, then times out', 'no-answer'),
    spoil('provider stores, then hangs up', 'drop-answer', { times: 2 }),
    spoil('provider cuts an upload', 'drop', { times: 2, afterBytes: 300 }),
    spoil('provider says yes and stores nothing', 'lose', {}, ['pinata']),
    spoil('provider names another root', 'wrong-root'),
    () => {
      const provider = random.pick(site.providers.filter(({ name }) => name !== 'kubo'))
      return { name: 'provider hangs up, then stores late', needs: [], strike: () => storeLate(provider) }
    },
    () => {
      const provider = random.pick(site.providers)
      return { name: 'provider drops a pin', needs: [], strike: () => dropPin(provider) }
    },
  ]
}

function fleetFaults({ site, random, clients }) {
  const { postgres, minio } = site
  const outage = (stop, start, ms) => async () => {
    await stop()
    await sleep(ms)
    await start()
  }
  /** Strikes while a CAR is going to the bucket in parts. */
  const inMultipart = (name, server, needs, strike) => ({
    name,
    needs: [server, ...needs],
    async strike() {
      const before = unfinishedUploads(site)
      let isOver = false
      const sending = clients.deliver(planLargeUpload(`${name}:${clients.acknowledged.length}`, site), server)
      sending.then(() => (isOver = true))
      while (!isOver && unfinishedUploads(site).every((path) => before.includes(path))) await sleep(2)
      await strike()
    },
  })
  // A process that starts needs its ledger.
  return [
    () => ({
      name: 'PostgreSQL crashes',
      needs: site.members(),
      effect: 'no record',
      strike: outage(postgres.crash, postgres.start, random.between(200, 2000)),
    }),
    () => ({ name: 'S3 is killed', needs: [minio], strike: outage(minio.stop, minio.start, random.between(0, 2000)) }),
    () => {
      const strike = outage(minio.stop, minio.start, 0)
      return inMultipart('S3 is killed in a multipart upload', random.pick(site.servers), [minio], strike)
    },
    () => {
      const server = random.pick(site.servers)
      const fault = inMultipart('server is killed in a multipart upload', server, [], () => restart(server))
      return { ...fault, effect: 'no record' }
    },
  ]
}

function fillDisk({ site, disk, random }) {
  const ms = random.between(1000, 2500)
  async function strike() {
    disk.fill(site.members())
    await sleep(ms)
    disk.clear(site.members())
  }
  return { name: 'disk fills', needs: [...site.members(), site.minio ?? disk], strike, effect: 'no record' }
}

/** Goes through every kind, in a shuffled order, before it repeats one. One fault in fifty is a long stall. */
export function planFaults(count, scene) {
  const { site, random, disk } = scene
  const onProcess = (role, members) => [
    () => kill(`${role} is killed`, random.pick(members)),
    () => kill(`${role} is killed`, random.pick(members)),
    () => stall(`${role} stalls`, random.pick(members), random.between(500, 3000)),
  ]
  const kinds = [
    ...onProcess('server', site.servers),
    ...onProcess('worker', site.workers),
    ...providerFaults(scene),
    ...(disk ? [() => fillDisk(scene)] : []),
    ...(site.mode === 'fleet' ? fleetFaults(scene) : []),
  ]
  let round = []
  return Array.from({ length: count }, (_, index) => {
    if (index % 100 === 25) return stall('worker stalls past its lease', random.pick(site.workers), longStallMs)
    if (index % 100 === 75) return stall('server stalls past its lease', random.pick(site.servers), longStallMs)
    if (round.length === 0) round = random.shuffled(kinds)
    return round.pop()()
  })
}
