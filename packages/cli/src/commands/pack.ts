import { createReadStream } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pack } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { addPackingFlags, inputFrom, type PackingFlags, pathFrom, preparePacking } from '../common/packing-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface PackFlags extends PackingFlags {
  output: string
  sync?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<path>', 'a file, a folder, or - for stdin')
    .requiredOption('-o, --output <file>', 'the CAR to write, or - for stdout')
    .option('--sync', 'wait until the CAR is on the disk, as before deleting the input')
  addPackingFlags(command).action((path: string, flags: PackFlags) => runPack(path, flags, terminal))
  addExamples(command, 'carpin pack ./site -o site.car', "carpin pack ./app --ignore '*.log' -o - | ipfs dag import")
}

async function runPack(path: string, flags: PackFlags, terminal: Terminal): Promise<void> {
  const input = inputFrom(path, terminal, flags)
  const toStdout = flags.output === '-'
  const output = toStdout ? await temporaryOutput(terminal) : pathFrom(flags.output, terminal)
  const { options, skipped } = await preparePacking(flags, terminal)
  const { root, size, blocks } = await pack(input, { ...options, output, sync: flags.sync })
  terminal.endProgress()
  skipped.report()
  if (toStdout) {
    for await (const chunk of createReadStream(output, { highWaterMark: 1024 * 1024 })) await terminal.write(chunk)
    terminal.note(String(root))
    return
  }
  if (terminal.stderr.isTTY) terminal.note(`Wrote ${flags.output}: ${formatSize(size)} in ${plural(blocks, 'block')}.`)
  terminal.result({ cid: root, root, size, blocks, output, skipped: skipped.counts }, String(root))
}

/** A CAR starts with its root, which is known only at the end, so one for stdout is written to a file first. */
async function temporaryOutput(terminal: Terminal): Promise<string> {
  if (terminal.json) throw usageError('--json and "-o -" both need stdout', 'Give -o a file.')
  if (terminal.stdout.isTTY) throw usageError('A CAR is not for a terminal', 'Pipe it somewhere, or give -o a file.')
  const folder = await mkdtemp(join(tmpdir(), '.carpin-'))
  terminal.defer(() => rm(folder, { recursive: true, force: true }))
  return join(folder, 'out.car')
}
