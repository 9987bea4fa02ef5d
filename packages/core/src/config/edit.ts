// Renaming and removing a provider: in the configuration file, which keeps its comments, and in the ledger.
import { stat } from 'node:fs/promises'
import { isAlias, isMap, isScalar, isSeq, parseDocument, type YAMLSeq } from 'yaml'
import type { Context } from '../features/context.ts'
import { isInLedger } from '../pins/relabel.ts'
import type { ProviderRemoval, ProviderRename, RemoveProviderOptions } from '../pins/types.ts'
import { findProvider } from '../providers/calls.ts'
import { parseConfig } from '../util/documents/document.ts'
import { rewriteFile } from '../util/documents/rewrite.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import { readConfigText } from './file.ts'
import { providerName } from './schema.ts'
import type { Config } from './types.ts'

type Named = { providers?: Record<string, unknown>; sets?: Record<string, { to?: string[] }> }

/** With no `to`, the name is taken out. */
function editYaml(text: string, from: string, to: string | undefined): string {
  // Under the failsafe schema every value is text, so it is written back as it was typed.
  const document = parseDocument(text, { schema: 'failsafe' })
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node)
  const child = (node: unknown, key: string): unknown => (isMap(node) ? resolved(node.get(key, true)) : undefined)
  const [providers, sets] = ['providers', 'sets'].map((key) => child(document.contents, key))
  const lists = isMap(sets) ? sets.items.map(({ value }) => child(resolved(value), 'to')) : []
  const names = [
    ...(isMap(providers) ? providers.items.map(({ key }) => key) : []),
    ...lists.flatMap((list) => (isSeq(list) ? list.items : [])),
  ].filter((node) => isScalar(node) && node.value === from)

  if (to !== undefined) for (const name of names) Object.assign(name as object, { value: to })
  else {
    if (isMap(providers)) providers.delete(from)
    for (const list of lists.filter(isSeq) as YAMLSeq[]) list.items = list.items.filter((item) => !names.includes(item))
  }
  return names.length === 0 ? text : document.toString({ lineWidth: 0 })
}

function editJson(text: string, data: Named, from: string, to: string | undefined): string {
  const before = JSON.stringify(data)
  const renamed = (name: string): string[] => (name !== from ? [name] : to === undefined ? [] : [to])
  const entries = Object.entries(data.providers ?? {})
  data.providers &&= Object.fromEntries(entries.flatMap(([name, value]) => renamed(name).map((key) => [key, value])))
  for (const set of Object.values(data.sets ?? {})) set.to &&= set.to.flatMap(renamed)
  return JSON.stringify(data) === before ? text : `${JSON.stringify(data, undefined, 2)}\n`
}

/** Tries the edit, so that it can be refused before anything changes, and gives the function that makes it. */
async function prepareEdit(
  { options, providers }: Context<Config>,
  from: string,
  to?: string,
): Promise<(() => Promise<string>) | undefined> {
  const file = options.configFile
  if (!file) return undefined
  const edit = (text: string): string => {
    try {
      if (!/\.json$/i.test(file)) return editYaml(text, from, to)
      return editJson(text, parseConfig(file, text).data as Named, from, to)
    } catch (cause) {
      const message = `Cannot change ${from} in ${file}: ${toCarpinError(cause).message}`
      throw new CarpinError('invalid_config', message, { hint: 'Edit it by hand, then run this again.', cause })
    }
  }
  const text = await readConfigText(file)
  if (to !== undefined && providers.has(from) && !(parseConfig(file, text).data as Named | null)?.providers?.[from]) {
    throw new CarpinError('invalid_config', `${from} is not in ${file}, so it cannot be renamed there`, {
      hint: 'Add it under the new name with "carpin provider add NAME", then run this again.',
    })
  }
  if (edit(text) === text) return undefined
  return async () => {
    await rewriteFile(file, async () => edit(await readConfigText(file)), (await stat(file)).mode & 0o777)
    return file
  }
}

async function assertKnown({ providers, ledger }: Context, name: string): Promise<void> {
  if (providers.has(name) || (await isInLedger(ledger.db, name))) return
  throw new CarpinError('not_found', `No provider or copy has the name ${JSON.stringify(name)}`, {
    hint: 'Run "carpin status" to see the names.',
  })
}

/** The file goes first. A crash after that leaves what a rename by hand does, which the same call finishes. */
export async function renameProvider(context: Context<Config>, from: string, to: string): Promise<ProviderRename> {
  const { providers, ledger, pins } = context
  await assertKnown(context, from)
  if (!providers.has(from)) findProvider(providers, to)
  else if (providers.has(to) || (await isInLedger(ledger.db, to))) {
    const unwanted = providers.has(to) ? from : to
    throw new CarpinError('already_exists', `The name ${to} is taken`, {
      hint: `Choose another. If both are one place, ${carpinCommand('provider', 'remove', unwanted)} leaves one.`,
    })
  } else if (!new RegExp(String(providerName.pattern)).test(to)) {
    throw new CarpinError('invalid_argument', `${JSON.stringify(to)} is not ${providerName.description}`)
  }
  const file = await (await prepareEdit(context, from, to))?.()
  return { from, to, copies: await pins.renameProvider(from, to), ...(file && { file }) }
}

/** The ledger goes first, since it may refuse. A crash after that leaves a provider with no copies. */
export async function removeProvider(
  context: Context<Config>,
  name: string,
  options: RemoveProviderOptions,
): Promise<ProviderRemoval> {
  await assertKnown(context, name)
  const edit = await prepareEdit(context, name)
  const forgotten = await context.pins.forgetProvider(name, options)
  const file = await edit?.()
  return { name, ...forgotten, ...(file && { file }) }
}
