import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { quick } from './report.js'

const hasGnuTime = spawnSync('/usr/bin/time', ['-f', '%M', 'true']).status === 0

/**
 * Runs `[program, ...arguments]` to its end, and throws unless it exits with 0. Gives `{ seconds, peakBytes, stdout }`
 * for the whole process; `peakBytes` (resident) needs GNU time. `options` go to `spawn`.
 */
export async function measure(command, options = {}) {
  const [program, ...args] = hasGnuTime ? ['/usr/bin/time', '-f', '\npeak-kib %M', ...command] : command
  const start = performance.now()
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options })
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] = (output[name] + text).slice(-1_000_000)
    })
  }
  const [code] = await once(child, 'close')
  const seconds = (performance.now() - start) / 1000
  if (code !== 0) throw new Error(`${command.join(' ')} exited with ${code}:\n${output.stderr}`)
  const peakKib = /peak-kib (\d+)\s*$/.exec(output.stderr)?.[1]
  return { seconds, peakBytes: peakKib && peakKib * 1024, stdout: output.stdout.trim() }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/**
 * Runs `{ name: async (round) => ({ seconds, peakBytes }) }` in turns, so that a slow spell of the machine hits all
 * alike. Gives `{ name: { seconds, peakBytes, samples } }`: the median time and the highest peak.
 */
export async function interleave(contenders, { rounds = quick ? 1 : 5 } = {}) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders)) samples[name].push(await run(round))
  }
  const summarise = (runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    peakBytes: Math.max(...runs.map(({ peakBytes }) => peakBytes ?? 0)) || undefined,
    samples: runs,
  })
  return Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, summarise(runs)]))
}
