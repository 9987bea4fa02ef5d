import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { addAbortSignal } from 'node:stream'
import { text as readAll } from 'node:stream/consumers'
import type { Config } from '@carpin/core'
import {
  addProvider,
  carpinCommand,
  describeProviders,
  describeProviderTypes,
  type ProviderTypeInfo,
  toCarpinError,
  tryProvider,
} from '@carpin/core/internal'
import type { Command } from 'commander'
import { repeatedArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { configOptions, openPinner, readConfig } from '../common/open.ts'
import { ask } from '../terminal/prompt.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

const keyFlags = ['url', 'gateway', 'token', 'username', 'password'] as const

interface ProviderAddOptions extends Partial<Record<(typeof keyFlags)[number], string>> {
  name: string
  type?: string
  set?: string[]
  force?: boolean
  /** False with --no-check. */
  check?: boolean
}

export function defineAdd(command: Command, terminal: Terminal): void {
  command
    .summary('add a provider to the configuration file')
    .description(
      "Add a provider to the configuration file. On a terminal it asks for what is missing. A value of - is read from stdin, and '${VAR}' is saved as a reference to that variable.",
    )
    .argument('<name>', 'what to call it')
    .option('--type <type>', 'see "carpin provider ls --types" (default: the name)')
    .option('--url <url>', "replaces all of the provider's hosts")
    .option('--gateway <url>', 'a gateway that serves what it holds')
    .option('--token <token>', 'its API token')
    .option('--username <name>', 'its user name')
    .option('--password <password>', 'its password')
    .option('--set <key=value>', 'any other key, such as bucket=cars or limits.concurrency=2', repeatedArgument)
    .option('--force', 'replace a provider of the same name')
    .option('--no-check', 'do not try the credentials')
    .action((name, flags) => runProviderAdd({ name, ...flags }, terminal))
  addExamples(
    command,
    'carpin provider add pinata',
    "carpin provider add pinata --token '${PINATA_JWT}'",
    'carpin provider add cluster --username me --password - < password.txt',
    'carpin provider add local --type kubo --url http://127.0.0.1:5001',
  )
}

/** What was typed or piped is never a reference to a variable. */
const literal = (text: string): string => text.trim().replaceAll('${', () => '$${')

async function givenValues(options: ProviderAddOptions, terminal: Terminal): Promise<Map<string, string>> {
  const values = new Map<string, string>()
  for (const key of keyFlags) if (options[key] !== undefined) values.set(key, options[key])
  for (const setting of options.set ?? []) {
    const [, key, value = ''] = /^(\w+(?:\.[\w-]+)*)=(.*)$/s.exec(setting) ?? []
    if (!key) throw usageError('--set takes KEY=VALUE', 'For example: --set bucket=cars')
    values.set(key, value)
  }
  const [piped, another] = [...values.keys()].filter((key) => values.get(key) === '-')
  if (another) throw usageError(`${piped} and ${another} cannot both come from stdin`)
  if (piped) {
    const text = terminal.stdin.isTTY
      ? ask(terminal, `${piped}: `, { hidden: true })
      : readAll(addAbortSignal(terminal.signal, terminal.stdin))
    values.set(piped, literal(await text))
  }
  return values
}

async function askForMissing(values: Map<string, string>, info: ProviderTypeInfo, terminal: Terminal): Promise<void> {
  for (const { key, description, secret } of info.keys.filter(({ key, required }) => required && !values.has(key))) {
    const label = description ? `${key} (${description})` : key
    if (!terminal.stdin.isTTY) {
      const flag = keyFlags.some((known) => known === key) ? `--${key} VALUE` : `--set ${key}=VALUE`
      const hint = `Give ${flag}. The value may be - to read it from stdin, or '\${VAR}' to refer to a variable.`
      throw usageError(`A provider of the type ${info.type} needs its ${label}`, hint)
    }
    values.set(key, literal(await ask(terminal, `${label}: `, { hidden: secret })))
  }
}

/** Turns `limits.concurrency` into a key within a key. */
function nested(values: Map<string, string>): Record<string, unknown> {
  const settings: Record<string, unknown> = Object.create(null)
  for (const [path, value] of values) {
    const keys = path.split('.')
    let parent = settings
    for (const key of keys.slice(0, -1)) {
      if (typeof parent[key] !== 'object') parent[key] = Object.create(null)
      parent = parent[key] as Record<string, unknown>
    }
    parent[keys.at(-1) ?? ''] = value
  }
  return settings
}

async function tryCredentials(config: Config, name: string, terminal: Terminal): Promise<void> {
  try {
    await tryProvider(config, name, terminal.signal)
    terminal.note(`${name} passed the check of its credentials.`)
  } catch (thrown) {
    terminal.signal.throwIfAborted()
    const { code, message, hint } = toCarpinError(thrown)
    const again = carpinCommand('provider', 'check', name)
    if (code === 'unsupported')
      return terminal.note(`Try it with ${carpinCommand('provider', 'check', name, '--round-trip')}.`)
    terminal.warn(`${name} is saved, but failed its check: ${message.replaceAll('\n', '; ')}`)
    terminal.report(
      ...(hint ? [`  ${hint}`] : []),
      `  To change it, add it again with --force. To try again, run ${again}.`,
    )
  }
}

async function mentionEarlierPins(config: Config, name: string, terminal: Terminal): Promise<void> {
  // A home with no ledger has no pins, and is not given one just to say so.
  if (!config.databaseUrl && !existsSync(join(config.home ?? '', 'ledger.db'))) return
  const pinner = await openPinner(terminal, {}, config)
  const lacking = (await pinner.count({ owner: 'user' })) - (await pinner.count({ owner: 'user', provider: name }))
  if (lacking === 0) return
  const one = carpinCommand('pin', 'CID', '--name', 'NAME', '--to', name)
  const all = carpinCommand('migrate', '--from', 'PROVIDER', '--to', name)
  terminal.note(`${name} lacks ${plural(lacking, 'earlier pin')}. Send it one with ${one}, or an account with ${all}.`)
}

async function runProviderAdd(options: ProviderAddOptions, terminal: Terminal): Promise<void> {
  const { name, type = name } = options
  const values = await givenValues(options, terminal)
  const types = await describeProviderTypes(nested(values))
  const info = types.find((known) => known.type === type)
  if (!info) {
    const hint = `Give --type, one of ${types.map((known) => known.type).join(', ')}.`
    throw usageError(`${type} is not a type of provider`, hint)
  }
  await askForMissing(values, info, terminal)
  const settings = { type, ...nested(values) }
  const file = await addProvider(name, settings, { ...configOptions(terminal), replace: options.force })
  terminal.result({ name, type, file }, `Added ${name} to ${file}`)

  // The provider is saved, so a fault elsewhere in the file is no failure of this command.
  const warnOf = (error: Error): void => terminal.warn(error.message)
  const config = await readConfig(terminal).catch(warnOf)
  if (!config) return
  const providers = await describeProviders(config)
  const problem = providers.find((provider) => provider.name === name)?.problem
  if (problem) terminal.warn(problem)
  for (const [variable, implied] of Object.entries({ PINATA_JWT: 'pinata', PINION_TOKEN: 'pinion' })) {
    if (!terminal.env[variable] || providers.some((provider) => provider.type === implied)) continue
    const add = carpinCommand('provider', 'add', implied, '--token', `\${${variable}}`)
    terminal.warn(`${variable} alone no longer counts. Run ${add}.`)
  }
  if (problem || options.check === false) terminal.note(`Try it with ${carpinCommand('provider', 'check', name)}.`)
  else await tryCredentials(config, name, terminal)
  await mentionEarlierPins(config, name, terminal).catch(warnOf)
}
