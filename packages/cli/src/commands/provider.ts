import { CarpinError, type Pinner } from '@carpin/core'
import { describeProviders, describeProviderTypes, readBootstrapList } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { pathFrom } from '../common/packing-flags.ts'
import { defineAdd } from '../providers/add.ts'
import { defineRemove, defineRename } from '../providers/relabel.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable, plural } from '../terminal/text.ts'

export function define(command: Command, terminal: Terminal): void {
  defineAdd(command.command('add'), terminal)
  defineLs(command.command('ls'), terminal)
  defineRename(command.command('rename'), terminal)
  defineRemove(command.command('remove'), terminal)
  defineCheck(command.command('check'), terminal)
  defineBootstrap(command.command('bootstrap'), terminal)
  addExamples(command, 'carpin provider add pinata', 'carpin provider check --round-trip')
}

function defineLs(command: Command, terminal: Terminal): void {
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

async function runProviderLs(options: { types?: boolean }, terminal: Terminal): Promise<void> {
  if (options.types) return listTypes(terminal)
  const config = await readConfig(terminal)
  const providers = await describeProviders(config)
  const rows = providers.map(({ name, type, url, gateway, problem }) => {
    return [name, type, problem ? '(incomplete)' : (url ?? '(default)'), gateway ?? '']
  })
  terminal.result(providers, rows.length > 0 ? formatTable([['NAME', 'TYPE', 'URL', 'GATEWAY'], ...rows]) : [])
  for (const { problem } of providers) if (problem) terminal.warn(problem)
  if (config.configFile) terminal.note(`The configuration is in ${config.configFile}.`)
  if (providers.length === 0) terminal.note('No provider is configured. Add one with "carpin provider add NAME".')
}

function defineCheck(command: Command, terminal: Terminal): void {
  command
    .description('check that providers answer and accept their credentials')
    .argument('[names...]', 'the providers to check (default: all, and the gateways and routers)')
    .option('--round-trip', 'also pin a few bytes, read them back and unpin them')
    .action((names, flags) => runProviderCheck(names, flags, terminal))
  addExamples(command, 'carpin provider check', 'carpin provider check pinata --round-trip')
}

async function runProviderCheck(
  names: string[],
  { roundTrip }: { roundTrip?: boolean },
  terminal: Terminal,
): Promise<void> {
  const pinner = await openPinner(terminal)
  const known = pinner.providers().map(({ name }) => name)
  const { signal, onProgress } = terminal
  if (names.length === 0) await warnOfSources(pinner, terminal)
  if (known.length === 0) {
    throw new CarpinError('not_found', 'No provider is configured', {
      hint: 'Add one with "carpin provider add NAME".',
    })
  }
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) throw usageError(`No provider is named ${unknown}`, `There are: ${known.join(', ')}.`)

  const chosen = names.length > 0 ? [...new Set(names)] : known
  const checks = await Promise.all(chosen.map((name) => pinner.checkProvider(name, { roundTrip, signal, onProgress })))
  terminal.endProgress()
  const rows = checks.flatMap(({ name, steps }) =>
    steps.map(({ step, outcome, detail }) => [name, step, detail ? `${outcome}: ${detail}` : outcome]),
  )
  terminal.result(checks, formatTable(rows))
  terminal.failed = checks.some(({ ok }) => !ok)
}

/** Only a warning: pinning works without them, and another source may give what one does not. */
async function warnOfSources(pinner: Pinner, terminal: Terminal): Promise<void> {
  for (const { kind, origin, ok, detail } of await pinner.checkSources({ signal: terminal.signal })) {
    const variable = `CARPIN_${kind.toUpperCase()}S`
    const setting = terminal.env[variable] ? variable : `"${kind}s" in the configuration`
    if (!ok) terminal.warn(`The ${kind} ${origin} does not work: ${detail}. Change ${setting}.`)
  }
}

interface BootstrapOptions {
  name: string
  multiaddrs: string[]
  file?: string
  clear?: boolean
}

function defineBootstrap(command: Command, terminal: Terminal): void {
  command
    .description("replace a Kubo provider's bootstrap list")
    .argument('<name>', 'the provider')
    .argument('[multiaddrs...]', 'the new peers')
    .option('--file <list>', 'read the new peers from this YAML map of host name to multiaddr')
    .option('--clear', 'leave it with no bootstrap peers')
    .action((name, multiaddrs, flags) => runBootstrap({ name, multiaddrs, ...flags }, terminal))
  addExamples(command, 'carpin provider bootstrap home --file peers.yaml', 'carpin provider bootstrap home --clear')
}

async function runBootstrap(options: BootstrapOptions, terminal: Terminal): Promise<void> {
  const { name, multiaddrs, file, clear } = options
  if ([multiaddrs.length > 0, file !== undefined, clear].filter(Boolean).length !== 1) {
    throw usageError('Give exactly one of: multiaddrs, --file and --clear')
  }
  const peers = file === undefined ? multiaddrs : await readBootstrapList(pathFrom(file, terminal))
  const pinner = await openPinner(terminal)
  await pinner.setBootstrap(name, peers, { signal: terminal.signal })
  terminal.result({ provider: name, peers }, peers)
  terminal.note(`${name} now has ${plural(peers.length, 'bootstrap peer')}.`)
}
