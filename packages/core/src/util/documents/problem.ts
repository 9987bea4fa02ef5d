// The words for a wrong setting. They never quote a value, since any value may be a secret.
import type { JsonSchema } from '../json-schema.ts'

export type KeyPath = (string | number)[]

export interface Problem {
  path: KeyPath
  /** Follows the key's name. */
  message: string
  hint?: string | undefined
  /** Set when the last key of the path may be a stray secret. */
  hideKey?: boolean | undefined
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const propertiesOf = (schema: JsonSchema): Record<string, JsonSchema> =>
  (schema.properties ?? {}) as Record<string, JsonSchema>

export const typesOf = (schema: JsonSchema): string[] => [schema.type ?? []].flat() as string[]

export function problemText({ path, message, hideKey }: Problem): string {
  const keys = (hideKey ? path.slice(0, -1) : path).map((key) =>
    typeof key === 'number' ? `[${key}]` : `.${/^[^:=]{1,64}$/.test(key) ? key : '(a key)'}`,
  )
  return `${keys.join('').replace(/^\./, '') || 'the configuration'} ${message}`
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (const [row, letter] of [...a].entries()) {
    const current = [row + 1]
    for (const [column, other] of [...b].entries()) {
      const replaced = (above[column] ?? 0) + (letter === other ? 0 : 1)
      current.push(Math.min(replaced, (above[column + 1] ?? 0) + 1, (current[column] ?? 0) + 1))
    }
    above = current
  }
  return above.at(-1) ?? 0
}

/** The known word that `word` is a slip for, if any. */
export function nearest(word: string, known: string[]): string | undefined {
  if (word.length > 64) return undefined
  const bare = (text: string): string => text.toLowerCase().replace(/[-_. ]/g, '')
  const mostSlips = word.length > 4 ? 2 : 1
  const [best] = known
    .filter((candidate) => Math.abs(bare(candidate).length - bare(word).length) <= mostSlips)
    .map((candidate) => ({ candidate, distance: editDistance(bare(word), bare(candidate)) }))
    .sort((a, b) => a.distance - b.distance)
  return best && best.distance <= mostSlips ? best.candidate : undefined
}

export function unknownKey(path: KeyPath, key: string, value: unknown, schema: JsonSchema): Problem {
  const known = Object.keys(propertiesOf(schema))
  const guess = nearest(key, known)
  // A secret that lost its key, or the space after its colon, reads as a key with no value.
  if (!guess && value === null) {
    const hint = 'Write each setting as "key: value", with a space after the colon.'
    return { path: [...path, key], message: 'has an entry that is not a setting', hint, hideKey: true }
  }
  const hint = guess ? `Did you mean "${guess}"?` : `The keys here are ${known.join(', ')}.`
  return { path: [...path, key], message: 'is not a known key', hint }
}

export function missingKey(path: KeyPath, key: string, schema: JsonSchema): Problem {
  const { description, enum: choices } = propertiesOf(schema)[key] ?? {}
  const what = Array.isArray(choices) ? `one of ${choices.join(', ')}` : description
  return { path: [...path, key], message: 'is missing', hint: sentence(`Add "${key}"${what ? `: ${what}` : ''}`) }
}

const sentence = (text: string): string => (text.endsWith('.') ? text : `${text}.`)

const typeNames: Record<string, string> = {
  object: 'a map of keys and values',
  array: 'a list',
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
}

/** `rule` is the JSON Schema keyword that the value breaks. */
export function wrongValue(path: KeyPath, value: unknown, schema: JsonSchema, rule: string): Problem {
  if (Array.isArray(schema.enum)) {
    const guess = nearest(String(value), schema.enum.map(String))
    return { path, message: `must be one of ${schema.enum.join(', ')}`, hint: guess && `Did you mean "${guess}"?` }
  }
  const types = typesOf(schema).map((type) => typeNames[type] ?? type)
  const messages: Record<string, string> = {
    type: `must be ${types.join(' or ')}`,
    minimum: `must be at least ${schema.minimum}`,
    maximum: `must be at most ${schema.maximum}`,
    ...(value === '' && { [rule]: 'is empty' }),
  }
  const hint = schema.description ? sentence(`Expected: ${schema.description}`) : undefined
  return { path, message: messages[rule] ?? 'is not valid', hint }
}
