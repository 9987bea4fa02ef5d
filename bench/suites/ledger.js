// The commands that read the ledger, with 100,000 pins in it.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  carpin,
  formatMemory,
  formatRatio,
  formatSeconds,
  interleave,
  measure,
  plainEnv,
  quick,
  report,
  scratchFolder,
  table,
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
  // The first run of a command fills its code cache.
  await runIn(homes[0])()
  const { small, large } = await interleave({ small: runIn(homes[0]), large: runIn(homes[1]) })
  const shown = args.map((arg) => ({ [pin.cid]: 'CID', [pin.name]: 'NAME', 'no such name': 'TEXT' })[arg] ?? arg)
  rows.push([
    `\`${shown.join(' ')}\``,
    formatSeconds(small.seconds),
    formatSeconds(large.seconds),
    formatMemory(large.peakBytes),
  ])
}

/** Small commands in the large home, beside Node doing nothing. */
async function startUp({ home }) {
  const local = join(home, 'local.yaml')
  writeFileSync(local, 'gateways: []\n')
  const file = join(scratchFolder(), 'note.txt')
  const run = (command) => () => measure(command, { cwd: home, env: { ...plainEnv, CARPIN_HOME: home } })
  const contenders = {
    '`node -e 0`': run([process.execPath, '-e', '0']),
    '`ls --limit 20`': run(carpin('ls', '--limit', '20')),
    '`status CID --offline`': run(carpin('status', pin.cid, '--offline')),
    '`pin` of a new small file, locally'(round) {
      writeFileSync(file, `note ${round}`)
      return run(carpin('pin', file, '--config', local))()
    },
  }
  for (const warmUp of Object.values(contenders)) await warmUp(-1)
  const times = Object.entries(await interleave(contenders, { rounds: quick ? 3 : 15 }))
  const [[, floor]] = times
  const row = ([name, { seconds }]) => [name, formatSeconds(seconds), formatRatio(seconds / floor.seconds)]
  return table([['command', 'time', 'against Node'], ...times.map(row)])
}

const pins = (count) => `${count.toLocaleString('en')} pins`
report(
  'ledger',
  `## A large ledger

The whole command, start-up included, on SQLite. Each pin has two copies. The rows are written directly, not by pinning. \`ls --name\` finds nothing, so it reads every name.

${table([['command', pins(few), pins(many), `memory at ${pins(many)}`], ...rows])}

Start-up, with a configuration file and ${pins(many)}:

${await startUp(homes[1])}`,
)
