import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { defineAdd } from '../providers/add.ts'
import { defineBootstrap } from '../providers/bootstrap.ts'
import { defineCheck } from '../providers/check.ts'
import { defineLs } from '../providers/ls.ts'
import type { Terminal } from '../terminal/terminal.ts'

export function define(command: Command, terminal: Terminal): void {
  defineAdd(command.command('add'), terminal)
  defineLs(command.command('ls'), terminal)
  defineCheck(command.command('check'), terminal)
  defineBootstrap(command.command('bootstrap'), terminal)
  addExamples(command, 'carpin provider add pinata', 'carpin provider check --round-trip')
}
