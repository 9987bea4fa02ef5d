import { addAbortSignal } from 'node:stream'
import { unpack } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { addExtractFlags, type ExtractFlags, extractOptionsFrom, reportExtracted } from '../common/extracting.ts'
import { pathFrom } from '../common/packing-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface UnpackFlags extends ExtractFlags {
  output: string
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<car>', 'a CARv1 or CARv2 file, or - for stdin')
    .requiredOption('-o, --output <path>', 'the file or folder that its root becomes')
  addExtractFlags(command).action((car: string, flags: UnpackFlags) => runUnpack(car, flags, terminal))
  addExamples(command, 'carpin unpack site.car -o ./site', 'ipfs dag export bafy... | carpin unpack - -o ./site')
}

async function runUnpack(car: string, flags: UnpackFlags, terminal: Terminal): Promise<void> {
  if (flags.output === '-') throw usageError('unpack cannot write to stdout', 'Give -o a path.')
  if (car === '-' && terminal.stdin.isTTY) throw usageError('stdin is a terminal', 'Pipe a CAR in, or name a file.')
  const output = pathFrom(flags.output, terminal)
  const source = car === '-' ? addAbortSignal(terminal.signal, terminal.stdin) : pathFrom(car, terminal)
  const roots = await unpack(source, { ...extractOptionsFrom(flags, terminal), output })
  for (const root of roots) reportExtracted(root, terminal)
  terminal.result(
    { cid: roots[0]?.cid, output, roots },
    roots.map(({ cid }) => cid),
  )
}
