import { Ajv, type ErrorObject } from 'ajv'
import type { JsonSchema } from '../json-schema.ts'
import { isRecord, type KeyPath, missingKey, type Problem, propertiesOf, unknownKey, wrongValue } from './problem.ts'

function pathOf(pointer: string, settings: unknown): KeyPath {
  let parent = settings
  return pointer
    .split('/')
    .slice(1)
    .map((part) => {
      const key = Array.isArray(parent) ? Number(part) : part.replaceAll('~1', '/').replaceAll('~0', '~')
      parent = (parent as Record<string, unknown>)[key]
      return key
    })
}

function toProblem(error: ErrorObject, settings: unknown): Problem {
  const { keyword, params, data, parentSchema: schema = {}, propertyName } = error
  const path = pathOf(error.instancePath, settings)
  if (propertyName !== undefined) {
    return { ...wrongValue([...path, propertyName], propertyName, schema, keyword), message: 'is not a valid name' }
  }
  if (params.missingProperty) return missingKey(path, params.missingProperty, schema)
  if (keyword !== 'additionalProperties' || !isRecord(data)) return wrongValue(path, data, schema, keyword)
  return unknownKey(path, params.additionalProperty, data[params.additionalProperty], schema)
}

/** All that is wrong with `settings`. An unknown key comes first, since it often explains a missing one. */
export function validate(settings: unknown, schema: JsonSchema): Problem[] {
  // Compiling takes most of the time, so the keys that the file lacks are left out.
  const properties = Object.entries(propertiesOf(schema)).map(([key, child]) => [
    key,
    isRecord(settings) && key in settings ? child : true,
  ])
  const check = new Ajv({
    allErrors: true,
    verbose: true,
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    ownProperties: true,
    code: { optimize: false },
  }).compile({ ...schema, properties: Object.fromEntries(properties) })
  check(settings)
  const errors = (check.errors ?? []).filter(({ keyword }) => !['if', 'propertyNames'].includes(keyword))
  const isUnknownKey = (error: ErrorObject): number => Number(error.keyword === 'additionalProperties')
  return errors.sort((a, b) => isUnknownKey(b) - isUnknownKey(a)).map((error) => toProblem(error, settings))
}
