import type { PackOptions } from '@carpin/core'
import { privatePathsOf } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { readConfig } from './open.ts'
import { countSkipped, type PackingFlags, packOptionsFrom, type SkipCounter } from './packing-flags.ts'

/** For commands that open no home. They pack as `pin` would: under the configured profile, and without its secrets. */
export async function preparePacking(
  flags: PackingFlags,
  terminal: Terminal,
): Promise<{ options: PackOptions; skipped: SkipCounter }> {
  const config = await readConfig(terminal)
  const skipped = countSkipped(terminal)
  const { signal, onProgress } = terminal
  const exclude = privatePathsOf(config)
  return {
    options: {
      profile: config.profile,
      ...packOptionsFrom(flags),
      exclude,
      signal,
      onProgress,
      onSkip: skipped.onSkip,
    },
    skipped,
  }
}
