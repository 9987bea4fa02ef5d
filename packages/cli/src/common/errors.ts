import { CarpinError, type ErrorCode } from '@carpin/core'
import { toCarpinError } from '@carpin/core/internal'
import { CommanderError } from 'commander'
import type { Terminal } from '../terminal/terminal.ts'

const usageCodes: ErrorCode[] = ['invalid_argument', 'invalid_config']

export function usageError(message: string, hint?: string): CarpinError {
  return new CarpinError('invalid_argument', message, { hint })
}

/** What those who know `ipfs` or another pinning tool type first. */
const hintsForVerbs = new Map([
  ['add', 'Did you mean "carpin pin PATH"? It adds a file or folder, and pins it at your providers.'],
  ['upload', 'Did you mean "carpin pin PATH"? It uploads a file or folder to your providers.'],
  ['cat', 'Did you mean "carpin get CID"? It writes a file to stdout.'],
  ['init', 'There is nothing to initialize. Start with "carpin provider add NAME", and then "carpin pin PATH".'],
])

function fromCommander({ message }: CommanderError): CarpinError {
  const [, reason = message, suggestion] = /^error: (.*?)(?:\n\((Did you mean .*)\))?$/s.exec(message) ?? []
  const hint = hintsForVerbs.get(/^unknown command '(.*)'$/.exec(reason)?.[1] ?? '') ?? suggestion
  // In a mistyped --token=VALUE, the value is a secret.
  return usageError(reason.replace(/^(unknown option '[^=]*)=.*/s, "$1'"), hint ?? 'Add --help to see the usage.')
}

/** The one place that turns an error into words and an exit code. */
export function reportError(thrown: unknown, terminal: Terminal): number {
  if (terminal.wasCutShort) return terminal.failed ? 1 : 0
  // Commander has printed the help, because no command was given.
  if (thrown instanceof CommanderError && thrown.code === 'commander.help') return 2

  const { code, message, hint } = thrown instanceof CommanderError ? fromCommander(thrown) : toCarpinError(thrown)
  // After a result, a second document would leave stdout unreadable.
  if (terminal.json && !terminal.wroteResult)
    terminal.printJson({ error: { code, message, hint: hint && terminal.withOwnFlags(hint) } })
  const [first, ...more] = message.split('\n')
  terminal.report(`error: ${first}`, ...more.map((line) => `  ${line}`))
  if (hint) terminal.report(...hint.split('\n').map((line) => `  ${line}`))
  else if (code === 'aborted' && terminal.signal.aborted) terminal.report('  Run the same command to finish.')
  if (terminal.env.CARPIN_DEBUG && thrown instanceof Error) terminal.report(...String(thrown.stack).split('\n'))
  else if (code === 'internal') terminal.report('  This is a fault in carpin. CARPIN_DEBUG=1 shows where it happened.')
  return usageCodes.includes(code) ? 2 : 1
}
