import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError } from '@carpin/core'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { startDouble } from './doubles/index.js'
import { packInto } from './reading/site.ts'
import { runCli } from './support/cli.js'
import { collect, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { describeOnEachLedger } from './support/ledgers.js'
import { memoryProvider } from './support/memory-provider.js'
import { gate, listOf, openPinner } from './support/pinner.js'

const siteOf = (seed) =>
  packInto(undefined, writeTree({ 'a.bin': seededBytes(80_000, seed), 'sub/b.txt': `b of ${seed}` }))
const leavesOf = ({ blocks }) => blocks.map(({ cid }) => cid).filter(({ code }) => code === 0x55)
const verdictsOf = ({ copies }) =>
  Object.fromEntries(copies.map(({ provider = 'store', verdict }) => [provider, verdict]))
const eventually = (check) => vi.waitFor(check, { timeout: 200_000, interval: 50 })

async function auditOne(pinner, options = {}) {
  const results = []
  await pinner.audit({ ...options, onResult: (result) => results.push(result) })
  expect(results).toHaveLength(1)
  return results[0]
}

/** It answers for single blocks, less those in `gone`, and an upload mends it unless `stubborn`. */
function blockProvider() {
  const provider = Object.assign(memoryProvider(), { gone: new Set(), asked: [], stubborn: false, readCar: undefined })
  const { put } = provider
  return Object.assign(provider, {
    async put(car, call) {
      if (!provider.stubborn) provider.gone.clear()
      return put(car, call)
    },
    async readBlock(cid, { root }) {
      provider.asked.push(String(cid))
      await provider.beforeBlock?.()
      const car = provider.pins.get(root)?.car
      return car && !provider.gone.has(String(cid)) ? CarBufferReader.fromBytes(car).get(cid)?.bytes : undefined
    },
  })
}

describe.skipIf(!kuboBin)('auditing real Kubo nodes', () => {
  let nodes
  beforeAll(async () => {
    nodes = { a: await startKubo(), b: await startKubo() }
  })
  afterAll(() => Promise.all(Object.values(nodes ?? {}).map((node) => node.stop())))
  const kuboConfig = () => ({ a: { type: 'kubo', url: nodes.a.url }, b: { type: 'kubo', url: nodes.b.url } })

  /** Takes blocks from under a pin, as a failing disk would: Kubo goes on listing it. */
  async function loseBlocks(node, root, cids) {
    for (const cid of cids) {
      const key = (await (await node.rpc('cid/format', { arg: cid, f: '%M', b: 'base32upper' })).json()).Formatted
      rmSync(join(node.repo, 'blocks', key.slice(-3, -1), `${key}.data`))
    }
    expect(await (await node.rpc('pin/ls', { arg: root, type: 'recursive' })).text()).toContain('recursive')
  }

  test.each([
    ['one provider lost blocks', { a: [2, 9], b: [] }],
    ['two providers each lost different blocks', { a: [2, 9], b: [3, 20] }],
  ])('%s: audit exits 1 and names the copy, and --repair mends it without the local CAR', async (seed, losses) => {
    const site = await siteOf(seed)
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers: kuboConfig() }) })
    const pinner = await openPinner({ home, providers: kuboConfig() })
    await pinner.pinCar(site.path, { name: 'site' })
    expect(await pinner.evict(site.root)).toMatchObject({ evicted: true })
    await pinner.close()
    for (const [name, numbers] of Object.entries(losses)) {
      await loseBlocks(
        nodes[name],
        site.root,
        numbers.map((number) => leavesOf(site)[number]),
      )
    }

    const found = await runCli(['audit', '--full'], { home })
    expect(found.code).toBe(1)
    expect(found.stdout).toContain(`${site.root} site: SHORT`)
    expect(found.stdout).toMatch(/\n {2}a +lost +2 of the 27 blocks/)
    expect(found.stdout).toMatch(losses.b.length > 0 ? /\n {2}b +lost/ : /\n {2}b +held +all of 27 blocks/)

    expect(await runCli(['audit', 'site', '--repair'], { home })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('repaired'),
    })
    for (const node of Object.values(nodes)) {
      const exported = await (await node.rpc('dag/export', { arg: site.root })).arrayBuffer()
      expect(site.car.equals(Buffer.from(exported))).toBe(true)
    }
    const clean = await runCli(['audit', '--full', '--json'], { home })
    expect(clean.code).toBe(0)
    expect(JSON.parse(clean.stdout)).toMatchObject({
      roots: 1,
      short: 0,
      verdicts: { lost: 0 },
      results: [{ goodCopies: 2 }],
    })
  })

  test('says what a sample proves', async () => {
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers: kuboConfig() }) })
    await (await openPinner({ home, providers: kuboConfig() })).pinCar((await siteOf('sample')).path)
    const { code, stdout } = await runCli(['audit', '--sample', '10', '--provider', 'a'], { home })
    expect([code, stdout]).toEqual([0, expect.stringContaining('A sample of 10 blocks catches a loss of 37% or more')])
  })

  test("a gateway's answers count as retrievable, by root/path too, and one without block formats as claimed", async () => {
    const doubles = { pinata: await startDouble('pinata', nodes.a), pinion: await startDouble('pinion', nodes.b) }
    onTestFinished(() => Promise.all(Object.values(doubles).map((double) => double.stop())))
    const site = await siteOf('gateways')
    const pinner = await openPinner({ providers: { pinata: doubles.pinata.config, pinion: doubles.pinion.config } })
    await pinner.pinCar(site.path)
    const first = await auditOne(pinner)
    expect([first.short, verdictsOf(first)]).toEqual([
      false,
      { store: 'held', pinata: 'retrievable', pinion: 'claimed' },
    ])
    expect(first.copies[1]).toMatchObject({ sampled: 27, blocks: 27 })

    doubles.pinata.inject('error', { on: /\/ipfs\//, status: 503, times: Infinity })
    expect(verdictsOf(await auditOne(pinner))).toMatchObject({ pinata: 'unreachable' })
    doubles.pinata.clearFaults()
    await loseBlocks(nodes.a, site.root, [leavesOf(site).at(-1)])
    expect((await auditOne(pinner)).copies[1]).toMatchObject({ provider: 'pinata', verdict: 'lost', missing: 1 })
  })

  test('a gateway that honours only-if-cached proves that it holds the blocks', async () => {
    const site = await siteOf('own disk')
    await packInto(nodes.a, writeTree({ 'a.bin': seededBytes(80_000, 'own disk'), 'sub/b.txt': 'b of own disk' }))
    const own = { ...memoryProvider(), gateway: { url: nodes.a.gateway, honoursOnlyIfCached: true } }
    const pinner = await openPinner({ providers: { own } })
    await pinner.pinCar(site.path)
    expect(verdictsOf(await auditOne(pinner))).toMatchObject({ own: 'held' })
    await (await nodes.a.rpc('block/rm', { arg: leavesOf(site)[4] })).text()
    expect((await auditOne(pinner)).copies[1]).toMatchObject({ verdict: 'lost', missing: 1 })
  })
})

