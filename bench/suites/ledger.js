// The commands that read the ledger, with 100,000 pins in it.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blockOf } from '../../test/support/dags.js'
import {
  carpin,
  formatRatio,
  interleave,
  measure,
  plainEnv,
  quick,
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

/** Each command, and what its output must hold for a ledger of that many pins. */
const commands = [
  [['ls'], (count) => seededPin(count - 1).cid],
  [['ls', '--state', 'failed'], (count) => seededPin(count - 1).cid],
  [['ls', '--name', 'no such name', '--json'], () => '[]'],
  [['status'], (count) => `${count.toLocaleString('en')} pins`],
  [['status', pin.cid, '--offline'], () => pin.name],
  [['status', pin.name, '--offline'], () => pin.cid],
  [['ls', '--all'], () => seededPin(0).cid],
]

async function homeOf(count) {
  const home = scratchFolder()
  writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers: { a: node, b: node }, gateways: [] }))
  await seedLedger(home, { count, providers: ['a', 'b'] })
  return { home, count }
}

const homes = [await homeOf(few), await homeOf(many)]
const rows = []
for (const [args, expected] of commands) {
  const runIn =
    ({ home, count }) =>
    async () => {
      const result = await measure(carpin(...args, '--home', home), { cwd: home, env: plainEnv })
      if (!result.stdout.includes(expected(count))) throw new Error(`carpin ${args.join(' ')} printed the wrong thing`)
      return result
    }
  // The first run of a command fills its code cache, and the first `status` counts the seeded rows.
  for (const home of homes) await runIn(home)()
  const { small, large } = await interleave(
    { small: runIn(homes[0]), large: runIn(homes[1]) },
    { rounds: quick ? 1 : 3 },
  )
  const shown = args.map((arg) => ({ [pin.cid]: 'CID', [pin.name]: 'NAME', 'no such name': 'TEXT' })[arg] ?? arg)
  rows.push([`\`${shown.join(' ')}\``, timeCell(small), timeAndMemoryCell(large)])
}

/** Small commands in the large home, beside Node doing nothing. */
async function startUp({ home, count }) {
  const local = join(home, 'local.yaml')
  writeFileSync(local, 'gateways: []\n')
  const file = join(scratchFolder(), 'note.txt')
  const run = (command, expected) => async () => {
    const result = await measure(command, { cwd: home, env: { ...plainEnv, CARPIN_HOME: home } })
    if (!result.stdout.includes(expected)) throw new Error(`${command.join(' ')} printed the wrong thing`)
    return result
  }
  const contenders = {
    '`node -e 0`': run([process.execPath, '-e', '0'], ''),
    '`ls --limit 20`': run(carpin('ls', '--limit', '20'), seededPin(count - 1).cid),
    '`status CID --offline`': run(carpin('status', pin.cid, '--offline'), pin.name),
    '`pin` of a new small file, locally'(round) {
      const content = Buffer.from(`note ${round}`)
      writeFileSync(file, content)
      return run(carpin('pin', file, '--config', local), String(blockOf(content).cid))()
    },
  }
  for (const warmUp of Object.values(contenders)) await warmUp(-1)
  const times = Object.entries(await interleave(contenders, { rounds: quick ? 3 : 15 }))
  const [[, floor]] = times
  const row = ([name, result]) => [name, timeCell(result), formatRatio(result.seconds / floor.seconds)]
  return table([['command', 'time', 'against Node'], ...times.map(row)])
}

const pins = (count) => `${count.toLocaleString('en')} pins`
report(
  'ledger',
  `## A large ledger

The ledger is SQLite, and its rows are written directly: each pin has two copies. \`ls --name\` finds nothing, so it reads every name.

${table([['command', pins(few), pins(many)], ...rows])}

Start-up, with a configuration file and ${pins(many)}:

${await startUp(homes[1])}`,
)
