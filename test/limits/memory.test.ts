// What a server's refusal of memory leaves behind. The cases under a real cap are in ../chaos.
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as dagCbor from '@ipld/dag-cbor'
import { expect, onTestFinished, test } from 'vitest'
import { CarpinError } from '../../packages/core/src/util/errors.ts'
import { setMemoryGuard } from '../../packages/core/src/util/memory-guard.ts'
import { blockOf, carOf, chunksOf } from '../support/dags.js'
import { temporaryFolder } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'
import { times } from './support.js'

const leaves = times(20_000, (n) => blockOf(`${n}`))
const wide = blockOf(dagCbor.encode(leaves.map(({ cid }) => cid)), dagCbor.code)
const json = blockOf(`[${'{},'.repeat(30_000)}0]`, 0x0129)

test.each([
  ['a walk with many links', wide, [wide]],
  ['a list of many blocks', leaves[0], leaves],
  ['a large dag-json block', json, [json]],
])('%s is refused as busy, and pins nothing', async (_, root, blocks) => {
  const pinner = await openPinner()
  setMemoryGuard(() => {
    throw new CarpinError('busy', 'No memory')
  })
  onTestFinished(() => setMemoryGuard(undefined))
  await expect(pinner.pinCar(chunksOf(carOf([root.cid], blocks)))).rejects.toMatchObject({ code: 'busy' })
  expect(await listOf(pinner.list())).toEqual([])
})

test("a CAR's last byte is reported once it is stored, since that ends its turn", async () => {
  const home = temporaryFolder()
  const pinner = await openPinner({ home })
  const file = join(home, 'input.car')
  writeFileSync(file, carOf([leaves[0].cid], [leaves[0]]))
  const stored = []
  const onProgress = ({ bytes, total }) =>
    bytes === total && stored.push(existsSync(join(home, 'store', `${leaves[0].cid}.car`)))
  await pinner.pinCar(file, { onProgress })
  expect(stored).toEqual([true])
})
