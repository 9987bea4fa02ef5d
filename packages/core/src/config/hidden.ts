// Only one file is read, so one in the working folder hides the home's, with whatever providers that has.
import { parseConfig } from '../util/documents/document.ts'
import { readConfigText } from './file.ts'
import type { Config } from './types.ts'

const keysShown = 3

/** A warning, if the hidden file sets something that the configuration in use does not. */
export async function describeHidden(hidden: string, file: string, used: Config): Promise<string | undefined> {
  const read = async (): Promise<unknown> => parseConfig(hidden, await readConfigText(hidden)).data
  // A file that is not in use must not stop a command.
  const { $schema: _, providers, ...rest } = Object(await read().catch(() => undefined))
  const lost = [
    ...Object.keys(Object(providers)).flatMap((name) => (used.providers?.[name] ? [] : `providers.${name}`)),
    ...Object.keys(rest).filter((key) => !(key in used)),
  ]
  if (lost.length === 0) return undefined
  const keys = [...lost.slice(0, keysShown), ...(lost.length > keysShown ? ['...'] : [])].join(', ')
  return `${file} hides ${hidden}, which sets ${keys}. Choose one with --config.`
}
