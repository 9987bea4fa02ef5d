import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { describe, expect, it } from 'vitest'
import { decodeText } from '../../util/text.ts'
import { parseList } from './list.ts'

const a = 'QmXMSyJvaz912Wi6533MegwUn4mJ4kQikaBZpAdeFwoWkj'
const b = 'bafybeihsf4562gmmyoya7eh5buxv65lqcdoil3wsi5jf5fceskap7yzooi'
const c = 'bafybeib2fu4qf44xiyduvhadog5raukc3ajdnd4qpsavyxaa2umzjeif5y'
const json = (value) => JSON.stringify(value, null, 2)

function read(text) {
  const { entries, problems } = parseList(text)
  return { entries: entries.map(({ cid, name }) => [`${cid}`, name]), problems }
}

const named = {
  'a table': `cid,name\n${a},one\n${b},two 2\n`,
  'a spreadsheet': `sep=;\nMy pins;;\n;;\n"Size"; Name ;"CID"\n1;one;${a}\n;;\n2;"two 2"; ${b.toUpperCase()}\u00a0\n`,
  'tabs with empty cells': `note\tName\tIPFS Pin Hash\n\tone\t${a}\n\ttwo 2\t${b}`,
  'an unknown heading': `name|empreinte\none|${a}\ntwo 2|${b}`,
  'two exports end to end': `cid,name\n${a},one\ncid,name\n${b},two 2\n${a},one`,
  "Pinata's CSV": `id,ipfs_pin_hash,date_unpinned,metadata.name\n1,${a},,one\n2,${b},null,two 2\n3,${c},2024-01-01,x`,
  'no header': `one,${a}\n"two 2","${b}"`,
  'names after blanks': `# pins\n${a}  one\n${b} two 2 # the second\n#${c}`,
  'names before blanks': `one: ${a}\ntwo 2 ${b}`,
  'ipfs pin ls': `${a} recursive one\n${c} indirect\n${b} direct two 2`,
  'ipfs add': `added ${a} one\nadded ${b} two 2`,
  "Kubo's JSON": json({
    Keys: { [a]: { Type: 'recursive', Name: 'one' }, [c]: { Type: 'indirect' }, [b]: { Name: 'two 2' } },
  }),
  'JSON lines': `{"Cid":"${a}","Name":"one"}\n{"cid":{"/":"${b}"},"name":"two 2"}`,
  "Pinata's pinList": json({
    count: 3,
    rows: [
      { ipfs_pin_hash: a, date_unpinned: null, metadata: { name: 'one' } },
      { ipfs_pin_hash: b, metadata: { name: 'two 2' } },
      { ipfs_pin_hash: c, date_unpinned: '2024-01-01T00:00:00Z' },
    ],
  }),
  "Pinata's files": json({
    data: {
      files: [
        { cid: a, name: 'one' },
        { cid: b, name: 'two 2' },
      ],
    },
  }),
  'a pinning service': json({ results: [{ pin: { cid: a, name: 'one' } }, { pin: { cid: b, name: 'two 2' } }] }),
  'a map': json({ one: a, 'two 2': `ipfs://${b}` }),
}

describe('parseList', () => {
  it.each(Object.entries(named))('reads %s, however it was saved', (_, text) => {
    const saved = Buffer.from(`\ufeff\r\n${text.replaceAll('\n', '\r\n\r\n')}\r\n`, 'utf16le')
    for (const form of [text, decodeText(saved)]) {
      expect(read(form)).toEqual({
        entries: [
          [a, 'one'],
          [b, 'two 2'],
        ],
        problems: [],
      })
    }
  })

  it.each([
    b,
    `"${b}"`,
    `/ipfs/${b}`,
    `ipfs://${b}/1.json`,
    `https://ipfs.io/ipfs/${b}?filename=x`,
    `https://${b}.ipfs.dweb.link/`,
    json([b]),
    json({ cid: b }),
    `CID\n${b}`,
  ])('finds the root in %s', (text) => {
    expect(read(text)).toEqual({ entries: [[b, '']], problems: [] })
  })

  it('takes the two spellings of a root as one', () => {
    expect(read(`${a}\n${CID.parse(a).toV1()}`).entries).toEqual([[a, '']])
  })

  it('keeps names that look like comments or hold separators', () => {
    expect(read(`name,cid\n#1,${a}\n"x, ""y""\nz",${b}`).entries).toEqual([
      [a, '#1'],
      [b, 'x, "y"\nz'],
    ])
  })

  it.each([
    ['lines', `oops\n${a}\n\n${b.slice(0, -1)}\n${b}`, [1, 4], [2, 5]],
    ['a table', `title\ncid,name\nnope,x\n${a},"two\nlines"\n,empty\n${b},y`, [3, 6], [4, 7]],
    ['a table with a stray quote', `name,cid\n"open,${a}\nnext,nope\n"fine",${b}\n5" disk,${c}`, [3], [2, 4, 5]],
    ['JSON', json({ other: [1], rows: [{ cid: a }, { name: 'x' }, 'nope', b] }), [9, 12], [6, 13]],
    ['JSON lines', `{"cid":"${a}"}\n{"cid":\n{"cid":"${b}"}`, [2], [1, 3]],
    ['JSON that is cut short', `[\n"${a}",\n"${b}`, [3], []],
  ])('numbers the bad lines of %s, and goes on', (_, text, bad, good) => {
    const { entries, problems } = parseList(text)
    expect(problems.map(({ line }) => line)).toEqual(bad)
    expect(entries.map(({ line }) => line)).toEqual(good)
  })

  it('says what is wrong without showing a token', () => {
    expect(read(`${a.toLowerCase()}\nhttps://me:secret@host/x?token=secret`).problems).toEqual([
      { line: 1, message: `"${a.toLowerCase()}" is not a CID: a Qm... CID must keep its letter case` },
      { line: 2, message: '"https://host/x" is not a CID' },
    ])
  })

  it('gives a result for any text', () => {
    const piece = fc.constantFrom(a, b, 'cid', '"cid"', 'name', '"rows"', 'null', '1', 'é', ...'\n\n",;\t {}[]:#\\/')
    const noise = fc.array(piece, { maxLength: 30 }).map((pieces) => pieces.join(''))
    const property = fc.property(fc.constantFrom('', 'cid,name\n'), fc.oneof(noise, fc.json()), (start, rest) => {
      const { entries, problems } = parseList(start + rest)
      for (const { line } of [...entries, ...problems]) {
        expect(line).toBeLessThanOrEqual((start + rest).split('\n').length)
      }
      for (const { cid, line } of entries)
        expect(
          (start + rest)
            .split('\n')
            .slice(line - 1)
            .join(),
        ).toContain(`${cid}`)
    })
    fc.assert(property, { seed: 1, numRuns: 2000 })
  })
})
