// Verifying and storing a CAR from outside: `carpin pin --car` beside `ipfs dag import`.
import { execFileSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { deadGateway } from '../../test/support/cli.js'
import { seededBytes, writeTree } from '../../test/support/files.js'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import {
  carpin,
  clear,
  floor,
  interleave,
  makeSets,
  measure,
  quick,
  ratioCell,
  report,
  scratchFolder,
  table,
  timeAndMemoryCell,
  timeCell,
} from '../lib/index.js'

if (!kuboBin) process.exit(0)
const work = scratchFolder()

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
  clear(home)
  return run
}

async function runKubo(car, root) {
  const { repo, env } = await initKubo()
  const run = await measure([kuboBin, 'dag', 'import', car], { env })
  if (!run.stdout.includes(`${root}\tsuccess`)) throw new Error(`Kubo did not pin ${root}: ${run.stdout}`)
  clear(repo)
  return run
}

async function runFloor(car) {
  const copy = join(work, 'copy')
  return measure(floor(car, copy, '--sync')).finally(() => clear(copy))
}

const rows = []
for (const [name, path] of Object.entries(quick ? quickSets() : makeSets('big', 'nft'))) {
  const car = join(work, 'input.car')
  const [program, ...args] = carpin('pack', path, '-o', car)
  const root = execFileSync(program, args, { cwd: work, encoding: 'utf8', stdio: 'pipe' }).trim()
  clear()
  const { ours, kubo, least } = await interleave({
    ours: () => runCarpin(car, root),
    kubo: () => runKubo(car, root),
    least: () => runFloor(car),
  })
  rows.push([`\`${name}\``, timeAndMemoryCell(ours), timeAndMemoryCell(kubo), ratioCell(kubo, ours), timeCell(least)])
  clear(car)
}

report(
  'verify',
  `## Verifying a CAR

Each takes a CAR into an empty store, hashing every block. carpin and the floor then wait for the disk, and Kubo does not.

${table([['set', '`carpin pin --car`', '`ipfs dag import`', 'speed against Kubo', 'floor'], ...rows])}`,
)
