import * as dagCbor from '@ipld/dag-cbor'
import * as dagPb from '@ipld/dag-pb'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { blockOf, carOf, folderOf, loaderOf } from '../../../../../test/support/dags.js'
import { collect } from '../../../../../test/support/files.js'
import { kuboBin, startKubo } from '../../../../../test/support/kubo.js'
import { codecs } from './links.ts'
import { exportDag, linkNames, walkDag } from './walk.ts'

const [a, b, c] = ['a', 'b', 'c'].map((text) => blockOf(text))
const cbor = (value) => blockOf(dagCbor.encode(value), codecs.dagCbor)
const inline = (bytes, code = codecs.raw) => CID.createV1(code, identity.digest(Buffer.from(bytes)))
const folder = folderOf({ a, b })

describe.skipIf(!kuboBin)('exportDag writes what Kubo exports', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo.stop())

  const json = `{"10":{"/":"${b.cid}"},"9":[{"/":"${a.cid}"}],"s":"{\\"/\\":\\"x\\"}","t":{"/":{"bytes":"AA"}}}`
  const plain = [blockOf(json, codecs.json), blockOf(dagCbor.encode({ n: 1 }), codecs.cbor)]
  const cases = {
    'repeated blocks': [folderOf({ a, again: a, folder, b }), folder, a, b],
    'identity CIDs': [cbor([inline('x'), inline(dagCbor.encode([a.cid]), codecs.dagCbor), inline('x'), b.cid]), a, b],
    'one block as raw and as dag-pb': [
      cbor([CID.createV1(codecs.raw, folder.cid.multihash), folder.cid]),
      folder,
      a,
      b,
    ],
    'one block as CIDv0 and CIDv1': [cbor([folder.cid.toV0(), folder.cid]), folder, a, b],
    'dag-cbor keys that look like numbers': [cbor({ z: c.cid, 10: b.cid, 9: a.cid }), a, b, c],
    'dag-json keys that look like numbers': [blockOf(json, codecs.dagJson), a, b],
    'plain json and cbor': [cbor(plain.map(({ cid }) => cid)), ...plain],
    'an identity root': [{ cid: inline(dagCbor.encode([a.cid]), codecs.dagCbor), bytes: dagCbor.encode([a.cid]) }, a],
  }
  test.each(Object.entries(cases))('%s', async (_name, blocks) => {
    const root = blocks[0].cid
    const body = new FormData()
    body.set('file', new Blob([carOf([root], blocks)]))
    await (await kubo.rpc('dag/import', {}, { body })).text()
    const expected = Buffer.from(await (await kubo.rpc('dag/export', { arg: `${root}` })).arrayBuffer())
    expect((await collect(exportDag(root, loaderOf(blocks)))).toString('hex')).toBe(expected.toString('hex'))
  })
})

test('goes on past a missing block, and knows the way to it', async () => {
  const top = folderOf({ docs: folder, z: c })
  const seen = []
  for await (const { bytes, visit } of walkDag(top.cid, loaderOf([top, folder, b, c]))) {
    seen.push(`/${linkNames(visit).join('/')}${bytes ? '' : ' missing'}`)
  }
  expect(seen).toEqual(['/', '/docs', '/docs/a missing', '/docs/b', '/z'])
  await expect(collect(exportDag(top.cid, loaderOf([top, folder])))).rejects.toThrow(
    `${top.cid} is not whole: block ${a.cid} is missing, under "docs/a"`,
  )
})

test('walks a chain deeper than the call stack, and refuses one past its limit', async () => {
  const chain = [a]
  for (let depth = 0; depth < 15_000; depth++) {
    chain.push(blockOf(dagPb.encode({ Links: [{ Hash: chain[depth].cid }] }), codecs.dagPb))
  }
  const [root, load] = [chain.at(-1).cid, loaderOf(chain)]
  expect((await collect(exportDag(root, load))).equals(carOf([root], chain.toReversed()))).toBe(true)
  await expect(collect(exportDag(root, load, { maxDepth: 50 }))).rejects.toThrow('more than 50 blocks deep')
})

test('visits a DAG that expands to 2^64 leaves once for each block', async () => {
  const levels = [a]
  for (let depth = 0; depth < 64; depth++) levels.push(cbor([levels[depth].cid, levels[depth].cid]))
  const root = levels.at(-1).cid
  expect(await collect(exportDag(root, loaderOf(levels)))).toEqual(carOf([root], levels.toReversed()))
})
