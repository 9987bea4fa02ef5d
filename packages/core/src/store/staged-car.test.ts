import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as dagCbor from '@ipld/dag-cbor'
import { expect, onTestFinished, test } from 'vitest'
import { blockOf, carOf } from '../../../../test/support/dags.js'
import { temporaryFolder } from '../../../../test/support/files.js'
import { CarpinError } from '../util/errors.ts'
import { setMemoryGuard } from '../util/memory-guard.ts'
import { StagedCar } from './staged-car.ts'

// So many that both the hashes and the places of the blocks must ask for memory, and no walk must.
const groups = Array.from({ length: 50 }, (_, group) => {
  const leaves = Array.from({ length: 1000 }, (_, n) => blockOf(`${group} ${n}`))
  return [blockOf(dagCbor.encode(leaves.map(({ cid }) => cid)), dagCbor.code), ...leaves]
})
const root = blockOf(dagCbor.encode(groups.map(([{ cid }]) => cid)), dagCbor.code)
const blocks = [root, ...groups.flat()]
const car = Buffer.from(carOf([root.cid], blocks))

function refuseWhile(isRefused) {
  setMemoryGuard(() => {
    if (isRefused()) throw new CarpinError('busy', 'No memory')
  })
  onTestFinished(() => setMemoryGuard(undefined))
}

async function stageAll(path, add = (staged, { cid, bytes }) => staged.add(cid, bytes)) {
  const staged = await StagedCar.open(path, root.cid)
  onTestFinished(() => staged.close())
  for (const block of blocks) add(staged, block)
  await staged.flush()
  return staged
}

test('a block that is refused for lack of memory leaves no trace', async () => {
  const path = join(temporaryFolder(), 'staged.car')
  let [asked, refused] = [0, 0]
  refuseWhile(() => asked++ % 2 === 0)
  const staged = await stageAll(path, function add(staged, { cid, bytes }) {
    const { size } = staged
    try {
      staged.add(cid, bytes)
    } catch {
      refused++
      expect([staged.has(cid), staged.size]).toEqual([false, size])
      add(staged, { cid, bytes })
    }
  })
  expect(refused).toBeGreaterThan(2)
  expect(car.equals(readFileSync(path))).toBe(true)
  expect(Buffer.from(await staged.getBlock(blocks.at(-1).cid)).toString()).toBe('49 999')
})

test('a lack of memory is not taken for a torn tail', async () => {
  const path = join(temporaryFolder(), 'staged.car')
  await stageAll(path)
  refuseWhile(() => true)
  await expect(StagedCar.open(path, root.cid)).rejects.toMatchObject({ code: 'busy' })
  expect(car.equals(readFileSync(path))).toBe(true)
})
