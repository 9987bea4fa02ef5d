import { expect, it } from 'vitest'
import { parseConfig } from './document.ts'
import { parseLarge } from './large.ts'

const lines = (make) => Array.from({ length: 5000 }, (_, n) => make(n)).join('')
const read = (text) => parseLarge('f', text.match(/(?:.*\n){1,700}|.+/g), () => {})

it.each([
  ['a map', lines((n) => `# c\nk${n}: v${n}\n`), ['k3000']],
  [
    'a map under a key',
    `a: &a [x]\npins:\n  z: 1\n  y: &b 2\n${lines((n) => (n % 999 ? `  k${n}: v\n` : `  k${n}:\n    p: *a\n    q: *b\n`))}b: 1\n`,
    ['pins', 'k3000'],
  ],
  ['JSON', `{"pins": {\n${lines((n) => `"k${n}": {"a": ${n}},\n`)}"z": 1}, "b": 1}`, ['pins', 'k3000']],
])('reads %s in batches as it would whole', (_, text, path) => {
  const [large, whole] = [read(text), parseConfig('f', text)]
  expect([JSON.stringify(large.data), large.lineOf(path)]).toEqual([JSON.stringify(whole.data), whole.lineOf(path)])
})

it('finds a key that is repeated in another batch', () => {
  expect(() => read(`${lines((n) => `k${n}: v\n`)}k7: v\n`)).toThrow('f:5001:1: this key appears twice')
})

it.each([
  ['```yaml\npins:\n  a: b\n```\n', 'f:1:1: this is a Markdown fence'],
  ['// mine\n{"pins": {"a": "b"}}', 'f:1:1: YAML and JSON have no "//" comments'],
  ['pins:\n\u00a0\u00a0a:\u00a0b\u00a0\n', 'f:2:1: this is a no-break space'],
  ['pins:\n  a:\u00a0b\n', 'f:2:5: this is a no-break space'],
])('reads a pasted set, and names the cause in a configuration: %j', (text, message) => {
  expect(read(text).data).toEqual({ pins: { a: 'b' } })
  expect(() => parseConfig('f', text)).toThrow(message)
})
