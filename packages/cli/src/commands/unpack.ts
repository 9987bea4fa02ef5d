import { unpack } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import {
  addExtractFlags,
  carsFrom,
  type ExtractFlags,
  extractOptionsFrom,
  reportExtracted,
} from '../common/extracting.ts'
import { pathFrom } from '../common/packing-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface UnpackFlags extends ExtractFlags {
  output: string
  partial?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<car...>', 'CARv1 or CARv2 files, which are read as one, or - for stdin')
    .requiredOption('-o, --output <path>', 'the file or folder that its root becomes')
    .option('--partial', 'save the files that are whole, and name those that are not')
  addExtractFlags(command).action((cars: string[], flags: UnpackFlags) => runUnpack(cars, flags, terminal))
  addExamples(command, 'carpin unpack site.car -o ./site', 'ipfs dag export bafy... | carpin unpack - -o ./site')
}

async function runUnpack(cars: string[], flags: UnpackFlags, terminal: Terminal): Promise<void> {
  if (flags.output === '-') throw usageError('unpack cannot write to stdout', 'Give -o a path.')
  const output = pathFrom(flags.output, terminal)
  const options = {
    ...extractOptionsFrom(flags, terminal),
    output,
    partial: flags.partial,
    onNotice: terminal.onNotice,
  }
  const roots = await unpack(carsFrom(cars, terminal), options)
  for (const root of roots) {
    reportExtracted(root, terminal)
    for (const path of root.missing ?? []) {
      terminal.failed = true
      terminal.report(`missing: ${path ? `${root.cid}/${path}` : root.cid}`)
    }
  }
  terminal.result(
    { cid: roots[0]?.cid, output, roots },
    roots.map(({ cid }) => cid),
  )
}
