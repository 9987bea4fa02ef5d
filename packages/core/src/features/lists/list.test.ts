import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { describe, expect, it } from 'vitest'
import { blockOf, carOf } from '../../../../../test/support/dags.js'
import { sharedPath } from '../../../../../test/support/files.js'
import { collect } from '../../util/collect.ts'
import { decodeText } from '../../util/text.ts'
import { parseList, readList } from './list.ts'

const a = 'QmXMSyJvaz912Wi6533MegwUn4mJ4kQikaBZpAdeFwoWkj'
const b = 'bafybeihsf4562gmmyoya7eh5buxv65lqcdoil3wsi5jf5fceskap7yzooi'
const c = 'bafybeib2fu4qf44xiyduvhadog5raukc3ajdnd4qpsavyxaa2umzjeif5y'
const json = (value) => JSON.stringify(value, null, 2)

function read(text) {
  const { entries, problems, warnings } = parseList(text)
  return { entries: entries.map(({ cid, name }) => [cid, name]), problems: [...problems, ...warnings] }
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
  'ipfs pin remote ls': `${a}\tpinned\tone\n${b}\tqueued\ttwo 2`,
  'that, saved by a spreadsheet': `"${a}";"PINNED";"one"\n${b}; pinned ;two 2`,
  'ipfs ls -v': `${'Hash'.padEnd(60)}Size Name\n${a.padEnd(60)}2    one\n${b} -    two 2`,
  'ipfs ls': `${a.padEnd(59)} 2    one\n${b} 5000 two 2`,
  'a chat': `• one: \`${a}\`\n• two 2: <https://ipfs.io/ipfs/${b}>`,
  'Markdown links': `- [one](https://ipfs.io/ipfs/${a})\n- [two 2](ipfs://${b})`,
  'a Markdown table with links': `| name | cid |\n|---|---|\n| one | \`${a}\` |\n| two 2 | [see it](ipfs://${b}) |`,
  'ipfs-cluster-ctl pin ls': `${a} | one | PIN | Repl. Factor: 1--2 | Allocations: [${c}]\n${b} | two 2 | PIN | Repl. Factor: -1`,
  'ipfs-cluster-ctl status': `${a} | one:\n    > ${c} : PINNED | 2024-01-01\n${b} | two 2:\n    > peer : REMOTE | x`,
  "a cluster's JSON": `${json({ cid: a, name: 'one', allocations: [c] })}\n${json({ cid: b, name: 'two 2' })}`,
  'w3 list': `  Content ID${' '.repeat(51)}Name\n⁂ ${a}  one\n⁂ ${b}  two 2\n  2 items – 1.0MB stored `,
  'nft.storage': json({
    ok: true,
    value: [
      { cid: a, name: 'one', pin: { cid: a }, files: [{ name: 'x' }], deals: [{ batchRootCid: c }] },
      { cid: b, pin: { cid: b, name: 'two 2' } },
    ],
  }),
  'every page': [
    [a, 'one'],
    [b, 'two 2'],
  ]
    .map(([cid, name]) => json({ count: 2, results: [{ pin: { cid, name } }] }))
    .join(''),
  'JSON that was pasted': `// my pins\n\`\`\`json\n[\n\u00a0{"cid": "${a}", "name": "one"},\n {"cid": "${b}", "name": "two 2"},\n]\n\`\`\``,
  'rows as arrays': json([
    [a, 'one'],
    ['two 2', b],
  ]),
  'a Markdown table': `| name | cid |\n|---|---|\n| one | ${a} |\n| two 2 | ${b} |`,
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
    `“${b}”,`,
    `[${b}](ipfs://${b})`,
    `cid\n[${b}](ipfs://${b})`,
    `1. \`${b}\``,
    `Pinned root\t${b}\tsuccess`,
  ])('finds the root in %s', (text) => {
    expect(read(text)).toEqual({ entries: [[b, '']], problems: [] })
  })

  it('takes the two spellings of a root as one', () => {
    expect(read(`${a}\n${CID.parse(a).toV1()}`).entries).toEqual([[a, '']])
  })

  it('takes a number for the size that ipfs ls prints only where the lines show that it is one', () => {
    const names = (text) => read(text).entries.map(([, name]) => name)
    expect(names(`${b} 3 a b, c.txt\n${c} - big/`)).toEqual(['a b, c.txt', 'big/'])
    expect(names(`${b} 2023 trip\n${c} 2024 trip`)).toEqual(['2023 trip', '2024 trip'])
    expect(names(`${b} - trip\n${c} 2 trips`)).toEqual(['- trip', '2 trips'])
  })

  const block = blockOf('x\n'.repeat(200))
  it.each([
    ['a CAR', carOf([block.cid], [block])],
    ['gzip', gzipSync(`${a}\n${b}\n`)],
    ['a workbook', Buffer.from('PK\x03\x04\xff\n\n[Content_Types].xml\nxl/', 'latin1')],
  ])('says once that %s is no list', (kind, bytes) => {
    expect(read(decodeText(bytes))).toEqual({
      entries: [],
      problems: [{ line: 1, message: expect.stringContaining(kind) }],
    })
  })

  it('says what to do with CIDs inside a sentence', () => {
    for (const text of [`take ${a} and ${b}.`, `cid\n[${a}](ipfs://${b})`]) {
      expect(read(text).problems).toMatchObject([{ message: expect.stringContaining('its own') }])
    }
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

  it.each([
    `${a} ${b}, ${c}`,
    `['${a}', '${b}', '${c}']`,
    `name,image_cid,metadata_cid\nx,${a},${b}\ny,,${c}`,
    json([{ name: 'x', cid: a, image: `ipfs://${b}/1.png` }, { image_cid: c }]),
    json({ images: [a], metadata: [b, c] }),
  ])('takes every CID of %s', (text) => {
    const { entries, problems } = read(text)
    expect([entries.map(([cid]) => cid), problems]).toEqual([[a, b, c], []])
  })

  it.each([
    [`${a} a copy of ${b}`, { kind: 'stray', cid: b }],
    [`cid,note\n${a},see ${b}`, { kind: 'stray', cid: b, line: 2 }],
    [json([{ cid: a, keyvalues: { image: b } }]), { kind: 'stray', cid: b }],
    [json({ count: 3, rows: [{ cid: a }] }), { kind: 'partial', message: expect.stringContaining('1 of 3') }],
    [json({ data: { files: [{ cid: a }], next_page_token: 'x' } }), { kind: 'partial' }],
    [`cid,state,error\n${a},failed,it lacks ${c}\n${b},private,\n,left,unfinished`, { kind: 'private', cid: b }],
  ])('warns of what %s leaves out', (text, warning) => {
    expect(parseList(text)).toMatchObject({ entries: [{ cid: a }], problems: [], warnings: [warning] })
  })

  it('loses no CID in silence, in any JSON or any line', () => {
    const key = fc.constantFrom('cid', 'name', 'rows', 'data', 'pin', 'x', '/', a)
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(b, c, `see ${c}`, 'x', 1, null),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(key, tie('value')),
      ),
    }))
    const words = fc
      .array(fc.constantFrom(a, b, c, 'x', ',', '\t', '|', '"', '\n', 'cid', 'name'))
      .map((all) => all.join(' '))
    const property = fc.property(
      fc.oneof(
        value.map((each) => json([each])),
        words,
      ),
      (text) => {
        const list = parseList(text)
        if (list.problems.length > 0) return
        for (const cid of [a, b, c]) if (text.includes(cid)) expect(JSON.stringify(list)).toContain(cid)
      },
    )
    fc.assert(property, { seed: 1, numRuns: 3000 })
  })

  it.each([
    ['JSON on one line', (rows) => JSON.stringify({ count: rows.length, rows }), 'utf8'],
    [
      'CSV in UTF-16',
      (rows) => `cid,name\r\n${rows.map(({ cid, name }) => `${cid},"${name}"\r\n`).join('')}`,
      'utf16le',
    ],
  ])('streams %s', async (_, write, encoding) => {
    const rows = Array.from({ length: 9000 }, (_, n) => ({ cid: b, name: `${'é😀'.repeat(20)}\n${n}` }))
    const bytes = Buffer.from(`\ufeff${write(rows)}`, encoding)
    const chunks = Array.from({ length: bytes.length / 9999 + 1 }, (_, n) => bytes.subarray(n * 9999, (n + 1) * 9999))
    const ends = []
    const entries = await collect(readList(chunks, { onEnd: (list) => ends.push(list) }))
    expect(entries.map(({ name }) => name)).toEqual(rows.map(({ name }) => name))
    expect(ends).toMatchObject([{ problems: [], warnings: [] }])
  })

  it.for([
    ['remote-pins.txt', ['holiday photo.jpg', 'notes'], []],
    ['cluster-pins.json', ['holiday photo.jpg', 'notes'], []],
    ['one-line.txt', ['', '', '', ''], []],
    ['two-columns.csv', ['one', 'one', 'two', 'two'], []],
    ['first-page.json', ['', ''], [{ message: expect.stringContaining('2 of 4') }]],
  ])('reads the public case %s', ([file, names, warnings], { skip }) => {
    const path = sharedPath(`cases/${file}`)
    skip(!path)
    const text = readFileSync(path, 'utf8')
    const entries = text.match(/baf\w+/g).map((cid, index) => ({ cid, name: names[index] }))
    expect(parseList(text)).toMatchObject({ entries, problems: [], warnings })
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
