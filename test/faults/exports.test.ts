// What an audit makes of a provider that gives only whole CARs.
import { createPinner } from '@carpin/core'
import { expect, onTestFinished, test } from 'vitest'
import { blockOf, chunksOf } from '../support/dags.js'
import { temporaryFolder } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf } from '../support/pinner.js'
import { dirOf, wholeCarOf } from '../support/unixfs.js'

const root = dirOf({ file: blockOf('some text') })

test.each([
  ['is zeroed', 'lost', 'lost', (car) => Buffer.alloc(car.length)],
  ['stops inside a block', 'unreachable', 'pinned', (car) => car.subarray(0, -1)],
  ['stops inside its header', 'unreachable', 'pinned', (car) => car.subarray(0, 5)],
  ['stops before its first byte', 'unreachable', 'pinned', (car) => car.subarray(0, 0)],
])('a CAR that %s is %s, and its copy is %s', async (_, verdict, state, spoil) => {
  const only = memoryProvider()
  const pinner = await createPinner({ home: temporaryFolder(), providers: { only }, gateways: [], routers: [] })
  onTestFinished(() => pinner.close())
  await pinner.pinCar(chunksOf(wholeCarOf(root)))
  const held = only.pins.get(String(root.cid))
  held.car = spoil(held.car)

  expect((await pinner.audit({ full: true })).verdicts[verdict]).toBe(1)
  expect(await listOf(pinner.list())).toMatchObject([{ copies: [{ state }] }])
})
