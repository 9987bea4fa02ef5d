import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { expect, it } from 'vitest'
import { artifactSchema } from '../archive/rules.ts'
import { pinsFileSchema } from './pins-file.ts'

const published = (name) =>
  JSON.parse(readFileSync(new URL(`../../../../../schemas/${name}.schema.json`, import.meta.url), 'utf8'))

it('publishes the schemas that it checks with', () => {
  expect(published('pins')).toEqual(pinsFileSchema)
  expect(published('artifact')).toEqual(artifactSchema)
})

it("publishes a schema for pins.yaml that another's validator can use", () => {
  const check = new Ajv({ allowUnionTypes: true }).compile(published('pins'))
  expect(check({ copies: 2, pins: { a: './a', b: { source: 'ipns://b.example', keep: 3 } } })).toBe(true)
  expect(check({ pins: { a: { path: './a' } } })).toBe(false)
})
