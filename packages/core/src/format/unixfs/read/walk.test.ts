import * as dagCbor from '@ipld/dag-cbor'
import { expect, test } from 'vitest'
import { blockOf, loaderOf } from '../../../../../../test/support/dags.js'
import { collect } from '../../../../../../test/support/files.js'
import { blocksBelow, dirOf, fileOf } from '../../../../../../test/support/unixfs.js'
import { readFile } from './file.ts'
import { resolveLimits } from './limits.ts'
import { loadNode } from './node.ts'
import { walkBelow } from './walk.ts'
import { wantRoot, wholeDag } from './wanted.ts'

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))

async function walked(root, top = wantRoot(root.cid, wholeDag)) {
  const load = loaderOf(blocksBelow(root))
  const found = []
  for await (const { wanted } of walkBelow(top, async ({ cid }) => load(cid))) found.push(wanted)
  return found
}

const edgesOf = (block, parent?) => [
  `${parent?.cid} ${block.cid}`,
  ...(block.children ?? []).flatMap((child) => edgesOf(child, block)),
]

test('every link of a block that is read in pages has its name, or its place in the file', async () => {
  const chunks = times(1100, (n) => blockOf(`${1000 + n}`))
  const file = fileOf(chunks)
  const folder = dirOf(chunks.map((chunk, n) => [`${1000 + n}`, chunk]))
  expect((await walked(folder)).slice(1).map(({ names }) => names[0])).toEqual(chunks.map(({ bytes }) => `${bytes}`))
  expect((await walked(file)).slice(1).map(({ span }) => span.start)).toEqual(times(1100, (n) => 4 * n))

  const load = loaderOf(blocksBelow(file))
  const blocks = { load: async ({ cid }) => load(cid) }
  const top = await loadNode(blocks, wantRoot(file.cid, wholeDag))
  const whole = Buffer.concat(chunks.map(({ bytes }) => bytes))
  for (const [start, end] of [
    [0, 4400],
    [511, 513],
    [512, 1024],
    [4399, 4400],
  ]) {
    expect(await collect(readFile(blocks, top, { start, end }, resolveLimits()))).toEqual(whole.subarray(start, end))
  }
})

const nodeOf = (children, filler = 0) => ({
  ...blockOf(dagCbor.encode([Buffer.alloc(filler), ...children.map(({ cid }) => cid)]), dagCbor.code),
  children,
})
const tree = (depth, tag) => (depth === 0 ? blockOf(tag) : nodeOf(times(2, (n) => tree(depth - 1, `${tag}${n}`))))
const low = tree(3, 'low')
const heavy = times(3, String).reduce((below, tag) => nodeOf([below, tree(2, tag)], 6 * 2 ** 20), low)

test('below heavy blocks a walk keeps only parents, and finds the places again on its way up', async () => {
  const root = dirOf({ a: heavy, b: blockOf('last') })
  const found = await walked(root)
  expect(found.map(({ cid, parent }) => `${parent?.cid} ${cid}`)).toEqual(edgesOf(root))
  expect(found.filter(({ isUnplaced }) => isUnplaced)).toHaveLength(20)
  expect(found.at(-1).names).toEqual(['b'])
})

// A gateway's answer is used only for blocks whose parents lead up to the one that was asked for.
test('a walk that takes over far down in another has its top as the parent of what follows', async () => {
  const [lower] = low.children
  const top = (await walked(heavy)).find(({ cid }) => cid.equals(lower.cid))
  expect(top.isUnplaced).toBe(true)
  const found = await walked(lower, top)
  expect(found.slice(1).map(({ cid, parent }) => `${parent.cid} ${cid}`)).toEqual(edgesOf(lower).slice(1))
})
