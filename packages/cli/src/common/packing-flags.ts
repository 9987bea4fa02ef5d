// The flags that say how content is packed, for every command that packs.
import { resolve } from 'node:path'
import { type PackInput, type PackOptions, type PackSettings, profileNames, type Skipped } from '@carpin/core'
import { privatePathsOf, shardRules } from '@carpin/core/internal'
import { type Command, Option } from 'commander'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'
import { countArgument, onlyGiven, repeatedArgument, sizeArgument, wholeNumberArgument } from './arguments.ts'
import { usageError } from './errors.ts'
import { readConfig } from './open.ts'

export interface PackingFlags extends Omit<PackSettings, 'cidVersion' | 'wrap'> {
  wrap?: boolean
  wrapName?: string
  cidVersion?: string
  threads?: number
}

/** Commander gives "--chunk-size" as `chunkSize`: the flags and the library's settings have the same names. */
export function addPackingFlags(command: Command): Command {
  const packing = [
    new Option('--profile <name>', 'the settings that fix the CID').choices(profileNames),
    new Option('--hidden', 'take in names that start with a dot'),
    ...globOptions(),
    new Option('--subpath <path>', 'pack only this file or folder inside the input'),
    new Option('--wrap', 'put the input in a folder, under its own name'),
    new Option('--wrap-name <name>', 'put the input in a folder, under this name'),
    new Option('--preserve-mode', 'keep permission bits (turns raw leaves off)'),
    new Option('--preserve-mtime', 'keep modification times (turns raw leaves off)'),
    threadsOption(),
  ]
  const departures = [
    new Option('--chunk-size <size>', 'bytes in each leaf, such as 256KiB').argParser(sizeArgument),
    new Option('--width <links>', 'the most links in one block of a file').argParser(countArgument),
    new Option('--raw-leaves', 'store chunks as raw blocks'),
    new Option('--no-raw-leaves', 'store chunks as dag-pb blocks'),
    new Option('--cid-version <version>', 'the CID version').choices(['0', '1']),
    new Option('--trickle', 'use the trickle layout'),
    new Option('--shard <rule>', 'when a folder is sharded').choices(shardRules),
  ]
  for (const option of packing) command.addOption(option.helpGroup('Packing:'))
  for (const option of departures) command.addOption(option.helpGroup('Departures from the profile:'))
  return command
}

export function globOptions(): Option[] {
  return [
    new Option('--ignore <glob>', 'leave out what matches; may be repeated'),
    new Option('--include <glob>', 'take in the dot files that match, such as .well-known; may be repeated'),
  ].map((option) => option.argParser(repeatedArgument))
}

export function threadsOption(): Option {
  const option = new Option('--threads <count>', 'worker threads; 0 for none (default: by cores and input)')
  return option.argParser(wholeNumberArgument(0, 999, 'a whole number'))
}

/** Only what was given, so that the result can be laid over a configuration. */
export function packOptionsFrom(flags: PackingFlags): PackOptions {
  const { profile, hidden, ignore, include, subpath, preserveMode, preserveMtime, threads } = flags
  const { chunkSize, width, rawLeaves, trickle, shard } = flags
  const content = { hidden, ignore, include, subpath, preserveMode, preserveMtime, wrap: flags.wrapName ?? flags.wrap }
  const cidVersion = flags.cidVersion === undefined ? undefined : (Number(flags.cidVersion) as 0 | 1)
  return onlyGiven({ profile, threads, ...content, cidVersion, chunkSize, width, rawLeaves, trickle, shard })
}

/** The flags that ask for these settings. */
export function flagsFor(settings: PackSettings): string[] {
  const flag = (name: string, value: unknown): string[] => (value === true ? [name] : [name, String(value)])
  return Object.entries(settings).flatMap(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    if (value === false && key === 'rawLeaves') return ['--no-raw-leaves']
    if (value === false || value === undefined) return []
    if (key === 'wrap' && value !== true) return flag('--wrap-name', value)
    return [value].flat().flatMap((item) => flag(`--${name}`, item))
  })
}

/** What a PATH argument stands for: stdin for "-", and otherwise a path from the working folder. */
export function inputFrom(path: string, terminal: Terminal, flags: PackingFlags = {}): PackInput {
  if (path !== '-') return pathFrom(path, terminal)
  if (flags.wrap && flags.wrapName === undefined) {
    throw usageError('Standard input has no name to be wrapped under', 'Use --wrap-name NAME instead of --wrap.')
  }
  return terminal.stdin
}

export function pathFrom(path: string, terminal: Terminal): string {
  // An unset shell variable must not come to mean the working folder.
  if (path === '') throw usageError('The path is empty', 'Give "." for the working folder.')
  return resolve(terminal.cwd, path)
}

interface SkipCounter {
  onSkip: NonNullable<PackOptions['onSkip']>
  /** How many were left out, by reason. */
  counts: Record<Skipped['reason'], number>
  /** Says on stderr what was left out without being asked for. */
  report(): void
}

export function countSkipped(terminal: Terminal): SkipCounter {
  const counts = { hidden: 0, ignored: 0, excluded: 0, output: 0, symlink: 0 }
  const examples: string[] = []
  return {
    counts,
    onSkip({ path, reason }) {
      counts[reason]++
      if (reason === 'excluded') terminal.warn(`left out ${path}: it holds carpin's own secrets or state`)
      if (reason === 'hidden' && examples.length < 3) examples.push(path)
    },
    report() {
      if (counts.hidden > 0) {
        const names = [...examples, ...(counts.hidden > examples.length ? ['...'] : [])].join(', ')
        terminal.note(
          `Left out ${plural(counts.hidden, 'dot file')} (${names}). Use --hidden to include dot files, or --include for some.`,
        )
      }
      if (counts.symlink > 0) terminal.note(`Left out ${plural(counts.symlink, 'symlink')}, as this profile does.`)
    },
  }
}

/** For commands that open no home. They pack as `pin` would: under the configured profile, and without its secrets. */
export async function preparePacking(
  flags: PackingFlags,
  terminal: Terminal,
): Promise<{ options: PackOptions; skipped: SkipCounter }> {
  const config = await readConfig(terminal)
  const skipped = countSkipped(terminal)
  const { signal, onProgress } = terminal
  const packing = { profile: config.profile, ...packOptionsFrom(flags), exclude: privatePathsOf(config) }
  return { options: { ...packing, signal, onProgress, onSkip: skipped.onSkip }, skipped }
}
