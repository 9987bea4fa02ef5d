// npm run chaos -- [--mode embedded|fleet] [--uploads N] [--faults N] [--seed S] [--soak 60m] [--keep]
// Progress goes to stderr, and one JSON report for each run to stdout. docs/reliability.md has the method.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'

function refuse(message) {
  console.error(message)
  process.exit(2)
}

const text = (fallback) => ({ type: 'string', default: fallback })
const { values } = parseArgs({
  options: {
    mode: text(),
    uploads: text('1000'),
    faults: text('100'),
    seed: text('1'),
    soak: text(),
    keep: { type: 'boolean' },
  },
})
const { seed, keep } = values
const [uploads, faults] = [Number(values.uploads), Number(values.faults)]
const modes = ['embedded', 'fleet'].filter((mode) => mode === (values.mode ?? mode))
const [, amount, unit] = /^(\d+)([smh])$/.exec(values.soak) ?? []
if (modes.length === 0) refuse('--mode is embedded or fleet')
if (![uploads - 1, faults].every((n) => Number.isInteger(n) && n >= 0)) refuse('--uploads and --faults take a count')
if (values.soak && !unit) refuse('--soak takes a time such as 90s, 60m or 2h')

const folder = mkdtempSync(join(process.env.CARPIN_TEST_TMP ?? tmpdir(), 'carpin-chaos-'))
process.env.CARPIN_TEST_TMP = folder
process.setMaxListeners(100)
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1))
const say = (line) => console.error(line)

async function* reports() {
  if (values.soak) {
    const { soak } = await import('./soak.js')
    return yield await soak({ seed, modes, say, durationMs: amount * { s: 1000, m: 60_000, h: 3_600_000 }[unit] })
  }
  const { storm } = await import('./storm.js')
  for (const mode of modes) yield await storm({ mode, seed, uploads, faults, say })
}

say(`Logs and data are in ${folder}`)
let failed = false
for await (const report of reports()) {
  console.log(JSON.stringify(report))
  for (const problem of report.problems) say(`PROBLEM: ${problem}`)
  failed ||= report.problems.length > 0
}
if (!failed && !keep) rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
say(failed ? `FAILED. Logs and data are kept in ${folder}` : 'Passed')
process.exit(failed ? 1 : 0)
