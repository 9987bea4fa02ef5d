// A steady light load on an embedded server and on a fleet, while each process's memory and handles are sampled.
import { setTimeout as sleep } from 'node:timers/promises'
import { judgeFlatness } from './flatness.js'
import { createRandom } from './random.js'
import { createSite, startBackEnds, startProviders, stopProviders } from './site.js'
import { planUpload, readBack, sendUpload } from './uploads.js'

const stepMs = 500
/** The oldest pin beyond these is unpinned, and their content is several times the store's limit. */
const livePins = 100
const providerFaults = ['error', 'rate-limit', 'drop', 'drop-answer', 'stall']

async function load(site, { seed, endsAt }) {
  const random = createRandom(`${seed}:${site.mode}`)
  const names = site.providers.map(({ name }) => name)
  const [{ url }] = site.servers
  const counts = { uploads: 0, reads: 0, unpins: 0, faults: 0, failed: 0, wrong: 0 }
  const live = []

  for (let step = 0; Date.now() < endsAt; step++) {
    const paced = sleep(stepMs)
    if (step % 2 === 0) {
      const upload = planUpload(`${seed}:${site.mode}:${step}`, names)
      const { status, cid, id } = await sendUpload(url, upload)
      if (cid) live.push({ ...upload, cid, id })
      counts[status === 200 ? 'uploads' : 'failed']++
    } else if (live.length > 0) {
      const { outcome } = await readBack(url, random.pick(live), random)
      counts[outcome === 'right' ? 'reads' : outcome]++
    }
    if (live.length > livePins) {
      const reply = await fetch(`${url}/pins/${live.shift().id}`, { method: 'DELETE' }).catch(() => undefined)
      await reply?.arrayBuffer()
      counts[reply?.ok ? 'unpins' : 'failed']++
    }
    if (random.chance(0.02)) {
      const { double } = random.pick(site.providers)
      double.inject(random.pick(providerFaults), { on: random.pick(['upload', 'any']) })
      counts.faults++
    }
    for (const { double } of site.providers) double.requests.length = 0
    await paced
  }
  return counts
}

export async function soak({ seed, durationMs, modes, say }) {
  const providers = await startProviders()
  const backEnds = modes.includes('fleet') ? await startBackEnds() : undefined
  const shapes = { embedded: {}, fleet: { backEnds, workers: 1 } }
  // Left alone, V8 resizes its young generation at any hour, which moves some 25 MB and is no leak.
  const settings = { storeLimit: '6MB', nodeFlags: ['--min-semi-space-size=16', '--max-semi-space-size=16'] }
  const sites = await Promise.all(modes.map((mode) => createSite({ providers, settings, ...shapes[mode] })))
  await Promise.all(sites.map((site) => site.start()))
  const watched = sites.flatMap((site) =>
    site.members().map((member) => ({ name: `${site.mode} ${member.name}`, member, samples: [] })),
  )

  const startedAt = Date.now()
  const sampler = setInterval(() => {
    const alive = watched.filter(({ member }) => member.isUp)
    for (const { member, samples } of alive) samples.push(member.usage())
    const show = ({ name, samples }) => `${name} ${Math.round(samples.at(-1).rss / 1e6)} MB ${samples.at(-1).handles}`
    say(`${Math.round((Date.now() - startedAt) / 1000)} s: ${alive.map(show).join(', ')}`)
  }, durationMs / 360)
  const counts = await Promise.all(sites.map((site) => load(site, { seed, endsAt: startedAt + durationMs })))
  clearInterval(sampler)
  await Promise.all(sites.map((site) => site.stop()))
  await Promise.all([stopProviders(providers), backEnds?.postgres.stop(), backEnds?.minio.stop()])

  const processes = watched.map(({ name, samples }) => ({ name, ...judgeFlatness(samples) }))
  const operations = Object.fromEntries(modes.map((mode, index) => [mode, counts[index]]))
  const problems = watched.flatMap(({ member }) => member.crashes)
  for (const { name, rss, handles } of processes) {
    if (!rss.isFlat) problems.push(`The memory of ${name} grew: ${rss.quarters.join(', ')} bytes`)
    if (!handles.isFlat) problems.push(`The open handles of ${name} grew: ${handles.quarters.join(', ')}`)
  }
  for (const [mode, { uploads, reads, failed, wrong }] of Object.entries(operations)) {
    if (wrong > 0) problems.push(`${mode}: ${wrong} reads gave wrong bytes`)
    // A process that refuses its work would be flat too.
    if (failed * 50 >= uploads + reads) problems.push(`${mode}: ${failed} requests failed, which is 2% or more`)
  }
  return { seed, minutes: durationMs / 60_000, operations, processes, problems }
}
