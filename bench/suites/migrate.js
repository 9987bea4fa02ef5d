// carpin migrate beside a shell loop of `ipfs dag export | ipfs dag import`, between real Kubo nodes.
// Name parts to run only those: loopback, latency, memory.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { addFolder, filesOf } from '../../test/migrate/kubo.js'
import { seededBytes } from '../../test/support/files.js'
import { kuboBin, startKubo } from '../../test/support/kubo.js'
import {
  carpin,
  formatMemory,
  formatRatio,
  formatSeconds,
  interleave,
  measure,
  quick,
  report,
  scratchFolder,
  table,
} from '../lib/index.js'
import { startDelayProxy } from '../lib/latency.js'

if (!kuboBin) {
  console.warn('SKIPPING the migrate suite: it needs Kubo')
  process.exit(0)
}
scratchFolder()
const named = process.argv.filter((arg) => ['loopback', 'latency', 'memory'].includes(arg))
const isChosen = (part) => named.length === 0 || named.includes(part)

const loop = `for cid in $("$0" --api "$1" pin ls --type recursive --quiet); do
  "$0" --api "$1" dag export --progress=false "$cid" | "$0" --api "$2" dag import || exit 1
done`
const multiaddrOf = (url) => `/ip4/127.0.0.1/tcp/${new URL(url).port}`
const pinsOf = async (kubo) => Object.keys((await (await kubo.rpc('pin/ls', { type: 'recursive' })).json()).Keys ?? {})

async function withKubo(use) {
  const kubo = await startKubo()
  try {
    return await use(kubo)
  } finally {
    await kubo.stop()
    rmSync(kubo.repo, { recursive: true, force: true })
  }
}

async function migrate(providers, ...args) {
  const home = scratchFolder()
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers, gateways: [] }))
  const result = await measure(carpin('migrate', ...args, '--home', home), { cwd: home })
  rmSync(home, { recursive: true })
  return result
}

/** Each run has an empty target, which must end up with every pin of the source. */
async function race(title, { count, files, size, latencyMs }) {
  return withKubo(async (source) => {
    for (let n = 0; n < count; n++) await addFolder(source, filesOf(n, files, size))
    const expected = await pinsOf(source)
    const contender = (run) => () =>
      withKubo(async (target) => {
        const ends = await Promise.all(
          [source, target].map((kubo) => (latencyMs ? startDelayProxy(kubo.url, latencyMs) : kubo)),
        )
        const result = await run(ends[0].url, ends[1].url, target)
        if (latencyMs) for (const proxy of ends) proxy.stop()
        const pinned = new Set(await pinsOf(target))
        if (!expected.every((cid) => pinned.has(cid))) throw new Error(`${title}: not every pin arrived`)
        return result
      })
    const { ours, shell } = await interleave(
      {
        ours: contender((from, to) =>
          migrate({ old: { type: 'kubo', url: from }, new: { type: 'kubo', url: to } }, '--from', 'old'),
        ),
        shell: contender((from, to, { env }) =>
          measure(['sh', '-c', loop, kuboBin, multiaddrOf(from), multiaddrOf(to)], { env }),
        ),
      },
      { rounds: quick || latencyMs ? 1 : 3 },
    )
    return [
      title,
      formatSeconds(ours.seconds),
      formatSeconds(shell.seconds),
      formatRatio(shell.seconds / ours.seconds),
      formatMemory(ours.peakBytes),
    ]
  })
}

/** One folder from the disk to a node, and from that node to another. */
async function largeFolder(megabytes) {
  const parent = scratchFolder()
  mkdirSync(join(parent, 'large'))
  for (let n = 0; n < megabytes * 2; n++) writeFileSync(join(parent, 'large', `${n}.png`), seededBytes(500_000, n))
  return withKubo(async ({ url }) => {
    const node = { type: 'kubo', url }
    const up = await migrate({ node }, parent, '--profile', 'unixfs-v0-2015')
    rmSync(parent, { recursive: true })
    const across = await withKubo((target) =>
      migrate({ node, new: { type: 'kubo', url: target.url } }, '--from', 'node'),
    )
    const row = (title, { seconds, peakBytes }) => [title, formatSeconds(seconds), formatMemory(peakBytes)]
    return table([
      [`one folder of ${megabytes / 1000} GB in ${(megabytes * 2).toLocaleString('en')} files`, 'time', 'memory'],
      row('from the disk to Kubo', up),
      row('from Kubo to Kubo', across),
    ])
  })
}

const [folders, small] = quick ? [2, 30] : [5, 150]
const rows = []
if (isChosen('loopback')) {
  rows.push(
    await race(`${folders} folders of 1,000 files, 100 MB each, on loopback`, {
      count: folders,
      files: 1000,
      size: 100_000,
    }),
  )
  rows.push(await race(`${small / 3} small pins on loopback`, { count: small / 3, files: 2, size: 2000 }))
}
if (isChosen('latency')) {
  rows.push(
    await race(`${small} small pins, 50 ms to each node and back`, {
      count: small,
      files: 2,
      size: 2000,
      latencyMs: 50,
    }),
  )
}
const sections = [
  rows.length > 0 && table([['account', 'carpin migrate', 'shell loop', 'speed-up', "carpin's memory"], ...rows]),
  isChosen('memory') && (await largeFolder(quick ? 250 : 5000)),
]

report(
  'migrate',
  `## Migrating

A whole account from one real Kubo to an empty one, by \`carpin migrate --from\` with its defaults, and by a shell loop of \`ipfs dag export | ipfs dag import\`. The nodes share the machine, and do not sync their blocks to disk; carpin syncs its CARs and its ledger. Loopback times are medians of ${quick ? 1 : 3}; the others are single runs.

${sections.filter(Boolean).join('\n\n')}`,
)
