// Verifying and storing a CAR from outside: `carpin pin --car` beside `ipfs dag import`.
import { execFileSync } from 'node:child_process'
import { readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { deadGateway } from '../../test/support/cli.js'
import { seededBytes, writeTree } from '../../test/support/files.js'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import {
  carpin,
  formatMemory,
  formatRatio,
  formatSeconds,
  interleave,
  makeSets,
  measure,
  quick,
  report,
  scratchFolder,
  table,
} from '../lib/index.js'

if (!kuboBin) process.exit(0)
const work = scratchFolder()
const rounds = quick ? 1 : 3

function quickSets() {
  const small = Array.from({ length: 2000 }, (_, n) => [`${n % 20}/${n}`, seededBytes(500, n)])
  return {
    'one file': writeTree({ file: seededBytes(2 ** 26) }),
    '2,000 files': writeTree(Object.fromEntries(small)),
  }
}

async function runCarpin(car, root) {
  const home = scratchFolder()
  const env = { PATH: process.env.PATH, CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway }
  const run = await measure(carpin('pin', '--car', car), { cwd: home, env })
  const stored = readdirSync(join(home, 'store')).find((name) => name.endsWith('.car'))
  if (!run.stdout.includes(root) || statSync(join(home, 'store', stored)).size !== statSync(car).size) {
    throw new Error(`carpin did not store ${root}`)
  }
  rmSync(home, { recursive: true })
  return run
}

async function runKubo(car, root) {
  const { repo, env } = await initKubo()
  const run = await measure([kuboBin, 'dag', 'import', car], { env })
  if (!run.stdout.includes(`${root}\tsuccess`)) throw new Error(`Kubo did not pin ${root}: ${run.stdout}`)
  rmSync(repo, { recursive: true })
  return run
}

/** The least that storing a CAR durably can cost: a copy that hashes nothing. */
async function runCopy(car) {
  const folder = scratchFolder()
  const script = `const [from, to] = process.argv.slice(1); fs.copyFileSync(from, to); fs.fdatasyncSync(fs.openSync(to, 'r+'))`
  const run = await measure([process.execPath, '-e', script, car, join(folder, 'copy')])
  rmSync(folder, { recursive: true })
  return run
}

const rows = []
for (const [name, path] of Object.entries(quick ? quickSets() : makeSets('big', 'nft', 'tiny'))) {
  const car = join(work, 'input.car')
  const [program, ...args] = carpin('pack', path, '-o', car)
  const root = execFileSync(program, args, { cwd: work, encoding: 'utf8', stdio: 'pipe' }).trim()
  const { ours, kubo, copy } = await interleave(
    { ours: () => runCarpin(car, root), kubo: () => runKubo(car, root), copy: () => runCopy(car) },
    { rounds },
  )
  const cells = ({ seconds, peakBytes }) => `${formatSeconds(seconds)}, ${formatMemory(peakBytes)}`
  rows.push([
    name,
    formatMemory(statSync(car).size),
    cells(ours),
    cells(kubo),
    formatSeconds(copy.seconds),
    formatRatio(kubo.seconds / ours.seconds),
  ])
  rmSync(car)
}

report(
  'verify',
  `## Verifying a CAR

Each program takes the same ordered CAR into an empty store, hashes every block and checks that the DAG is whole.
The figures are the time and peak memory of the whole process, as the median of ${rounds}. carpin waits for the disk
before it exits. Kubo runs with \`sync\` off in its block store, so it does not wait. The copy hashes nothing, and
shows what the disk alone costs.

${table([['set', 'CAR', '`carpin pin --car`', '`ipfs dag import`', 'copy and sync', 'speed against Kubo'], ...rows])}`,
)
