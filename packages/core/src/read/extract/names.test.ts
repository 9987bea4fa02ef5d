import { expect, test } from 'vitest'
import { leadsOutward, nameFlaw } from './names.ts'

test.each(['a\\b', '..\\x', 'C:x', 'a:stream', 'NUL', 'com1.txt', 'aux .c', 'dot.', 'space ', 'a*', 'tab\t'])(
  '%j is refused on Windows alone',
  (name) => {
    expect(nameFlaw(name, 'win32')).toBeTypeOf('string')
    expect(nameFlaw(name, 'linux')).toBeUndefined()
  },
)

test.each(['console', 'nullable.txt', '.well-known', ' a^%', '..a'])('%j is fine on Windows', (name) => {
  expect(nameFlaw(name, 'win32')).toBeUndefined()
})

test.each([
  ['a', 1, false],
  ['../a', 1, true],
  ['../a', 2, false],
  ['a/../../b', 1, true],
  ['/etc', 9, true],
  ['C:\\x', 9, true],
])('a link to %s at depth %i leads outward: %s', (target, depth, expected) => {
  expect(leadsOutward(target, depth)).toBe(expected)
})
