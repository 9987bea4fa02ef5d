import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { CarpinError } from '../../util/errors.ts'
import { parseFastExport } from '../archive/git.ts'
import { recordUrl } from '../names/ipns.ts'
import { parseName } from '../names/name.ts'
import { consortiumSchema } from './consortium.ts'
import { parseChecked } from './document.ts'
import { parseObjects } from './objects.ts'
import { pinsFileSchema } from './pins-file.ts'
import { formatOf } from './read.ts'

const cid = 'QmXMSyJvaz912Wi6533MegwUn4mJ4kQikaBZpAdeFwoWkj'
const key = 'k51qzi5uqu5dkbeix810pqxheq3searhvgtiup86fjfqp3y4o530tv8pjcyr87'

const textOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 20 }).map((parts) => parts.join(''))

function expectResultOrClearError(texts, parse, numRuns) {
  const property = fc.property(texts, (text) => {
    try {
      parse(text)
    } catch (error) {
      expect(error).toBeInstanceOf(CarpinError)
      expect(error.code).toMatch(/^invalid_/)
    }
  })
  fc.assert(property, { seed: 1, numRuns })
}

describe('any text gives a result or a clear error', () => {
  const yaml = textOf('pins:', 'source: ', 'x: ', cid, '\n', '\n  ', '- ', '&a ', '*a', '<<: ', '!!set ', ...'{}[]",?|')

  it('as an objects file', () => {
    expectResultOrClearError(yaml, (text) => parseObjects({ label: 'file', pieces: [text] }), 500)
  })

  it.each([
    ['pins.yaml', pinsFileSchema],
    ['a consortium', consortiumSchema],
  ])('as %s', (_, schema) => {
    expectResultOrClearError(
      fc.oneof(yaml, fc.json()),
      (text) => parseChecked({ label: 'file', pieces: [text] }, schema),
      100,
    )
  })

  it('as a name', () => {
    expectResultOrClearError(textOf('ipns://', '/ipns/', key, cid, 'eth', 'é', ...'1a./%?\0'), parseName, 1000)
  })
})

it('spells each name one way', () => {
  expect(parseName('ipns://Bücher.Example./a//b')).toEqual({
    kind: 'dns',
    id: 'xn--bcher-kva.example',
    path: ['a', 'b'],
  })
  expect(parseName(`/ipns/${key.toUpperCase()}`)).toEqual({ kind: 'key', id: key, path: [] })
})

it.each([
  ['https://host', 'https://host/ipns/NAME?format=ipns-record'],
  ['https://host/ipfs/', 'https://host/ipns/NAME?format=ipns-record'],
  ['https://host/base/ipfs/%s?token=t', 'https://host/base/ipns/NAME?token=t&format=ipns-record'],
  ['https://%s.ipfs.host/', 'https://host/ipns/NAME?format=ipns-record'],
])('finds the records of the gateway %s', (gateway, url) => {
  expect(recordUrl(gateway, 'NAME').href).toBe(url)
})

it.each([
  ['/x/pins.yaml', '', 'pins'],
  ['/x/site.yml', 'copies: 1\npins:\n  a: b', 'pins'],
  ['/x/ipfs_objects.yaml', `pins: ${cid}`, 'objects'],
  ['/x/cids.yaml', `- ${cid}`, 'list'],
  ['ipfs://x', '{ "type": "consortium" }', 'consortium'],
])('tells the format of %s', (label, text, format) => {
  expect(formatOf({ label, pieces: [text] })).toBe(format)
})

it("reads git's export the same however it is cut into chunks, and takes no content for a command", async () => {
  const stream = Buffer.from(
    'blob\nmark :1\noriginal-oid aa\ndata 11\ncommit x\né\n' +
      'commit HEAD\nmark :2\noriginal-oid bb\ncommitter a> 1 b <c> 1234 +0200\ndata 16\nM 100644 :1 lie\n' +
      'M 100644 :1 "a/\\303\\251 \\"q\\".md"\nM 120000 :1 link.md\nD gone.md\n\n',
  )
  const property = fc.asyncProperty(fc.array(fc.nat(stream.length)), async (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b)]
    const events = []
    const chunks = edges.map((start, index) => stream.subarray(start, edges[index + 1]))
    for await (const event of parseFastExport(chunks, 6)) events.push(event)
    expect(events).toEqual([
      { kind: 'blob', mark: ':1', oid: 'aa', bytes: Buffer.from('commit') },
      { kind: 'file', mark: ':1', path: 'a/é "q".md', commit: { oid: 'bb', time: 1234, isMerge: false } },
    ])
  })
  await fc.assert(property, { seed: 1 })
})
