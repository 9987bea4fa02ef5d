import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { availableParallelism, cpus, totalmem, type } from 'node:os'
import { fileURLToPath } from 'node:url'

/** `--quick`: smaller inputs and fewer rounds, to see that a suite works. */
export const quick = process.argv.includes('--quick')
/** `--write`: put the results in docs/performance.md. */
export const writing = process.argv.includes('--write')

const page = fileURLToPath(new URL('../../docs/performance.md', import.meta.url))

export const formatSeconds = (seconds) =>
  seconds < 0.1 ? `${(seconds * 1000).toFixed(0)} ms` : `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`
export const formatMemory = (bytes) => (bytes ? `${Math.round(bytes / 1e6)} MB` : 'not measured')
export const formatRatio = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}x`

/** A Markdown table. The first row is its heading. */
export function table([heading, ...rows]) {
  return [heading, heading.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')
}

export function machine() {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`
  return `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), ${memory}, ${type()}, Node ${process.versions.node}`
}

/**
 * Prints a suite's section, with the machine. With `--write` it replaces that section of the page, which names its usual
 * machine once, at the top.
 */
export function report(suite, markdown) {
  const titled = markdown.trim().replace(/$/m, ` (\`${suite}${quick ? ' --quick' : ''}\`)`)
  const measured = `${titled}\n\nMeasured on ${machine()}.`
  console.log(`${measured}\n`)
  if (!writing) return
  const marker = `<!-- bench:${suite} -->`
  const text = existsSync(page) ? readFileSync(page, 'utf8') : '# Performance\n'
  const [introduction] = text.split('<!-- bench:')
  const section = introduction.includes(machine()) ? titled : measured
  const [before, , after = '\n'] = text.includes(marker) ? text.split(marker) : [`${text.trimEnd()}\n\n`]
  writeFileSync(page, `${before}${marker}\n\n${section}\n\n${marker}${after}`)
}
