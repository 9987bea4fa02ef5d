import { stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { OwnWebhook } from '../features/service/context.ts'
import { conforms } from '../util/documents/conforms.ts'
import { type ConfigDocument, parseConfig } from '../util/documents/document.ts'
import { type KeyPath, type Problem, problemText } from '../util/documents/problem.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { shellWord } from '../util/hints.ts'
import { readText } from '../util/text.ts'
import { expand, type UnsetVariable } from './expand.ts'
import { schemaFor } from './schema.ts'
import { holdsSecrets } from './secrets.ts'
import type { Config, ReadConfigOptions } from './types.ts'
import { unusableProvider } from './unusable-provider.ts'

const maxFileSize = 1_000_000

export async function readConfigText(file: string): Promise<string> {
  try {
    return await readText(file, { maxSize: maxFileSize })
  } catch (thrown) {
    const { message, hint = 'Check --config and CARPIN_CONFIG.' } = toCarpinError(thrown)
    throw new CarpinError('invalid_config', message, { hint, cause: thrown })
  }
}

const unsetProblem = ({ path, name }: UnsetVariable): Problem => ({
  path,
  message: `needs the variable ${name}, which is not set`,
  hint: `Set ${name}, or write the value in the file.`,
})

const isWithin = (path: KeyPath, parent: KeyPath): boolean => parent.every((key, index) => path[index] === key)

/** Expands and checks a document. `place` says where a key is, for messages. */
export async function interpret(
  document: ConfigDocument,
  folder: string,
  { env = process.env, sections }: ReadConfigOptions,
  place: (path: KeyPath) => string,
): Promise<Config> {
  const toError = (problem: Problem): CarpinError =>
    new CarpinError('invalid_config', `${place(problem.path)}: ${problemText(problem)}`, { hint: problem.hint })
  const { settings, unset } = expand(document, schemaFor(document.data, sections), { env, folder })

  const schema = schemaFor(settings, sections)
  const found = conforms(settings, schema)
    ? []
    : (await import('../util/documents/validate.ts')).validate(settings, schema)
  const problems = found.filter(
    ({ path, message }) => message === 'is not a known key' || !unset.some((variable) => isWithin(path, variable.path)),
  )
  // A command needs the variables of a provider, a publisher or the webhook only if it calls that, and the server's only as the server.
  const canWait = ({ path: [section, ...rest] }: UnsetVariable): boolean => {
    if (section === 'providers' || section === 'publishers') return rest.length > 1
    return section === 'webhook' ? rest.length > 0 : section === 'server' && !sections?.server
  }
  const [problem] = [...problems, ...unset.filter((variable) => !canWait(variable)).map(unsetProblem)]
  if (problem) throw toError(problem)

  const { $schema: _, ...config } = settings as Config & { $schema?: string }
  for (const [name, provider] of Object.entries(config.providers ?? {})) {
    const variable = unset.find(({ path }) => isWithin(path, ['providers', name]))
    if (!variable) continue
    config.providers = { ...config.providers, [name]: unusableProvider(provider.type, toError(unsetProblem(variable))) }
  }
  for (const [name, publisher] of Object.entries(config.publishers ?? {})) {
    const variable = unset.find(({ path }) => isWithin(path, ['publishers', name]))
    if (variable) Object.assign(publisher, { problem: toError(unsetProblem(variable)) })
  }
  const ofWebhook = unset.find(({ path }) => isWithin(path, ['webhook']))
  if (ofWebhook) {
    const webhook: OwnWebhook = { url: '', secret: '', problem: toError(unsetProblem(ofWebhook)) }
    config.webhook = webhook
  }
  return config
}

async function othersCanRead(file: string): Promise<boolean> {
  // Windows has no modes, and a pipe, as from `<(...)`, keeps nothing.
  const stats = process.platform === 'win32' ? undefined : await stat(file).catch(() => undefined)
  return stats?.isFile() === true && (stats.mode & 0o044) !== 0
}

export async function readConfigFile(file: string, options: ReadConfigOptions): Promise<Config> {
  const document = parseConfig(file, await readConfigText(file))
  const config = await interpret(document, dirname(file), options, (path) => `${file}:${document.lineOf(path)}`)
  const configHoldsSecrets = holdsSecrets(document.data)
  if (configHoldsSecrets && (await othersCanRead(file))) {
    const message = `${file} holds secrets, and other users can read it: run "chmod 600 ${shellWord(file)}"`
    options.onNotice?.({ level: 'warn', message })
  }
  return { ...config, configHoldsSecrets }
}
