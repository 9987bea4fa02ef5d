// How links read on a terminal, in a migration and in an audit.
import type { LinkSummary } from '@carpin/core'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

const hostsShown = 10

export function linkSummaryLine({ ok, dead, unchecked }: LinkSummary): string {
  return ok + dead + unchecked === 0
    ? 'Links: none was found.'
    : `Links: ${ok} ok, ${dead} dead, ${unchecked} unchecked.`
}

export function warnOfHosts({ hosts }: LinkSummary, terminal: Terminal): void {
  for (const { host, links, file } of hosts.toSorted((a, b) => b.links - a.links).slice(0, hostsShown)) {
    const subject = plural(links, 'link names', 'links name')
    terminal.warn(`${subject} the host ${host}, as in ${file}. Such a link ends with that host, whoever pins its CID.`)
  }
  if (hosts.length > hostsShown) terminal.warn('Links name more hosts. "carpin audit --links --report FILE" lists all.')
}
