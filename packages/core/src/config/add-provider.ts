import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type Document, isMap, isNode, parseDocument, visit } from 'yaml'
import { typeNamed } from '../providers/adapters/registry.ts'
import { parseConfig } from '../util/documents/document.ts'
import { isRecord } from '../util/documents/problem.ts'
import { rewritePrivateFile } from '../util/documents/rewrite.ts'
import { CarpinError } from '../util/errors.ts'
import { interpret, readConfigText } from './file.ts'
import { locate, resolvePath } from './locate.ts'
import { childSchema } from './schema.ts'
import type { AddProviderOptions } from './types.ts'

type Settings = Record<string, unknown>

function editYaml(text: string, name: string, settings: Settings): string {
  // Under the failsafe schema every value is text, so it is written back as it was typed.
  const document: Document = parseDocument(text, { schema: 'failsafe' })
  if (!isMap(document.contents)) document.contents = document.createNode({})
  const providers = document.get('providers', true)
  if (!isMap(providers) || providers.items.length === 0) {
    const { comment, commentBefore } = isNode(providers) ? providers : {}
    document.set('providers', Object.assign(document.createNode({}), { commentBefore: commentBefore ?? comment }))
  }
  const entry = document.createNode(JSON.parse(JSON.stringify(settings, asText)))
  visit(entry, {
    Scalar(role, scalar) {
      if (role !== 'key' && !/^(?!null$)[a-z\d][\w.-]*$/i.test(String(scalar.value))) scalar.type = 'QUOTE_DOUBLE'
    },
  })
  document.setIn(['providers', name], entry)
  return document.toString({ lineWidth: 0 })
}

const asText = (_: string, value: unknown): unknown =>
  ['number', 'boolean'].includes(typeof value) ? `${value}` : value

/** A relative path was meant from here, and would be read from the file's folder. */
function withAbsolutePaths(settings: Settings, cwd: string): Settings {
  const schema = typeNamed(settings.type)?.schema ?? {}
  return Object.fromEntries(
    Object.entries(settings).map(([key, value]) => {
      const isPath = childSchema(schema, key)?.format === 'path' && typeof value === 'string' && !value.startsWith('${')
      return [key, isPath ? resolvePath(cwd, value) : value]
    }),
  )
}

export async function addProvider(name: string, given: Settings, options: AddProviderOptions): Promise<string> {
  const location = locate(options)
  const file = location.file ?? join(location.home, 'carpin.yaml')
  const settings = withAbsolutePaths(given, options.cwd ?? process.cwd())
  const alone = parseConfig(file, JSON.stringify({ providers: { [name]: settings } }))
  await interpret(alone, dirname(file), options, () => 'Cannot add the provider')

  await rewritePrivateFile(file, async () => {
    const text = existsSync(file) ? await readConfigText(file) : ''
    const { data } = parseConfig(file, text)
    const providers = isRecord(data) && (data.providers ?? {})
    if (!isRecord(data) || !isRecord(providers)) {
      throw new CarpinError(
        'invalid_config',
        `${file}: the file, and "providers" in it, must be maps of keys and values`,
      )
    }
    if (Object.hasOwn(providers, name) && !options.replace) {
      const hint = 'Choose another name, or replace it with --force.'
      throw new CarpinError('already_exists', `${file} already has a provider named ${name}`, { hint })
    }
    if (!/\.json$/i.test(file)) return editYaml(text, name, settings)
    return `${JSON.stringify({ ...data, providers: { ...providers, [name]: settings } }, undefined, 2)}\n`
  })
  return file
}
