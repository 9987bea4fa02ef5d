import { Ajv, type ErrorObject, type Options } from 'ajv'
import { Ajv2019 } from 'ajv/dist/2019.js'
import { Ajv2020 } from 'ajv/dist/2020.js'
import { parseConfig } from '../../util/documents/document.ts'
import { isRecord, nearest, propertiesOf, wrongValue } from '../../util/documents/problem.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { JsonSchema } from '../../util/json-schema.ts'
import { readText } from '../../util/text.ts'
import type { Fault } from './rules.ts'

export type SchemaCheck = (entry: unknown) => Fault[]

const ajvOptions: Options = { allErrors: true, verbose: true, strict: false, validateFormats: false, logger: false }

export function compileSchema({ $schema, ...schema }: JsonSchema): SchemaCheck {
  const draft = String($schema)
  const Compiler = draft.includes('2020-12') ? Ajv2020 : draft.includes('2019-09') ? Ajv2019 : Ajv
  const check = new Compiler(ajvOptions).compile(schema)
  return (entry) => (check(entry) ? [] : (check.errors ?? []).filter(({ keyword }) => keyword !== 'if').map(faultFrom))
}

export async function loadSchema(file: string): Promise<SchemaCheck> {
  const { data } = parseConfig(file, await readText(file), 'invalid_input')
  try {
    if (!isRecord(data) || Object.keys(data).length === 0) throw new Error('it has no rules')
    return compileSchema(data)
  } catch (cause) {
    throw new CarpinError('invalid_input', `${file} is not a JSON Schema: ${toCarpinError(cause).message}`, { cause })
  }
}

function faultFrom({ instancePath, keyword, params, message, data, parentSchema = {} }: ErrorObject): Fault {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((part) => (/^\d+$/.test(part) ? Number(part) : part.replaceAll('~1', '/').replaceAll('~0', '~')))
  if (params.missingProperty) return { path: [...path, params.missingProperty], message: 'is missing' }
  const unknown = params.additionalProperty ?? params.unevaluatedProperty
  if (unknown) {
    const guess = nearest(unknown, Object.keys(propertiesOf(parentSchema)))
    return { path: [...path, unknown], message: `is not a known field${guess ? `; did you mean ${guess}?` : ''}` }
  }
  if (keyword === 'uniqueItems')
    return { path: [...path, Math.max(params.i, params.j)], message: 'is in the list twice' }
  if (keyword === 'minItems' && params.limit === 1) return { path, message: 'is empty' }
  if (keyword === 'type' || keyword === 'enum' || data === '') {
    const type = [parentSchema.type].flat().filter((name) => name !== 'null')
    return { path, message: wrongValue(path, data, { ...parentSchema, type }, keyword).message }
  }
  const isOpaque = ['pattern', 'not', 'multipleOf'].includes(keyword) && parentSchema.description
  return { path, message: isOpaque ? `must be ${parentSchema.description}` : (message ?? 'is not valid') }
}
