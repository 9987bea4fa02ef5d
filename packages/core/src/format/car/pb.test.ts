import * as dagPb from '@ipld/dag-pb'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { blockOf } from '../../../../../test/support/dags.js'
import { decodePb, findLink } from './pb.ts'

const { cid } = blockOf('leaf')
const dataField = dagPb.encode({ Data: Uint8Array.of(8, 1), Links: [] })
const linkField = (Name) => dagPb.encode({ Links: [{ Hash: cid, Name, Tsize: Name.length }] })
/** In no order, which the encoder would not allow. */
const names = Array.from({ length: 1100 }, (_, n) => `${(n * 7919) % 1103}`)
const fields = names.map(linkField)

function outcomeOf(decode) {
  try {
    return decode()
  } catch {
    return 'refused'
  }
}

function summaryOf(data, links) {
  return [
    data && [...data],
    links.map(({ Hash, Name, Tsize }) => `${Buffer.from(Hash.bytes).toString('hex')} ${Name} ${Tsize}`).join(),
  ]
}

test('a block that is read in pages decodes as dag-pb does, or is refused as it is', () => {
  const place = fc.oneof(fc.constantFrom(0, 127, 128, 129, 1024, fields.length), fc.nat(fields.length))
  const damage = fc.option(fc.tuple(fc.nat(), fc.nat(255)), { freq: 2 })
  const property = fc.property(fc.array(place, { maxLength: 2 }), damage, (dataAt, change) => {
    const block = Buffer.concat(dataAt.reduce((all, at) => all.toSpliced(at, 0, dataField), fields))
    if (change) block[change[0] % block.length] = change[1]
    const paged = outcomeOf(() => decodePb(block))
    const whole = outcomeOf(() => dagPb.decode(block))
    if (whole === 'refused') return void expect(paged).toBe('refused')
    expect(summaryOf(paged.data, [...paged.links.pages()].flat())).toEqual(summaryOf(whole.Data, whole.Links))
    expect(paged.links.length).toBe(whole.Links.length)
    expect(paged.links.size).toBe(whole.Links.reduce((sum, { Tsize = 0 }) => sum + Tsize, 0))
  })
  fc.assert(property, { seed: 3, numRuns: 80 })
})

test('a name is found in any order of links, and where they are sorted in one page', () => {
  const unsorted = decodePb(Buffer.concat(fields)).links
  for (const name of [names[0], names[128], names.at(-1)]) expect(findLink(unsorted, name).Name).toBe(name)
  expect(findLink(unsorted, '55x')).toBeUndefined()
  const sorted = decodePb(Buffer.concat(names.toSorted().map(linkField))).links
  expect([...sorted.pages('555')].map((page) => page.length)).toEqual([128])
})
