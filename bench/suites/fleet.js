// Four workers against one, on PostgreSQL and MinIO, with a slow provider.
import { setTimeout as sleep } from 'node:timers/promises'
import { createPinner } from '../../dist/index.js'
import { createSite, startBackEnds, startProviders, stopProviders } from '../../test/chaos/site.js'
import { seededBytes } from '../../test/support/files.js'
import { formatRatio, formatSeconds, quick, report, scratchFolder, table } from '../lib/index.js'

const pins = quick ? 64 : 224
const size = 50_000
const latencyMs = 1000

scratchFolder()
const [providers, backEnds] = await Promise.all([startProviders(['pinion']), startBackEnds()])
const [{ double }] = providers
double.latencyMs = latencyMs

async function drain(workers) {
  const site = await createSite({ providers, backEnds, servers: 0, workers, settings: { retry: {} } })
  const pinner = await createPinner(site.options)
  const roots = new Set()
  for (let n = 0; n < pins; n++)
    roots.add((await pinner.pin(seededBytes(size, `${workers}:${n}`), { wait: false })).cid)

  double.requests.length = 0
  const starting = site.start()
  while (double.requests.length === 0) await sleep(5)
  const start = performance.now()
  while ((await pinner.count({ states: ['pinned'] })) < pins) {
    if (performance.now() - start > 600_000) throw new Error(`${workers} workers did not finish`)
    await sleep(100)
  }
  const seconds = (performance.now() - start) / 1000
  await Promise.all([starting.then(() => site.stop('SIGTERM')), pinner.close()])

  const held = (await double.roots()).filter((cid) => roots.has(cid))
  if (held.length !== pins || new Set(held).size !== pins) throw new Error('A pin is missing or was sent twice')
  return { workers, seconds }
}

const results = []
for (const workers of [1, 4]) results.push(await drain(workers))
await Promise.all([stopProviders(providers), backEnds.postgres.stop(), backEnds.minio.stop()])

const rows = results.map(({ workers, seconds }) => [
  workers,
  formatSeconds(seconds),
  (pins / seconds).toFixed(1),
  formatRatio(results[0].seconds / seconds),
])
report(
  'fleet',
  `## Workers

${pins} pins of ${size / 1000} kB wait in PostgreSQL and MinIO for the Pinion double, which takes ${latencyMs / 1000} s over each request. A worker sends 8 at
a time, so this shows how well work is shared out. Each pin must arrive exactly once.

${table([['workers', 'time', 'pins a second', 'against one'], ...rows])}`,
)
