import { describeProviders, describeProviderTypes } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { readConfig } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable } from '../terminal/text.ts'

export function defineLs(command: Command, terminal: Terminal): void {
  command
    .description('list the configured providers, without their secrets')
    .option('--types', 'list the types of provider instead, with the keys that each needs')
    .action((flags) => runProviderLs(flags, terminal))
  addExamples(command, 'carpin provider ls', 'carpin provider ls --types')
}

async function listTypes(terminal: Terminal): Promise<void> {
  const types = await describeProviderTypes()
  const rows = types.map(({ type, keys, summary }) => {
    return [type, keys.flatMap(({ key, required }) => (required ? key : [])).join(', ') || '-', summary]
  })
  terminal.result(types, formatTable([['TYPE', 'NEEDS', 'WHAT IT IS'], ...rows]))
}

export async function runProviderLs(options: { types?: boolean }, terminal: Terminal): Promise<void> {
  if (options.types) return listTypes(terminal)
  const config = await readConfig(terminal)
  const providers = await describeProviders(config)
  const rows = providers.map(({ name, type, url, gateway, problem }) => {
    return [name, type, problem ? '(incomplete)' : (url ?? '(default)'), gateway ?? '']
  })
  terminal.result(providers, rows.length > 0 ? formatTable([['NAME', 'TYPE', 'URL', 'GATEWAY'], ...rows]) : [])
  for (const { problem } of providers) if (problem) terminal.warn(problem)
  if (config.configFile) terminal.note(`The configuration is in ${config.configFile}.`)
  if (providers.length === 0) terminal.note('No provider is configured. Add one with "carpin provider add".')
}
