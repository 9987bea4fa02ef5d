// carpin migrate beside a shell loop of `ipfs dag export | ipfs dag import`, between real Kubo nodes.
import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { addFolder, filesOf } from '../../test/migrate/kubo.js'
import { kuboBin } from '../../test/support/kubo.js'
import {
  interleave,
  measure,
  quick,
  ratioCell,
  report,
  scratchFolder,
  spread,
  table,
  timeAndMemoryCell,
  timeCell,
} from '../lib/index.js'
import { startDelayProxy } from '../lib/latency.js'
import { migrate, withKubo } from '../lib/migrating.js'

if (!kuboBin) {
  console.warn('SKIPPING the migrate suite: it needs Kubo')
  process.exit(0)
}
scratchFolder()

const loop = `for cid in $("$0" --api "$1" pin ls --type recursive --quiet); do
  "$0" --api "$1" dag export --progress=false "$cid" | "$0" --api "$2" dag import || exit 1
done`
const multiaddrOf = (url) => `/ip4/127.0.0.1/tcp/${new URL(url).port}`
const pinsOf = async (kubo) => Object.keys((await (await kubo.rpc('pin/ls', { type: 'recursive' })).json()).Keys ?? {})

/** The seconds of processor time that a node has used, on Linux. */
function busySeconds({ pid }) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15)
  return (Number(user) + Number(system)) / 100
}
const busyOf = (nodes) =>
  process.platform === 'linux' ? nodes.reduce((sum, node) => sum + busySeconds(node), 0) : Number.NaN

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
        const busyBefore = busyOf([source, target])
        const result = await run(ends[0].url, ends[1].url, target)
        const floor = (busyOf([source, target]) - busyBefore) / availableParallelism()
        if (latencyMs) for (const proxy of ends) proxy.stop()
        const pinned = new Set(await pinsOf(target))
        if (!expected.every((cid) => pinned.has(cid))) throw new Error(`${title}: not every pin arrived`)
        return { ...result, floor }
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
      { rounds: quick ? 1 : 3 },
    )
    const floors = shell.samples.map(({ floor }) => floor)
    return [title, timeAndMemoryCell(ours), timeCell(shell), ratioCell(shell, ours), spread(floors)]
  })
}

const folders = quick ? 2 : 5
const rows = [
  await race(`${folders} folders of 1,000 files, 100 MB each`, { count: folders, files: 1000, size: 100_000 }),
  await race('30 small pins, 50 ms to each node and back', { count: 30, files: 2, size: 2000, latencyMs: 50 }),
]

report(
  'migrate',
  `## Migrating

An account moves from one Kubo to an empty one on loopback, by \`carpin migrate --from\` or by a shell loop of
\`ipfs dag export | ipfs dag import\`. Only carpin waits for the disk. The floor is the processor time that the two nodes
alone use under the loop, spread over all cores.

${table([['account', '`carpin migrate`', 'shell loop', 'speed against the loop', 'floor'], ...rows])}`,
)
