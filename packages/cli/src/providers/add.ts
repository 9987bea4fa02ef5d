import { addAbortSignal } from 'node:stream'
import { text as readAll } from 'node:stream/consumers'
import {
  addProvider,
  carpinCommand,
  describeProviders,
  describeProviderTypes,
  type ProviderTypeInfo,
} from '@carpin/core/internal'
import type { Command } from 'commander'
import { repeatedArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { configOptions, readConfig } from '../common/open.ts'
import { ask } from '../terminal/prompt.ts'
import type { Terminal } from '../terminal/terminal.ts'

const keyFlags = ['url', 'gateway', 'token', 'username', 'password'] as const

interface ProviderAddOptions extends Partial<Record<(typeof keyFlags)[number], string>> {
  name: string
  type?: string
  set?: string[]
  force?: boolean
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
  const providers = await readConfig(terminal).then(describeProviders, (error: Error) => terminal.warn(error.message))
  if (!providers) return
  for (const { problem } of providers.filter((provider) => provider.name === name)) if (problem) terminal.warn(problem)
  for (const [variable, implied] of Object.entries({ PINATA_JWT: 'pinata', PINION_TOKEN: 'pinion' })) {
    if (!terminal.env[variable] || providers.some((provider) => provider.type === implied)) continue
    const add = carpinCommand('provider', 'add', implied, '--token', `\${${variable}}`)
    terminal.warn(`${variable} alone no longer counts. Run ${add}.`)
  }
  terminal.note(`Try it with ${carpinCommand('provider', 'check', name)}.`)
}
