import { type BlockSource, type MatchResult, match, type Pinner, parseCid } from '@carpin/core'
import { privatePathsOf } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { flagsFor, globOptions, pathFrom, threadsOption } from '../common/packing-flags.ts'
import { routerOption, type SourceFlags, sourcesFrom, urlsArgument } from '../common/source-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface MatchFlags extends SourceFlags {
  ignore?: string[]
  include?: string[]
  offline?: boolean
  threads?: number
}

const differencesShown = 200

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<path>', 'the file or folder')
    .argument('<cid>', 'the CID that it is thought to have had')
    .option('--gateway <url>', 'if nothing matches, read the DAG through this gateway (repeatable)', urlsArgument)
    .addOption(routerOption())
    .option('--offline', 'if nothing matches, look for the DAG only in the store')
    .addOption(threadsOption())
    .action((path: string, cid: string, flags: MatchFlags) => runMatch(path, cid, flags, terminal))
  for (const option of globOptions()) command.addOption(option)
  addExamples(command, 'carpin match ./collection QmSC7xtjsmpffBw8dQxvixqz4BjwWJk1BcHP4mEUdu7Qv6')
}

async function runMatch(path: string, cidText: string, flags: MatchFlags, terminal: Terminal): Promise<void> {
  if (path === '-') throw usageError('Standard input cannot be matched', 'Save it to a file first.')
  const cid = parseCid(cidText.replace(/^(ipfs:\/\/|\/ipfs\/)|\/$/g, ''))
  const config = await readConfig(terminal)
  // The home is opened only if the DAG is needed.
  let pinner: Promise<Pinner> | undefined
  const source: BlockSource = {
    async getBlock(block, options) {
      pinner ??= openPinner(terminal, sourcesFrom(flags), config)
      return (await pinner).getBlock(block, { ...options, offline: flags.offline })
    },
  }
  const { signal, onProgress } = terminal
  const options = {
    ignore: flags.ignore,
    include: flags.include,
    threads: flags.threads,
    exclude: privatePathsOf(config),
  }
  const result = await match(pathFrom(path, terminal), cid, { ...options, source, signal, onProgress })
  terminal.endProgress()
  if (!result.matched) return reportMismatch(result, `${path} does not give ${cid}`, terminal)

  const found = flagsFor(result.settings)
  const command = ['carpin', 'pin', path.startsWith('-') ? `./${path}` : path, ...found].map(quoted).join(' ')
  if (!result.cid.equals(cid)) terminal.note(`This gives ${result.cid}, which is the same DAG written as a CIDv0.`)
  terminal.result({ matched: true, flags: found, cid: result.cid, settings: result.settings, command }, command)
}

function reportMismatch(result: MatchResult & { matched: false }, verdict: string, terminal: Terminal): void {
  const { differences, notes } = result
  const inferred = result.inferred && flagsFor(result.inferred)
  const tried = result.tried.map(flagsFor)
  const lines = [`No match: ${verdict}${tried.length > 0 ? ` in any of ${plural(tried.length, 'way')}` : ''}.`]
  if (inferred) lines.push(`The DAG's blocks show these settings: ${inferred.map(quoted).join(' ')}`)
  if (differences) {
    lines.push(...differences.slice(0, differencesShown).map(({ kind, path }) => `${kind.padEnd(9)}  ${path || '.'}`))
    if (differences.length > differencesShown) lines.push(`... --json lists all ${differences.length} differences.`)
  } else if (tried.length > 0) {
    lines.push('Tried, leaving out settings that make no difference to this input:', ...summarise(tried))
  }
  lines.push(...notes.flatMap((note) => note.replaceAll('\n', '\n  ').split('\n')))
  terminal.failed = true
  terminal.result({ matched: false, flags: [], tried, inferred, differences, notes }, lines)
}

/** One line for each flag, with the values that it was given. */
function summarise(tried: string[][]): string[] {
  const values = new Map<string, Set<string>>()
  for (const words of tried) {
    for (const [index, word] of words.entries()) {
      if (!word.startsWith('--')) continue
      const next = words[index + 1]
      const seen = values.get(word) ?? new Set()
      values.set(word, next === undefined || next.startsWith('--') ? seen : seen.add(next))
    }
  }
  return [...values].map(([flag, seen]) => `  ${flag} ${[...seen].join(', ')}`.trimEnd())
}

/** One word for this system's shell. */
function quoted(word: string): string {
  if (/^[\w./:+-]+$/.test(word)) return word
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`
}
