import type { Publication } from '@carpin/core'
import type { Terminal } from '../terminal/terminal.ts'

const doneText = ({ address, publisher }: Publication): string => `Published at ${address} (${publisher}).`
const failureText = ({ publisher, error }: Publication): string => `cannot publish to ${publisher}: ${error}`
const hintText = ({ hint }: Publication): string => hint ?? 'Run the same command again.'

const byHandText = ({ address, publisher, record }: Publication): string =>
  `To move ${address} (${publisher}), set the ${record?.type} record of ${record?.name} to:`

function lapseText({ publisher, lapses = '' }: Publication): string {
  const when = `${lapses.slice(0, 16).replace('T', ' ')} UTC`
  return `the record of ${publisher} lapses at about ${when}. Publish again before then, or have "carpin serve" or "carpin worker" do it.`
}

/** Tells how each name fared, and fails the command if a publisher failed. */
export function reportPublications(publications: Publication[], terminal: Terminal): void {
  for (const publication of publications) {
    const { state, record, lapses } = publication
    if (state === 'failed') {
      terminal.failed = true
      terminal.report(`error: ${failureText(publication)}`, `  ${hintText(publication)}`)
    } else if (state === 'manual' && record) terminal.report(byHandText(publication), `  ${record.value}`)
    else terminal.note(doneText(publication))
    if (lapses) terminal.warn(lapseText(publication))
  }
}

/** The same, each on one line, for the Action. */
export function publicationRemarks(publications: Publication[]): Record<'notes' | 'warnings' | 'failures', string[]> {
  const inState = (wanted: Publication['state']): Publication[] => publications.filter(({ state }) => state === wanted)
  const byHand = inState('manual').map((each) => `${byHandText(each)} ${each.record?.value}`)
  return {
    notes: [...inState('published').map(doneText), ...byHand],
    warnings: [...byHand, ...publications.filter(({ lapses }) => lapses).map(lapseText)],
    failures: inState('failed').map((each) => `${failureText(each)}. ${hintText(each)}`),
  }
}
