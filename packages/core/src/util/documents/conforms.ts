import type { JsonSchema } from '../json-schema.ts'
import { isRecord, propertiesOf, typesOf } from './problem.ts'

const remarks = ['description', 'title', 'format', 'default']

function hasType(value: unknown, type: string): boolean {
  if (type === 'integer') return Number.isInteger(value)
  if (type === 'number') return Number.isFinite(value)
  if (type === 'array') return Array.isArray(value)
  return type === 'object' ? isRecord(value) : typeof value === type
}

function keepsRule(value: unknown, schema: JsonSchema, keyword: string): boolean {
  const rule = schema[keyword]
  const entries = isRecord(value) ? Object.entries(value) : []
  const items: unknown[] = Array.isArray(value) ? value : []
  const properties = propertiesOf(schema)
  const isNamed = (key: string): boolean => Object.hasOwn(properties, key)
  switch (keyword) {
    case 'type':
      return typesOf(schema).some((type) => hasType(value, type))
    case 'const':
      return value === rule
    case 'enum':
      return (rule as unknown[]).includes(value)
    case 'minimum':
      return typeof value !== 'number' || value >= Number(rule)
    case 'maximum':
      return typeof value !== 'number' || value <= Number(rule)
    case 'minLength':
      return typeof value !== 'string' || [...value].length >= Number(rule)
    case 'maxLength':
      return typeof value !== 'string' || value.length <= Number(rule)
    case 'pattern':
      return typeof value !== 'string' || new RegExp(String(rule), 'u').test(value)
    case 'minItems':
      return !Array.isArray(value) || value.length >= Number(rule)
    case 'uniqueItems':
      return items.every((item) => typeof item !== 'object') && new Set(items).size === items.length
    case 'items':
      return items.every((item) => conforms(item, rule))
    case 'required':
      return (
        !isRecord(value) || (rule as string[]).every((key) => Object.hasOwn(value, key) && value[key] !== undefined)
      )
    case 'properties':
      return entries.every(([key, child]) => !isNamed(key) || conforms(child, properties[key]))
    case 'additionalProperties':
      return entries.every(([key, child]) => isNamed(key) || conforms(child, rule))
    case 'propertyNames':
      return entries.every(([key]) => conforms(key, rule))
    case 'anyOf':
      return (rule as unknown[]).some((alternative) => conforms(value, alternative))
    default:
      return remarks.includes(keyword)
  }
}

/**
 * Whether `value` is surely valid, found without ajv, which takes longer to start than a small command takes to run.
 * False means only that `validate` must look: it alone says what is wrong, and knows every keyword.
 */
export function conforms(value: unknown, schema: unknown): boolean {
  return isRecord(schema) ? Object.keys(schema).every((keyword) => keepsRule(value, schema, keyword)) : schema === true
}
