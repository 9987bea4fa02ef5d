import { computeCid } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { addPackingFlags, inputFrom, type PackingFlags, preparePacking } from '../common/packing-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'

export function define(command: Command, terminal: Terminal): void {
  addPackingFlags(command.argument('<path>', 'a file, a folder, or - for stdin')).action(
    (path: string, flags: PackingFlags) => runCid(path, flags, terminal),
  )
  addExamples(command, 'carpin cid ./site', 'carpin cid ./site --profile unixfs-v0-2015', 'tar c logs | carpin cid -')
}

async function runCid(path: string, flags: PackingFlags, terminal: Terminal): Promise<void> {
  const input = inputFrom(path, terminal, flags)
  const { options, skipped } = await preparePacking(flags, terminal)
  const cid = String(await computeCid(input, options))
  terminal.endProgress()
  skipped.report()
  terminal.result({ cid, skipped: skipped.counts }, cid)
}
