// The copies in a home of the first format have no place, and get one when they are next confirmed.
import { cpSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import * as carpin from '@carpin/core'
import { expect, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { temporaryFolder } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'
import { fixturePath } from './contents.js'
import { optionsOf } from './full.js'

const homes = [
  ['home-v1', (home) => carpin.loadConfig({ home, cwd: home, env: {} })],
  ['home-v1-full', (home) => optionsOf(carpin, home)],
]
const ways = {
  'an audit': (pinner, pins) => pinner.audit({ names: pins.map(({ name }) => name) }),
  'a refresh': (pinner, pins) => Promise.all(pins.map(({ cid }) => pinner.status(cid, { refresh: true }))),
  'pinning again': async (pinner, pins) => {
    for (const { cid, name, owner } of pins) await pinner.pinCid(cid, { name, owner, to: ['cold'], distinct: true })
  },
}

const cases = homes.flatMap(([fixture, read]) => Object.keys(ways).map((way) => [fixture, way, read]))

test.each(cases)('%s gets places by %s, with nothing uploaded', async (fixture, way, read) => {
  const home = temporaryFolder()
  cpSync(fixturePath(fixture), home, { recursive: true })
  const cold = join(home, 'cold')
  const stamps = () =>
    readdirSync(cold)
      .filter((name) => name.endsWith('.car'))
      .map((name) => [name, statSync(join(cold, name)).ino, statSync(join(cold, name)).mtimeMs])
  const before = stamps()
  const pinner = await openPinner(await read(home))
  const copies = contextOf(pinner).ledger.db.selectFrom('copies').where('provider', '=', 'cold')
  const places = () => copies.where('state', '=', 'pinned').select('place').distinct().execute()
  expect(await places()).toEqual([{ place: null }])

  const isCold = ({ provider, state }) => provider === 'cold' && state === 'pinned'
  const pins = (await listOf(pinner.list())).filter((pin) => pin.copies.some(isCold))
  expect(pins.length).toBeGreaterThan(2)
  await ways[way](pinner, pins)
  expect(await places()).toEqual([{ place: expect.stringMatching(/^marker:/) }])
  const after = await listOf(pinner.list({ ids: pins.map(({ id }) => id) }))
  expect(after.filter((pin) => pin.copies.some(isCold))).toHaveLength(pins.length)
  expect(stamps()).toEqual(before)
})
