import { Ajv } from 'ajv'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { conforms } from './conforms.ts'

const key = fc.constantFrom('a', 'b', 'toString')
const small = fc.integer({ min: 0, max: 2 })
const scalar = fc.constantFrom(null, true, 0, 1, 1.5, 3, Infinity, NaN, '', 'a', 'ab', '😀')
const type = fc.constantFrom('string', 'integer', 'number', 'boolean', 'array', 'object')
const { value, schema } = fc.letrec((tie) => {
  const inner = fc.oneof({ maxDepth: 2 }, fc.boolean(), tie('schema'))
  const rules = Object.entries({
    type: fc.oneof(type, fc.uniqueArray(type, { minLength: 1 })),
    const: fc.constantFrom(1, 'a'),
    enum: fc.constant(['a', 1]),
    pattern: fc.constantFrom('^a', '^.$'),
    uniqueItems: fc.boolean(),
    required: fc.uniqueArray(key),
    properties: fc.dictionary(key, inner),
    anyOf: fc.array(inner, { minLength: 1, maxLength: 2 }),
    ...Object.fromEntries(['minimum', 'maximum', 'minLength', 'maxLength', 'minItems'].map((name) => [name, small])),
    ...Object.fromEntries(['items', 'additionalProperties', 'propertyNames', 'not'].map((name) => [name, inner])),
  }).map(([name, rule]) => fc.tuple(fc.constant(name), rule as fc.Arbitrary<unknown>))
  return {
    value: fc.oneof(
      { maxDepth: 2 },
      scalar,
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(key, tie('value')),
    ),
    schema: fc.array(fc.oneof(...rules), { minLength: 1, maxLength: 3 }).map(Object.fromEntries),
  }
})

it('passes much, and nothing that ajv refuses', () => {
  const ajv = new Ajv({ strict: false, ownProperties: true })
  const values = fc.sample(value, { seed: 1, numRuns: 150 }).map((each) => structuredClone(each))
  let passed = 0
  for (const each of fc.sample(schema, { seed: 1, numRuns: 300 })) {
    const check = ajv.compile(each)
    const conforming = values.filter((candidate) => conforms(candidate, each))
    expect([each, conforming.filter((candidate) => !check(candidate))]).toEqual([each, []])
    passed += conforming.length
  }
  expect(passed).toBeGreaterThan(10_000)
})
