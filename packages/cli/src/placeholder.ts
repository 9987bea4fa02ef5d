import { CarpinError } from '@carpin/core'
import type { Command } from 'commander'

/** Stands in for a command that is not written yet. */
export function define(command: Command): void {
  command
    .allowExcessArguments()
    .allowUnknownOption()
    .action(() => {
      throw new CarpinError('unsupported', `"carpin ${command.name()}" is not available yet`)
    })
}
