import { CarpinError } from '@carpin/core'
import type { Command } from 'commander'
import { addExamples } from './command.ts'

/** Stands in for a command that is not written yet. */
export function define(command: Command): void {
  addExamples(command, `carpin ${command.name()}`)
    .allowExcessArguments()
    .allowUnknownOption()
    .action(() => {
      throw new CarpinError('unsupported', `"carpin ${command.name()}" is not available yet`)
    })
}