describeOnEachLedger('audits', (newHome) => {
  let site
  beforeAll(async () => {
    site = await siteOf('ledgers')
  })
  async function pinnedAt(providers, options = {}, want = {}) {
    const pinner = await openPinner({ ...(await newHome()), providers, ...options })
    await pinner.pinCar(site.path, want)
    return pinner
  }
  const statesOf = async (pinner) => (await listOf(pinner.list()))[0].copies.map(({ state }) => state)

  test('each sample is fresh, needs no local content, and is kept', async () => {
    const a = Object.assign(blockProvider(), { async *readCar() {} })
    const pinner = await pinnedAt({ a })
    expect(await pinner.evict(site.root)).toMatchObject({ evicted: true })
    const samples = new Set()
    for (let round = 0; round < 4; round++) {
      await auditOne(pinner, { sample: 10 })
      samples.add(a.asked.splice(0).sort().join())
    }
    expect(samples.size).toBeGreaterThan(1)
    expect(await listOf(pinner.audits())).toMatchObject([
      { root: site.root, provider: 'a', verdict: 'held', sampled: 11, blocks: 27 },
    ])
    await pinner.unpin(site.root)
    expect(await listOf(pinner.audits({ cids: [site.root] }))).toEqual([])
  })

  test.each(['unreachable', 'unauthorized', 'forbidden', 'rate_limited'])(
    '%s is no loss, and nothing is sent over it',
    async (code) => {
      const fail = () => {
        throw new CarpinError(code, `it said ${code}`)
      }
      const [a, b] = [blockProvider(), blockProvider()]
      const pinner = await pinnedAt({ a, b })
      a.before.status.push(fail)
      b.beforeBlock = fail
      const result = await auditOne(pinner, { repair: true })
      expect([result.short, verdictsOf(result)]).toEqual([true, { store: 'held', a: 'unreachable', b: 'unreachable' }])
      expect([await statesOf(pinner), a.count('put'), b.count('put')]).toEqual([['pinned', 'pinned'], 1, 1])
    },
  )

  test('a pin that has gone is lost, and one that cannot be tested is claimed', async () => {
    const [gone, mute] = [blockProvider(), Object.assign(memoryProvider(), { readCar: undefined })]
    const pinner = await pinnedAt({ gone, mute })
    gone.pins.clear()
    expect(verdictsOf(await auditOne(pinner))).toEqual({ store: 'held', gone: 'lost', mute: 'claimed' })
    expect(await statesOf(pinner)).toEqual(['lost', 'pinned'])
    expect(await auditOne(pinner, { repair: true })).toMatchObject({ short: false, repaired: [{ provider: 'gone' }] })
  })

  test('a lucky sample does not clear a damaged copy, and neither does an upload that mends nothing', async () => {
    const a = blockProvider()
    const pinner = await pinnedAt({ a })
    a.gone.add(String(leavesOf(site)[5]))
    a.stubborn = true
    expect((await auditOne(pinner, { full: true })).short).toBe(true)
    expect(verdictsOf(await auditOne(pinner, { sample: 1 })).a).toBe('lost')
    expect(await auditOne(pinner, { sample: 1, repair: true })).toMatchObject({
      short: true,
      repaired: [],
      error: expect.stringContaining('still damaged'),
    })
    a.gone.clear()
    expect([(await auditOne(pinner)).short, await statesOf(pinner)]).toEqual([false, ['pinned']])
  })

  test('a repair that cannot find a block names it, and changes nothing', async () => {
    const a = Object.assign(blockProvider(), { async *readCar() {} })
    const pinner = await pinnedAt({ a })
    await pinner.evict(site.root)
    a.gone.add(String(leavesOf(site)[5]))
    expect(await auditOne(pinner, { repair: true })).toMatchObject({
      short: true,
      error: expect.stringContaining(`${leavesOf(site)[5]}`),
    })
    expect([a.count('put'), a.count('remove'), await statesOf(pinner)]).toEqual([1, 0, ['lost']])
  })

  test.each([
    ['a changed byte', (path) => writeFileSync(path, readFileSync(path).fill(0, 50_000, 50_010))],
    ['a cut', (path) => truncateSync(path, 50_000)],
    ['no file', (path) => rmSync(path)],
  ])('a stored CAR with %s is found and rebuilt', async (_, damage) => {
    const options = { ...(await newHome()), providers: { a: memoryProvider() } }
    await (await pinnedAt(options.providers, options)).close()
    damage(join(options.home, 'store', `${site.root}.car`))
    const pinner = await openPinner(options)
    expect(await auditOne(pinner)).toMatchObject({ short: true, copies: [{ verdict: 'lost' }, { verdict: 'held' }] })
    expect(await auditOne(pinner, { repair: true })).toMatchObject({ short: false, repaired: [{ verdict: 'lost' }] })
    expect((await collect(pinner.getCar(site.root, { offline: true }))).equals(site.car)).toBe(true)
  })

  test('a number of copies is required, and with repair made up at other providers', async () => {
    const providers = { a: blockProvider(), b: blockProvider(), c: blockProvider() }
    const pinner = await pinnedAt(providers, {}, { to: ['b'], name: 'site' })
    expect(await auditOne(pinner, { copies: 2 })).toMatchObject({ short: true, goodCopies: 1, wantedCopies: 2 })
    const result = await auditOne(pinner, { copies: 2, repair: true })
    expect([result.short, verdictsOf(result), await pinner.count()]).toEqual([
      false,
      { store: 'held', a: 'held', b: 'held' },
      1,
    ])
    await expect(pinner.audit({ copies: 4, repair: true })).rejects.toMatchObject({ code: 'invalid_argument' })
    await expect(pinner.audit({ names: ['nope'] })).rejects.toMatchObject({ code: 'not_found' })
  })

  test('background work audits on the schedule, and repairs', async () => {
    const a = blockProvider()
    const notices = []
    const pinner = await pinnedAt(
      { a },
      { audit: { every: 50, repair: true }, onNotice: (notice) => notices.push(notice) },
    )
    a.gone.add(String(leavesOf(site)[0]))
    pinner.work()
    await eventually(() =>
      expect(notices).toContainEqual({ level: 'info', message: expect.stringContaining(`Repaired ${site.root} at a`) }),
    )
    expect(a.gone.size).toBe(0)
  })

  test('in a fleet, workers share an audit and each root is done once', async (run) => {
    const { databaseUrl } = await newHome()
    if (!databaseUrl) return run.skip('a fleet needs PostgreSQL')
    const shared = { databaseUrl, store: { url: temporaryFolder() }, audit: { every: 0 } }
    const [mine, theirs] = [blockProvider(), blockProvider()]
    const pinner = await openPinner({ ...shared, providers: { a: mine } })
    for (let number = 0; number < 10; number++) await pinner.pin(seededBytes(10, number))
    for (const [cid, pin] of mine.pins) theirs.pins.set(cid, pin)
    const helped = gate()
    mine.beforeBlock = () => helped
    theirs.beforeBlock = () => helped.open()
    ;(await openPinner({ ...shared, providers: { a: theirs } })).work()
    expect(await pinner.audit()).toMatchObject({ roots: 10, short: 0, verdicts: { held: 20 } })
    expect(theirs.asked.length).toBeGreaterThan(0)
    expect([...mine.asked, ...theirs.asked].sort()).toEqual([...mine.pins.keys()].sort())
  })
})
