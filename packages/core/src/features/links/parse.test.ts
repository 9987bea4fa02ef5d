import fc from 'fast-check'
import { base36 } from 'multiformats/bases/base36'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { expect, test } from 'vitest'
import { blockOf } from '../../../../../test/support/dags.js'
import { seededBytes } from '../../../../../test/support/files.js'
import { parseJson, parsePage, sniff } from './parse.ts'

const v0 = String(blockOf('a', 0x70).cid.toV0())
const v1 = String(blockOf('b').cid)
const shown = ({ links }) => links.map(({ host, cid, path }) => [host, cid, path].filter(Boolean).join(' '))
const inJson = (value) => parseJson(JSON.stringify({ image: value }))
const asData = (type, text) => `data:${type};base64,${btoa(text)}`

test.each([
  [`ipfs://${v0}?fxhash=oo7#top`, v0],
  [`IPFS://${v1.toUpperCase()}/`, v1.toUpperCase()],
  [`ipfs://${v0}//7`, `${v0} 7`],
  [`ipfs:/${v0}/a/../b/./c.png`, `${v0} b/c.png`],
  [`dweb:/ipfs/${v0}`, v0],
  [`ipfs://${v1}/my file (1).png`, `${v1} my file (1).png`],
  [`ipfs://${v1}/100%.png`, `${v1} 100%.png`],
  [`ipfs://${v1}/art/{id}.png`, `${v1} art`],
  [`ipfs://${v1}/%7Bid%7D.json`, v1],
  [`https://me:key@X.mypinata.cloud/ipfs/${v0}/1.png?pinataGatewayToken=key`, `x.mypinata.cloud ${v0} 1.png`],
  [`https://x.mypinata.cloud/files/${v1}?X-Signature=key`, `x.mypinata.cloud ${v1}`],
  [`https://viewer.example/?src=https://gw.example/ipfs/${v0}`, `gw.example ${v0}`],
  [`gateway.example/ipfs/${v0}`, `gateway.example ${v0}`],
  [`https://proxy.example/?url=${encodeURIComponent(`ipfs://${v0}/a%20b.png`)}&w=9`, `${v0} a b.png`],
  [`The [original](ipfs://${v0}/a.png).`, `${v0} a.png`],
  [`../../${v0}/a.png`, `${v0} a.png`],
  [` ${v0}/a.png\n`, `${v0} a.png`],
])('%s', (text, link) => expect(shown(inJson(text))).toEqual([link]))

test('what names no content is no link', () => {
  const key = CID.createV1(0x72, blockOf('key').cid.multihash).toString(base36)
  const inline = CID.createV1(0x55, identity.digest(seededBytes(40)))
  const texts = [
    key,
    `/ipns/${v0}`,
    `ipfs://ipns/${key}`,
    `ipfs://${inline}`,
    `Its hash is ${v0}.`,
    `${v0}x`,
    'ipfs://',
  ]
  for (const text of [...texts, `0x${'f'.repeat(64)}`, 'https://example.org/1.png']) {
    expect(inJson(text), text).toMatchObject({ links: [], malformed: [] })
  }
})

test('a placeholder is malformed, and a path whose end is unclear has both readings', () => {
  expect(inJson('ipfs://NewUriToReplace/1.png?key').malformed).toEqual(['ipfs://NewUriToReplace/1.png'])
  expect(inJson(`ipfs://${v0}/a.png, the original`).links[0].otherPaths).toContain('a.png')
})

test('JSON that does not parse, and JSON inside JSON, still give their links', () => {
  const line = `{"image":"ipfs:\\/\\/${v0}\\/1.png"}`
  for (const text of [`${line}\n{}`, line.replace('}', ',}'), line.replaceAll('"', "'"), JSON.stringify([line])]) {
    expect(shown(parseJson(text)), text).toEqual([`${v0} 1.png`])
  }
  expect(shown(parseJson(`${'['.repeat(50_000)}"${v0}"${']'.repeat(50_000)}`))).toEqual([v0])
})

test('a page gives its links, and the relative paths of what it loads', () => {
  const page = parsePage(`<script src=./bundle.js?v=2></script><link href="css/a b.css"><img src="a.png">
    <a href="https://example.org/x.html"></a><script src=/ipfs/${v0}/p5.js></script>
    <p style="background: url(&quot;ipfs:&#x2F;&#x2F;${v1}/bg.png&quot;)">
    <script>load('ipfs://${v0}/layers/hat_' + n); load(\`ipfs://${v1}/\${n}.png\`); const cid = "${v0}"</script>`)
  expect(shown(page)).toEqual([`${v0} p5.js`, `${v1} bg.png`, `${v0} layers`, v1, v0])
  expect(page.relatives).toEqual(expect.arrayContaining(['./bundle.js', 'css/a b.css']))
  expect(page.relatives.join()).not.toMatch(/example|png/)
})

test('data: URIs are read four deep, and deeper ones are reported', () => {
  const nested = (depth) =>
    depth === 0 ? `ipfs://${v0}` : asData('application/json', JSON.stringify([nested(depth - 1)]))
  expect(inJson(nested(4))).toMatchObject({ links: [{ cid: v0 }], isTooNested: false })
  expect(inJson(nested(5))).toMatchObject({ links: [], isTooNested: true })
})

test('a file is known by its start, in any encoding, and random bytes are not taken for one', () => {
  const starts = ['\ufeff\r\n {"a"', '[\n]', '"{\\"a', '<!DOCTYPE html>', '<?xml', '[section]', '{\\rtf1', '']
  const kinds = starts.flatMap((text) => ['utf8', 'utf16le'].map((encoding) => sniff(Buffer.from(text, encoding))))
  expect(kinds).toEqual(
    ['json', 'json', 'json', 'page', 'page', 'text', 'text', undefined].flatMap((kind) => [kind, kind]),
  )
  expect(sniff(Buffer.from(' \n'.repeat(256)))).toBe('json')
  for (let seed = 0; seed < 100; seed++)
    expect(sniff(Buffer.concat([Buffer.from('[1'), seededBytes(500, seed)]))).toBeUndefined()
})

const cids = fc.nat().chain((seed) => {
  const { cid } = blockOf(String(seed), 0x70)
  return fc.constantFrom(String(cid), String(cid.toV0()), cid.toString(base36))
})
const names = fc.string({ unit: fc.constantFrom(...'ab1.-_ é猫%#?&+"()'), minLength: 1, maxLength: 8 })
const paths = fc.array(
  names.map((name) => `${name}.png`),
  { maxLength: 3 },
)
const spellings = [
  (cid) => [`ipfs://${cid}`],
  (cid) => [`ipfs://ipfs/${cid}`],
  (cid) => [`/ipfs/${cid}`],
  (cid) => [cid],
  (cid) => [`https://gw.example:8080/ipfs/${cid}`, 'gw.example:8080'],
  (cid) => [`//gw.example/ipfs/${cid}`, 'gw.example'],
  (cid) => [`https://${cid}.ipfs.w3s.example`, 'w3s.example'],
]
const svgOf = (url) => `<svg><image href="${url}"/></svg>`
const wrappings = [
  (url) => url,
  svgOf,
  (url) => asData('image/svg+xml', svgOf(url)),
  (url) => `data:image/svg+xml;utf8,${svgOf(url)}`,
  (url) => `data:text/html,${encodeURIComponent(`<img src="${url}">`)}`,
  (url) => asData('application/json', JSON.stringify({ url })),
]
const planted = fc
  .tuple(
    cids,
    paths,
    fc.constantFrom(...spellings),
    fc.constantFrom('', '/', '?a=b', '#c'),
    fc.constantFrom(...wrappings),
  )
  .map(([cid, path, spell, end, wrap]) => {
    const [start, host] = spell(cid)
    const text = wrap([start, ...path.map(encodeURIComponent)].join('/') + end)
    return { text, link: [host, cid, path.join('/')].filter(Boolean).join(' ') }
  })
const encodings = [
  (value) => JSON.stringify(value),
  (value) => JSON.stringify(value, null, '\t').replaceAll('/', '\\/'),
  (value) => JSON.stringify(value).replaceAll('/', '\\u002F'),
]

test('every link that is planted in JSON is found, and nothing else is', () => {
  const property = fc.property(
    fc.array(fc.tuple(planted, fc.jsonValue({ maxDepth: 2 })), { maxLength: 5 }),
    fc.constantFrom(...encodings),
    (pairs, encode) => {
      const value = pairs.reduce((inner, [{ text }, noise]) => ({ noise, list: [inner, { uri: text }] }), null)
      const text = encode([value])
      expect(sniff(Buffer.from(text))).toBe('json')
      expect(shown(parseJson(text)).sort()).toEqual(pairs.map(([{ link }]) => link).sort())
    },
  )
  fc.assert(property, { seed: 19, numRuns: 500 })
})

test('no text throws, and each link found is in it', () => {
  const pieces = [
    v0,
    v1,
    'ipfs://',
    '/ipfs/',
    '.ipfs.',
    'data:text/html',
    ';base64,',
    ',%',
    ...'"\'`\\/%{(<& \n\ud800',
    '%2F',
    '..',
  ]
  const property = fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 30 }), (text) => {
    for (const { cid, path } of [...parseJson(text).links, ...parsePage(text).links]) {
      expect([v0, v1]).toContain(cid)
      expect(path.split('/')).not.toContain('..')
    }
  })
  fc.assert(property, { seed: 19, numRuns: 1000 })
})
