import type { Publication } from '@carpin/core'
import type { Terminal } from '../terminal/terminal.ts'

/** Tells how each name fared, and fails the command if a publisher failed. */
export function reportPublications(publications: Publication[], terminal: Terminal): void {
  for (const { publisher, address, state, record, lapses, error, hint } of publications) {
    if (state === 'failed') {
      terminal.failed = true
      terminal.report(`error: cannot publish to ${publisher}: ${error}`, `  ${hint ?? 'Run the same command again.'}`)
    } else if (state === 'manual' && record) {
      terminal.report(
        `To move ${address} (${publisher}), set the ${record.type} record of ${record.name} to:`,
        `  ${record.value}`,
      )
    } else terminal.note(`Published at ${address} (${publisher}).`)
    if (lapses) {
      const when = `${lapses.slice(0, 16).replace('T', ' ')} UTC`
      terminal.warn(
        `the record of ${publisher} lapses at about ${when}. Publish again before then, or have "carpin serve" or "carpin worker" do it.`,
      )
    }
  }
}
