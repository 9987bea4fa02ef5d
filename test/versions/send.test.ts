import { readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import { base32upper } from 'multiformats/bases/base32'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startDouble } from '../doubles/index.js'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { openPinner } from '../support/pinner.js'

const fileSize = 20_000

function newSite(seed) {
  const path = temporaryFolder()
  const write = (number, version = 0) =>
    writeFileSync(join(path, `${number}.bin`), seededBytes(fileSize, `${seed} ${number} ${version}`))
  for (let number = 0; number < 30; number++) write(number)
  return { path, write }
}

const sentOf = (pin) => pin.copies[0].sentBytes

function expectOneFileSent(pin) {
  expect(pin.state).toBe('pinned')
  expect(sentOf(pin)).toBeGreaterThan(fileSize)
  expect(sentOf(pin)).toBeLessThan(fileSize + 3000)
}

/** Keeps what it was offered with each root. */
function watchingProvider() {
  const offers = new Map()
  return {
    offers,
    async put(car, call) {
      const difference = await call.difference()
      const bytes = await collect((difference ?? car).read())
      if (difference) {
        const middle = await collect(difference.read({ start: 1000, end: 9000 }))
        expect([difference.size, middle]).toEqual([bytes.length, bytes.subarray(1000, 9000)])
      }
      offers.set(String(car.root), { base: difference?.base, blocks: CarBufferReader.fromBytes(bytes).blocks().length })
      return { cid: String(car.root), state: 'pinned' }
    },
    status: async (cid) => (offers.has(cid) ? { cid, state: 'pinned' } : undefined),
    async *list() {},
    remove: async (cid) => void offers.delete(cid),
  }
}

describeOnEachLedger('the base', (ledgerOptions) => {
  test('is the nearest root that this provider has confirmed, and a repair has none', async () => {
    const [one, two] = [watchingProvider(), watchingProvider()]
    const pinner = await openPinner({ ...(await ledgerOptions()), providers: { one, two } })
    const site = newSite('base')
    const cids = [(await pinner.pin(site.path)).cid]
    for (let number = 1; number < 5; number++) {
      site.write(number, 1)
      cids.push((await pinner.pin(site.path, { to: ['one'] })).cid)
      expect(one.offers.get(cids.at(-1))).toEqual({ base: cids.at(-2), blocks: 2 })
    }
    site.write(7, 1)
    const { cid } = await pinner.pin(site.path)
    expect(two.offers.get(cid)).toEqual({ base: cids[0], blocks: 6 })
    expect(one.offers.get((await pinner.pin(newSite('unrelated').path)).cid)).toEqual({ blocks: 31 })

    one.offers.delete(cid)
    const repaired = await pinner.pin(site.path)
    expect(one.offers.get(cid)).toEqual({ blocks: 31 })
    expect(repaired.copies.map((copy) => copy.sentBytes)).toEqual([repaired.size, undefined])
  })
})

test('a static provider is sent one file, and a folder of CARs all of them', async () => {
  const providers = {
    www: { type: 'static', path: temporaryFolder() },
    cars: { type: 'directory', path: temporaryFolder() },
  }
  const pinner = await openPinner({ providers })
  const site = newSite('static')
  await pinner.pin(site.path)
  site.write(3, 1)
  const pin = await pinner.pin(site.path)
  expectOneFileSent(pin)
  expect(pin.copies[1].sentBytes).toBe(pin.size)
})

describe.skipIf(!kuboBin)('with a real Kubo', () => {
  // Only a node that is online searches for a missing block, and hangs. Doubles need one that fails.
  let [online, offline] = []
  beforeAll(async () => {
    ;[online, offline] = await Promise.all([startKubo({ online: true }), startKubo()])
  })
  afterAll(() => Promise.all([online?.stop(), offline?.stop()]))

  const run = async (kubo, command, query) => Buffer.from(await (await kubo.rpc(command, query)).arrayBuffer())

  async function expectWhole(kubo, pinner, { cid, state }) {
    await run(kubo, 'repo/gc')
    const exported = await run(kubo, 'dag/export', { arg: cid, offline: true })
    expect([state, exported.equals(await collect(pinner.getCar(cid)))]).toEqual(['pinned', true])
  }

  /** A first version is pinned, and a file has changed since. */
  async function afterEdit(seed, config) {
    const pinner = await openPinner({ providers: { there: config } })
    const site = newSite(seed)
    const first = await pinner.pin(site.path, { name: 'site' })
    expect(sentOf(first)).toBe(first.size)
    site.write(3, 1)
    return { pinner, site, first, pinAgain: () => pinner.pin(site.path, { name: 'site' }) }
  }

  async function double(type, options) {
    const started = await startDouble(type, offline, options)
    onTestFinished(() => started.stop())
    return started
  }

  test.each(['kubo', 'cluster', 'web3storage'])(
    '%s is sent one file, and keeps the rest without the base',
    async (type) => {
      const service = await double(type)
      const { pinner, site, first, pinAgain } = await afterEdit(type, service.config)
      const second = await pinAgain()
      expectOneFileSent(second)
      expect(service.uploads.at(-1).size - sentOf(second)).toBeLessThan(500)

      // Only the root is new.
      renameSync(join(site.path, '0.bin'), join(site.path, 'moved.bin'))
      const third = await pinAgain()
      expectOneFileSent(third)
      for (const { cid } of [first, second]) await pinner.unpin(cid)
      await expectWhole(offline, pinner, third)
    },
  )

  test.each(['kubo', 'cluster', 'web3storage'])('%s is sent all of it once the base has gone', async (type) => {
    const service = await double(type)
    const { pinner, first, pinAgain } = await afterEdit(`${type} gone`, service.config)
    await service.forget(first.cid)
    await run(offline, 'repo/gc')
    const second = await pinAgain()
    expect(sentOf(second)).toBe(second.size)
    await expectWhole(offline, pinner, second)
  })

  test('a web3.storage server with no cluster is sent all of it', async () => {
    const { pinAgain } = await afterEdit('elastic', (await double('web3storage', { elastic: true })).config)
    const second = await pinAgain()
    expect([second.state, sentOf(second)]).toEqual(['pinned', second.size])
  })

  test('a base that was evicted will do, and the pin has its name', async () => {
    const { pinner, first, pinAgain } = await afterEdit('evicted', { type: 'kubo', url: online.url })
    await pinner.gc({ all: true })
    expect((await pinner.status(first.cid))[0].pins[0].stored).toBe(false)
    const second = await pinAgain()
    expectOneFileSent(second)
    expect(String(await run(online, 'pin/ls', { arg: second.cid, names: true }))).toContain('"Name":"site"')
  })

  test('a block that was lost from under the base does not hang the pin', async () => {
    const { pinner, first, pinAgain } = await afterEdit('lost', { type: 'kubo', url: online.url })
    const lost = CarBufferReader.fromBytes(await collect(pinner.getCar(first.cid))).blocks()[1].cid
    const folder = join(online.repo, 'blocks')
    const name = `${base32upper.baseEncode(lost.multihash.bytes)}.data`
    rmSync(
      join(
        folder,
        readdirSync(folder, { recursive: true }).find((path) => path.endsWith(name)),
      ),
    )
    const second = await pinAgain()
    expect(sentOf(second)).toBeGreaterThan(second.size + fileSize)
    await expectWhole(online, pinner, second)
  })
})
