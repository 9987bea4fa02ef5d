import { existsSync } from 'node:fs'
import type { DiffSide, Pinner } from '@carpin/core'
import { privatePathsOf, tryAddressOf } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, readConfig } from '../common/open.ts'
import {
  addPackingFlags,
  countSkipped,
  flagsFor,
  type PackingFlags,
  packOptionsFrom,
  pathFrom,
} from '../common/packing-flags.ts'
import { printList } from '../terminal/list.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface DiffFlags extends PackingFlags {
  offline?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<before>', 'a version such as site~1, a CID, a path below either, or a path on disk such as ./site')
    .argument('<after>', 'the same, for the other side')
    .option('--offline', 'read the store alone')
    .action((before: string, after: string, flags: DiffFlags) => runDiff([before, after], flags, terminal))
  addPackingFlags(command)
  addExamples(
    command,
    'carpin diff site~1 site',
    'carpin diff site ./site',
    'carpin diff bafy.../docs site/docs --json',
  )
}

/** A pin often has its folder's name, so a bare word means the folder only where no pin has it. */
async function sideFrom(pinner: Pinner, word: string, terminal: Terminal): Promise<DiffSide> {
  const path = pathFrom(word, terminal)
  const address = /^\.\.?([/\\]|$)/.test(word) ? undefined : await tryAddressOf(pinner, word)
  return address ?? (existsSync(path) || /^[./\\]/.test(word) ? { path } : word)
}

async function runDiff(words: [string, string], flags: DiffFlags, terminal: Terminal): Promise<void> {
  const config = await readConfig(terminal)
  const pinner = await openPinner(terminal, {}, config)
  const before = await sideFrom(pinner, words[0], terminal)
  const after = await sideFrom(pinner, words[1], terminal)
  const packing = packOptionsFrom(flags)
  const [packingFlag] = flagsFor(packing)
  if (packingFlag && typeof before === 'string' && typeof after === 'string') {
    throw usageError(
      `${packingFlag} is for packing files, and neither side is a path on disk`,
      'Write a folder as ./NAME.',
    )
  }
  const skipped = countSkipped(terminal)
  const changes = pinner.diff(before, after, {
    ...packing,
    offline: flags.offline,
    exclude: privatePathsOf(config),
    onSkip: skipped.onSkip,
    signal: terminal.signal,
    onProgress: terminal.onProgress,
  })
  const { shown } = await printList(terminal, changes, {
    limit: Infinity,
    header: ['CHANGE', 'PATH'],
    row: ({ change, path, isFolder }) => [change, `${path || '.'}${isFolder ? '/' : ''}`],
  })
  terminal.endProgress()
  skipped.report()
  if (shown === 0) terminal.note('No path differs.')
}
