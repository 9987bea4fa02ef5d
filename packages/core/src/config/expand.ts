import type { ConfigDocument } from '../util/documents/document.ts'
import { isRecord, type KeyPath, typesOf } from '../util/documents/problem.ts'
import type { JsonSchema } from '../util/json-schema.ts'
import { resolvePath } from './locate.ts'
import { childSchema } from './schema.ts'
import type { Environment } from './types.ts'

/** `${NAME}`, `${NAME:-default}`, or `$${`, which stands for a plain `${`. */
const reference = /\$\$\{|\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g

export interface UnsetVariable {
  path: KeyPath
  name: string
}

export const usesVariable = (text: string): boolean => [...text.matchAll(reference)].some(([, name]) => name)

/** A variable holds only text, so the schema says what it stands for. */
function fromText(text: string, types: string[]): unknown {
  if ((types.includes('integer') || types.includes('number')) && /^\d+(\.\d+)?$/.test(text)) {
    return types.includes('string') ? text : Number(text)
  }
  if (types.includes('boolean') && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true'
  if (types.join() === 'array') return text.split(',').flatMap((item) => item.trim() || [])
  return text
}

/** Fills in variables, makes paths absolute and drops keys left blank. A reference to an unset variable stays. */
export function expand(
  document: ConfigDocument,
  schema: JsonSchema,
  { env, folder }: { env: Environment; folder: string },
): { settings: unknown; unset: UnsetVariable[] } {
  const unset: UnsetVariable[] = []

  function expandText(text: string, path: KeyPath, schema: JsonSchema): unknown {
    const unsetBefore = unset.length
    const filled = text.replace(reference, (whole, name?: string, fallback?: string) => {
      if (!name) return '${'
      // A secret read from a file into a variable often keeps its newline.
      const value = (Object.hasOwn(env, name) && env[name]?.replace(/[\r\n]+$/, '')) || fallback
      if (value === undefined) unset.push({ path, name })
      return value ?? whole
    })
    if (unset.length > unsetBefore) return text
    if (schema.format === 'path' && filled) return resolvePath(folder, filled)
    return fromText(filled, typesOf(schema))
  }

  function walk(value: unknown, path: KeyPath, schema: JsonSchema = {}): unknown {
    if (Array.isArray(value))
      return value.map((item, index) => walk(item, [...path, index], childSchema(schema, index)))
    if (isRecord(value)) {
      const isProviderList = path.join() === 'providers'
      return Object.fromEntries(
        Object.entries(value)
          .filter(([key, child]) => child !== null || isProviderList || !childSchema(schema, key))
          .map(([key, child]) => [key, walk(child, [...path, key], childSchema(schema, key))]),
      )
    }
    const wantsText = typesOf(schema).join() === 'string' && value !== null
    const text = typeof value === 'string' ? value : wantsText ? document.sourceOf(path) : undefined
    return text === undefined ? value : expandText(text, path, schema)
  }

  return { settings: walk(document.data, [], schema), unset }
}
