// How quickly each stated limit refuses, under a memory cap.
import { canCap, tryLimits } from '../../test/chaos/limits.js'
import { formatMemory, formatSeconds, report, scratchFolder, table } from '../lib/index.js'

if (!canCap) {
  console.warn('SKIPPING the limits suite: it needs prlimit')
  process.exit(0)
}
scratchFolder()
const results = []
for await (const result of tryLimits()) {
  results.push(result)
  if (result.passed) continue
  console.error(`${result.limit} did not end as it should: ${result.refusal} ${result.message.slice(0, 500)}`)
  process.exitCode = 1
}

const rows = results.map(({ limit, passed, refusal, seconds, peakBytes }) => [
  limit,
  passed ? refusal : 'FAILED',
  formatSeconds(seconds),
  peakBytes ? formatMemory(peakBytes) : '',
])
report(
  'limits',
  `## Limits under 512 MB

Input past each limit goes to one server, which must stay healthy, or to a command. Each runs under the memory cap that
[reliability.md](reliability.md) describes. The time runs from the first byte sent, or the start of the command, to the
refusal, or to the end for input just within a limit. Limits are the defaults, but for the body's, which is lowered to 600 MB.

${table([['limit', 'outcome', 'time', "the server's peak memory so far"], ...rows])}`,
)
