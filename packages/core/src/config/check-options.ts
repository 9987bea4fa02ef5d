import type { PinnerOptions } from '../options.ts'
import * as words from '../util/documents/problem.ts'
import { CarpinError } from '../util/errors.ts'
import type { JsonSchema } from '../util/json-schema.ts'
import { childSchema, schemaFor } from './schema.ts'

function hasType(value: unknown, type: string): boolean {
  if (type === 'integer') return Number.isInteger(value) || value === Infinity
  if (type === 'array') return Array.isArray(value)
  return type === 'object' ? words.isRecord(value) : typeof value === type
}

function brokenRule(value: unknown, schema: JsonSchema): string | undefined {
  const types = words.typesOf(schema)
  if (types.length > 0 && !types.some((type) => hasType(value, type))) return 'type'
  if (Array.isArray(schema.enum) && !schema.enum.includes(value)) return 'enum'
  if (typeof value === 'number' && value < Number(schema.minimum)) return 'minimum'
  if (typeof value === 'string' && !new RegExp(String(schema.pattern ?? ''), 'u').test(value)) return 'pattern'
  return undefined
}

function firstSlip(value: unknown, schema: JsonSchema, path: words.KeyPath = []): words.Problem | undefined {
  const rule = brokenRule(value, schema)
  if (rule) return words.wrongValue(path, value, schema, rule)
  if (typeof value !== 'object' || !value) return undefined

  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value)
  for (const [key, child] of entries.filter(([, child]) => child !== undefined)) {
    const known = childSchema(schema, key)
    const slip = known && firstSlip(child, known, [...path, key])
    if (slip) return slip
    // Options also take what no file can hold, such as callbacks, so only a near miss is refused.
    if (!known && schema.additionalProperties === false) {
      const guess = words.nearest(String(key), Object.keys(words.propertiesOf(schema)))
      if (guess) return words.unknownKey(path, String(key), child, schema)
    }
  }
  const required = (schema.required ?? []) as string[]
  const missing = required.find((key) => (value as Record<string, unknown>)[key] === undefined)
  return missing ? words.missingKey(path, missing, schema) : undefined
}

/** The common slips, found without loading ajv, which is slow. */
export function slipIn(settings: object): words.Problem | undefined {
  return firstSlip(settings, schemaFor(settings))
}

const methods = ['status', 'list', 'remove']

/** Refuses library options that are plainly wrong. */
export function checkOptions(options: PinnerOptions): void {
  const refuse = (problem: words.Problem): never => {
    throw new CarpinError('invalid_config', `The option ${words.problemText(problem)}`, { hint: problem.hint })
  }
  if (!words.isRecord(options)) throw new CarpinError('invalid_argument', 'The options must be an object')
  // No file holds these, and looking for the key that each might be a slip for is slow.
  const { onNotice, signal, configFile, configHoldsSecrets, ...settings }: Record<string, unknown> = options
  if (words.isRecord(options.providers)) {
    const configured = Object.entries(options.providers).filter(([name, provider]) => {
      const has = (method: string): boolean => words.isRecord(provider) && typeof provider[method] === 'function'
      if (!['put', ...methods].some(has)) return true
      const lacking = methods.find((method) => !has(method))
      return lacking ? refuse({ path: ['providers', name, lacking], message: 'must be a function' }) : false
    })
    settings.providers = Object.fromEntries(configured)
  }
  // One whose variable is unset has nothing to check.
  const isUnset = (value: unknown): boolean => words.isRecord(value) && value.problem instanceof CarpinError
  if (isUnset(settings.webhook)) settings.webhook = undefined
  if (words.isRecord(options.publishers)) {
    settings.publishers = Object.fromEntries(Object.entries(options.publishers).filter(([, each]) => !isUnset(each)))
  }
  const slip = slipIn(settings)
  if (slip) refuse(slip)
}
