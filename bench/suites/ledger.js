// The commands that read the ledger, with 100,000 pins in it.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blockOf } from '../../test/support/dags.js'
import {
  carpin,
  interleave,
  measure,
  plainEnv,
  quick,
  ratioCell,
  report,
  scratchFolder,
  table,
  timeAndMemoryCell,
  timeCell,
} from '../lib/index.js'
import { seededPin, seedLedger } from '../lib/ledger.js'

const [few, many] = [1000, quick ? 10_000 : 100_000]
const node = { type: 'kubo', url: 'http://127.0.0.1:9' }
const pin = seededPin(500)

/** Each command, and what its output must hold for a ledger of that many pins. A slow one has fewer rounds. */
const commands = [
  [['ls'], (count) => seededPin(count - 1).cid],
  [['ls', '--limit', '20'], (count) => seededPin(count - 1).cid],
  [['ls', '--state', 'failed'], (count) => seededPin(count - 1).cid],
  [['ls', '--name', 'no such name', '--json'], () => '[]'],
  [['status'], (count) => `${count.toLocaleString('en')} pins`],
  [['status', pin.cid, '--offline'], () => pin.name],
  [['status', pin.name, '--offline'], () => pin.cid],
  [['ls', '--all'], () => seededPin(0).cid, 3],
]

async function homeOf(count) {
  const home = scratchFolder()
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers: { a: node, b: node }, gateways: [] }))
  await seedLedger(home, { count, providers: ['a', 'b'] })
  return { home, count }
}

const [small, large] = [await homeOf(few), await homeOf(many)]
const file = join(scratchFolder(), 'note.txt')
const run =
  (command, { home }, expected) =>
  async () => {
    const result = await measure(command, { cwd: home, env: { ...plainEnv, CARPIN_HOME: home } })
    if (!result.stdout.includes(expected)) throw new Error(`${command.join(' ')} printed the wrong thing`)
    return result
  }

/** `runIn` gives a command's run in a home. Each is in turns with Node doing nothing. */
async function row(label, runIn, rounds = 15) {
  const contenders = { few: runIn(small), many: runIn(large), node: run([process.execPath, '-e', '0'], large, '') }
  // The first run of a command fills its code cache, and the first `status` counts the seeded rows.
  for (const warmUp of Object.values(contenders)) await warmUp(-1)
  const { few, many, node } = await interleave(contenders, { rounds: quick ? 1 : rounds })
  return [label, timeCell(few), timeAndMemoryCell(many), ratioCell(many, node)]
}

const rows = []
for (const [args, expected, rounds] of commands) {
  const shown = args.map((arg) => ({ [pin.cid]: 'CID', [pin.name]: 'NAME', 'no such name': 'TEXT' })[arg] ?? arg)
  rows.push(await row(`\`${shown.join(' ')}\``, (home) => run(carpin(...args), home, expected(home.count)), rounds))
}
const local = join(scratchFolder(), 'local.yaml')
writeFileSync(local, 'gateways: []\n')
rows.push(
  await row('`pin` of a new small file, locally', (home) => (round) => {
    const content = Buffer.from(`note ${round}`)
    writeFileSync(file, content)
    return run(carpin('pin', file, '--config', local), home, String(blockOf(content).cid))()
  }),
)

const pins = (count) => `${count.toLocaleString('en')} pins`
report(
  'ledger',
  `## Small commands

The home has a configuration file, and two copies of each pin in SQLite. \`ls --name\` finds nothing, so it reads every name.

${table([['command', pins(few), pins(many), 'against `node -e 0`'], ...rows])}`,
)
