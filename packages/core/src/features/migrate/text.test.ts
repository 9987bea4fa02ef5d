import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { csvCell, unguardCell } from '../../util/csv.ts'
import { nameFilter } from './listing.ts'

const textOf = (alphabet) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 7 })

test('no cell starts a formula, and each reads back as it was', () => {
  const property = fc.property(textOf([...'=+-@\'",; \t\r\na1\\\x1b\u202e', 'u001b', 'u005c']), (text) => {
    const [[, cell]] = parse(`x,${csvCell(text)},y\n`)
    expect(cell).not.toMatch(/^\s*[=+\-@]|^\s|(?![\t\n])[\p{Cc}\u202e]/u)
    expect(unguardCell(cell)).toBe(text)
  })
  fc.assert(property, { seed: 5, numRuns: 2000 })
})

test('a name filter with wildcards agrees with the plain regular expression', () => {
  const property = fc.property(textOf('ab1.*?'), textOf('aAb1.'), (rest, name) => {
    const pattern = /[*?]/.test(rest) ? rest : `${rest}*`
    const plain = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*').replaceAll('?', '.')}$`, 'i')
    expect(nameFilter(pattern)(name)).toBe(plain.test(name))
  })
  fc.assert(property, { seed: 5, numRuns: 5000 })
})

test('plain text matches anywhere, and many wildcards do not hang', () => {
  expect(['My Apes (1)', 'apes'].map(nameFilter('APES ('))).toEqual([true, false])
  expect(nameFilter(`${'*a'.repeat(30)}*b`)('a'.repeat(255))).toBe(false)
})
