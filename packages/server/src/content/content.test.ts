import { validateHeaderValue } from 'node:http'
import { gzipSync } from 'node:zlib'
import { CarpinError } from '@carpin/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { typeByContent, typeByName } from './media-type.ts'
import { carSelection, formatTypes, negotiate } from './negotiate.ts'
import { contentDisposition, requestedRanges } from './send-file.ts'

const { car: carType, raw: rawType } = formatTypes
const file = { size: 100, etag: '"cid"' }
const textOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''))

test.each([
  ['bytes=0-9', [{ start: 0, end: 10 }]],
  ['bytes=90-', [{ start: 90, end: 100 }]],
  ['bytes=-5', [{ start: 95, end: 100 }]],
  ['bytes=-500', [{ start: 0, end: 100 }]],
  ['bytes=50-5000', [{ start: 50, end: 100 }]],
  ['bytes=100-', 'unsatisfiable'],
  ['bytes=-0', 'unsatisfiable'],
  [
    'bytes=5-6,0-1',
    [
      { start: 5, end: 7 },
      { start: 0, end: 2 },
    ],
  ],
  ['bytes=0-,0-', []],
  [`bytes=${Array(17).fill('0-0')}`, []],
  ['bytes=9-1', []],
  ['lines=0-1', []],
])('Range: %s', (range, expected) => {
  expect(requestedRanges({ range }, file)).toEqual(expected)
})

test('If-Range gives the range only for the same version', () => {
  expect(requestedRanges({ range: 'bytes=0-0', 'if-range': '"cid"' }, file)).toEqual([{ start: 0, end: 1 }])
  expect(requestedRanges({ range: 'bytes=0-0', 'if-range': '"other"' }, file)).toEqual([])
})

test('no Range header leads outside the file', () => {
  const property = fc.property(
    textOf('0', '7', '99', '9'.repeat(30), '-', '-', ',', ' '),
    fc.nat(120),
    (text, size) => {
      const ranges = requestedRanges({ range: `bytes=${text}` }, { ...file, size })
      return ranges === 'unsatisfiable' || ranges.every(({ start, end }) => start >= 0 && start < end && end <= size)
    },
  )
  fc.assert(property, { seed: 1, numRuns: 2000 })
})

test.each([
  [{}, undefined, 'plain'],
  [{}, 'text/html,application/json;q=0.9', 'plain'],
  [{}, 'application/json, */*', 'json'],
  [{}, `${rawType};q=0.2, ${carType}; version=1; order=dfs; dups=n`, 'car'],
  [{}, `${carType};version=2, ${rawType};q=0.5`, 'raw'],
  [{}, `${carType};version=2, ${carType};q=0.5`, 'car'],
  [{}, `${rawType};q=0`, 'plain'],
  [{ format: 'raw' }, carType, 'raw'],
  [{ format: 'car', 'car-dups': 'n' }, `${carType};dups=y`, 'car'],
])('%j with Accept: %s is %s', (query, accept, format) => {
  expect(negotiate(query, accept)).toEqual({ formats: expect.toSatisfy(([best]) => best === format), dups: false })
})

test.each([
  [{}, `${carType};version=2`],
  [{ format: 'car', 'car-version': '2' }, '*/*'],
  [{ format: 'car' }, `${carType};order=bfs`],
])('%j with Accept: %s is refused', (query, accept) => {
  expect(() => negotiate(query, accept)).toThrow('version=1 and order=dfs only')
})

test('entity-bytes implies the entity scope, and is refused clearly when it is no range', () => {
  expect(carSelection({ 'entity-bytes': '-10:*' })).toEqual({ scope: 'entity', entityBytes: { from: -10 } })
  expect(carSelection({ 'entity-bytes': '5:-10' })).toEqual({ scope: 'entity', entityBytes: { from: 5, to: -10 } })
  for (const text of ['', '5', '9:1', '-1:-9', '*:4', '1.5:2', `0:${'9'.repeat(20)}`]) {
    expect(() => carSelection({ 'entity-bytes': text })).toThrow(CarpinError)
  }
})

test('any Accept header gives a format or a refusal', () => {
  const property = fc.property(textOf(carType, rawType, ';', ',', 'q=', '=', 'x', '0', 'dups=y', '"'), (accept) => {
    try {
      return ['raw', 'car', 'plain'].includes(negotiate({}, accept).formats[0])
    } catch (error) {
      return error.status === 406
    }
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})

test('any name makes a valid Content-Disposition', () => {
  expect(contentDisposition('inline', 'é"\n')).toBe(`inline; filename="___"; filename*=UTF-8''%C3%A9%22%0A`)
  const property = fc.property(fc.string({ unit: 'binary' }), (name) => {
    validateHeaderValue('content-disposition', contentDisposition('attachment', name))
  })
  fc.assert(property, { seed: 1 })
})

test.each([
  [Buffer.from('89504e470d0a1a0a', 'hex'), 'image/png'],
  [Buffer.from('ffd8ffe0', 'hex'), 'image/jpeg'],
  [gzipSync('a'), 'application/gzip'],
  ['\n<!DOCTYPE html>', 'text/html; charset=utf-8'],
  ['<?xml version="1.0"?>\n<svg >', 'image/svg+xml'],
  ['{ "a": 1 }', 'application/json'],
  [`a${'é'.repeat(400)}`, 'text/plain; charset=utf-8'],
  [Buffer.of(0, 1, 2), 'application/octet-stream'],
])('tells a type from the first bytes (%#)', (content, type) => {
  expect(typeByContent(Buffer.from(content))).toBe(type)
})

test('tells a type from an extension, and not from a bare name', () => {
  expect(['a.css', 'b.PNG', 'html', 'c.unheard-of'].map(typeByName)).toEqual([
    'text/css; charset=utf-8',
    'image/png',
    undefined,
    undefined,
  ])
})
