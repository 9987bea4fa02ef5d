import { type InspectedEntry, type InspectedRoot, type Inspection, inspect, type Listed } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Command } from 'commander'
import { countArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { carsFrom } from '../common/extracting.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface InspectFlags {
  blocks?: boolean
  limit?: number
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<car...>', 'CARv1 or CARv2 files, which are read as one, or - for stdin')
    .option('--blocks', 'list the blocks too')
    .option('--limit <count>', 'show at most this many of each list (default: 1000)', countArgument)
    .action((cars: string[], flags: InspectFlags) => runInspect(cars, flags, terminal))
  addExamples(command, 'carpin inspect site.car', 'carpin inspect part-1.car part-2.car --blocks')
}

async function runInspect(cars: string[], flags: InspectFlags, terminal: Terminal): Promise<void> {
  const { signal, onProgress } = terminal
  const found = await inspect(carsFrom(cars, terminal), { limit: flags.limit, signal, onProgress })
  terminal.endProgress()
  if (!found.ok) terminal.failed = true
  terminal.result(found, [...found.roots.flatMap(rootLines), ...blockLines(found, flags)])
}

function listLines<T>({ count, items }: Listed<T>, lineOf: (item: T) => string): string[] {
  const more = count > items.length ? [`... and ${count - items.length} more, which a higher --limit shows`] : []
  return [...items.map(lineOf), ...more].map((line) => `  ${line}`)
}

function entryLine({ path, cid, type, size, isMissing, fault }: InspectedEntry): string {
  const state = isMissing ? 'missing' : type === 'file' ? formatSize(size ?? 0) : (type ?? '')
  return `${cid}  ${state.padStart(9)}  ${path || '.'}${fault ? ` (${fault})` : ''}`
}

function rootLines(root: InspectedRoot): string[] {
  const { cid, isWhole, files, bytes, entries, missingPaths, missingBlocks, fault } = root
  const lines = [
    `Root ${cid} is ${isWhole ? 'whole' : 'not whole'}: ${formatSize(bytes)} in ${plural(files, 'file')}`,
    ...listLines(entries, entryLine),
  ]
  if (fault) return [...lines, `It cannot be followed further: ${fault}`]
  if (isWhole) return lines
  const missing = `Missing: ${plural(missingBlocks.count, 'block')} and whatever is below, at these paths:`
  return [...lines, missing, ...listLines(missingPaths, (path) => path || '.')]
}

function blockLines({ cars, roots, blocks, damaged, unreachedBlocks }: Inspection, flags: InspectFlags): string[] {
  const verdict = damaged.count === 0 ? 'every hash holds' : `${damaged.count} failed the check`
  return [
    ...(roots.length === 0 ? ['No root is named. If this is one part of a DAG, give all the parts together.'] : []),
    `${plural(blocks.count, 'block')} in ${plural(cars.length, 'CAR')}: ${verdict}`,
    ...listLines(damaged, ({ fault }) => fault),
    ...(flags.blocks ? listLines(blocks, ({ cid, size }) => `${cid}  ${size}`) : []),
    ...(unreachedBlocks ? [`No root reaches ${plural(unreachedBlocks, 'block')}.`] : []),
    ...cars.flatMap(({ path, fault }) => (fault ? `${path ?? 'stdin'}: ${fault}` : [])),
  ]
}
