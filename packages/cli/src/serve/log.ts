import type { LogEntry } from '@carpin/server'
import type { Terminal } from '../terminal/terminal.ts'
import { safeText } from '../terminal/text.ts'

const flushInterval = 50
/** Past this, stderr's reader has fallen behind, and the log gives way to the server's memory. */
const maxBacklog = 4_000_000

/** Writes entries to stderr as JSON lines, many in one write. */
export function logTo(terminal: Terminal): (entry: LogEntry) => void {
  const { stderr } = terminal
  let pending = ''
  let dropped = 0

  function flush(): void {
    if (pending) stderr.write(pending)
    pending = ''
  }
  terminal.defer(flush)

  return (entry) => {
    if (stderr.writableLength > maxBacklog) return void dropped++
    if (!pending) setTimeout(flush, flushInterval).unref()
    pending += `${safeText(JSON.stringify(dropped > 0 ? { ...entry, dropped } : entry))}\n`
    dropped = 0
    if (entry.level !== 'info' || entry.message !== 'request') flush()
  }
}
