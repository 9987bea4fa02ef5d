// What get, unpack and inspect share: CARs to read, the flags for writing to disk, and the report of what was written.
import { addAbortSignal } from 'node:stream'
import type { ExtractResult, UnpackOptions } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Command } from 'commander'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'
import { countArgument, onlyGiven, sizeArgument } from './arguments.ts'
import { usageError } from './errors.ts'
import { pathFrom } from './packing-flags.ts'

export function carsFrom(cars: string[], terminal: Terminal): (string | AsyncIterable<Uint8Array>)[] {
  if (cars.indexOf('-') !== cars.lastIndexOf('-')) throw usageError('Standard input can be read only once')
  if (cars.includes('-') && terminal.stdin.isTTY)
    throw usageError('stdin is a terminal', 'Pipe a CAR in, or name a file.')
  return cars.map((car) => (car === '-' ? addAbortSignal(terminal.signal, terminal.stdin) : pathFrom(car, terminal)))
}

export interface ExtractFlags {
  force?: boolean
  maxSize?: number
  maxEntries?: number
  maxDepth?: number
}

export function addExtractFlags(command: Command): Command {
  return command
    .option('-f, --force', 'replace files that exist, and add to folders that do')
    .option('--max-size <size>', 'refuse content that expands to more than this (default: 1TB)', sizeArgument)
    .option('--max-entries <count>', 'refuse more files and folders than this (default: 10000000)', countArgument)
    .option('--max-depth <count>', 'refuse folders nested deeper than this (default: 256)', countArgument)
}

export function extractOptionsFrom(flags: ExtractFlags, terminal: Terminal): Omit<UnpackOptions, 'output'> {
  const { force, maxSize, maxEntries, maxDepth } = flags
  const { signal, onProgress } = terminal
  return { force, limits: onlyGiven({ maxSize, maxEntries, maxDepth }), signal, onProgress }
}

export function reportExtracted(
  { path, files, symlinks, outwardSymlinks, bytes }: ExtractResult,
  terminal: Terminal,
): void {
  terminal.endProgress()
  const links = symlinks > 0 ? ` and ${plural(symlinks, 'symlink')}` : ''
  if (terminal.stderr.isTTY) terminal.note(`Wrote ${path}: ${formatSize(bytes)} in ${plural(files, 'file')}${links}.`)
  if (outwardSymlinks > 0) {
    terminal.warn(
      `${path} has ${plural(outwardSymlinks, 'symlink')} leading out of it. Nothing was written through any.`,
    )
  }
}
