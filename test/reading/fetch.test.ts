import { join } from 'node:path'
import { parseCid } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { openLedger } from '../../packages/core/src/ledger/open.ts'
import { holdersOf } from '../../packages/core/src/pins/holders.ts'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'
import { createProviderCalls } from '../../packages/core/src/providers/calls.ts'
import { createRetriever } from '../../packages/core/src/read/retriever.ts'
import { openSpace } from '../../packages/core/src/space/limit.ts'
import { openStore } from '../../packages/core/src/store/open.ts'
import { startDouble } from '../doubles/index.js'
import { collect, temporaryFolder } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { attempt, big, files, gatewayFor, packInto, packSite } from './site.ts'

async function openRetriever({ gateways = [], providers = {}, home = temporaryFolder() }) {
  const options = { gateways: gateways.map((each) => each.url ?? each), retrieval: { hedgeDelay: '1h' } }
  const ledger = await openLedger({ home })
  const base = {
    home,
    options,
    ledger,
    closing: new AbortController().signal,
    notify() {},
    chores: { wake() {} },
  }
  base.providers = new Map(Object.entries(providers))
  base.calls = createProviderCalls(base)
  const store = await openStore(base, () => space)
  const space = openSpace({ ...base, store })
  onTestFinished(() => store.close().finally(() => ledger.close()))
  const retriever = createRetriever({ ...base, store, holdersOf: (root) => holdersOf(ledger, store, root) })
  async function fetchCar(root, fetchOptions) {
    const held = await retriever.fetchDag(parseCid(root), fetchOptions)
    return collect(held.read()).finally(() => held.release())
  }
  return { retriever, store, fetchCar }
}

describe.skipIf(!kuboBin)('fetching a whole DAG', () => {
  let kubo
  let site
  beforeAll(async () => {
    kubo = await startKubo()
    site = await packSite(kubo)
  })
  afterAll(() => kubo?.stop())

  const gateway = (behaviour, options) => gatewayFor(kubo, behaviour, options)
  const expectSite = async (car) => expect((await car).equals(site.car)).toBe(true)
  const every = (step, from) => site.blocks.filter((_, index) => index % step === from).map(({ cid }) => cid)
  const blockHolding = (bytes) => site.blocks.find((block) => bytes.equals(block.bytes)).cid

  test.each(['honest', 'reverse', 'repeat', 'label-raw'])('takes one request to a %s gateway', async (behaviour) => {
    const only = await gateway(behaviour)
    await expectSite((await openRetriever({ gateways: [only] })).fetchCar(site.root))
    expect(only.requests).toHaveLength(1)
  })

  test('fills gaps from several gateways, none of which has it all', async () => {
    const gateways = [await gateway('omit', { cids: every(3, 1) }), await gateway('omit', { cids: every(3, 2) })]
    await expectSite((await openRetriever({ gateways })).fetchCar(site.root))
  })

  test('fills gaps in files and shards through root/path', async () => {
    const gateways = [await gateway('omit', { cids: every(5, 1) }), await gateway('roots-only', { roots: [site.root] })]
    await expectSite((await openRetriever({ gateways })).fetchCar(site.root))
  })

  test('takes all that it can, names what is missing, and later fetches only that', async () => {
    const cids = [blockHolding(big.subarray(4096, 8192)), blockHolding(files['many/7.json'])]
    const home = temporaryFolder()
    const lacking = await gateway('omit', { cids })
    const error = await (await openRetriever({ gateways: [lacking], home }))
      .fetchCar(site.root)
      .catch((thrown) => thrown)
    expect(error).toMatchObject({ code: 'unretrievable', retryable: false })
    expect(error.message).toContain(`${cids[0]} of "big.bin"`)
    expect(error.message).toContain(`${cids[1]} of "many/7.json"`)
    expect(error.message).toContain(`${lacking.url}: `)

    const honest = await gateway('honest')
    await expectSite((await openRetriever({ gateways: [honest], home })).fetchCar(site.root))
    expect(honest.requests.map(({ cid }) => cid).sort()).toEqual(cids.map(String).sort())
  })

  test('a throttle may stop a fetch, and what came before is not fetched again', async () => {
    const honest = await gateway('honest')
    const { fetchCar } = await openRetriever({ gateways: [honest] })
    let seen = 0
    const throttle = (bytes) => {
      if (seen > 250_000) throw new Error('out of room')
      seen += bytes
    }
    await expect(fetchCar(site.root, { throttle })).rejects.toThrow('out of room')
    honest.sent = 0
    await expectSite(fetchCar(site.root))
    expect(honest.sent).toBeLessThan(site.car.length - 150_000)
  })

  test('stops at maxSize, and keeps nothing', async () => {
    const { fetchCar, store } = await openRetriever({ gateways: [kubo.gateway] })
    await expect(fetchCar(site.root, { maxSize: 100_000 })).rejects.toMatchObject({ code: 'limit_exceeded' })
    const staging = await store.openStaging(parseCid(site.root))
    expect(staging.has(parseCid(site.root))).toBe(false)
    await staging.close()
    await expectSite(fetchCar(site.root, { maxSize: site.car.length }))
  })

  test('two Kubos that each lost different blocks give the whole between them', async () => {
    const providers = {}
    for (const [name, lost] of Object.entries({ a: every(40, 3), b: every(40, 9) })) {
      const node = await startKubo()
      onTestFinished(() => node.stop())
      await packSite(node)
      for (const arg of lost) expect(await (await node.rpc('block/rm', { arg })).text()).not.toContain('Error')
      providers[name] = await createProvider(name, { type: 'kubo', url: node.url })
    }
    const alone = await openRetriever({ providers: { a: providers.a } })
    await expect(alone.fetchCar(site.root)).rejects.toMatchObject({ code: 'unretrievable', retryable: false })
    await expectSite((await openRetriever({ providers })).fetchCar(site.root, { providers: ['a', 'b'] }))
  })

  test("reads from Pinata's gateway, with its token, and probes it", async () => {
    const double = await startDouble('pinata', kubo, { gatewayToken: 'hush' })
    onTestFinished(() => double.stop())
    const { retriever, fetchCar } = await openRetriever({
      providers: { pinata: await createProvider('pinata', double.config) },
    })
    const root = parseCid(site.root)
    await expect(retriever.probe(root, { provider: 'pinata' })).rejects.toMatchObject({ code: 'unretrievable' })
    double.seed([{ cid: site.root }])
    expect((await retriever.probe(root, { provider: 'pinata' })).size).toBeGreaterThan(big.length)
    double.inject('drop', { on: /\/ipfs\//, afterBytes: 100_000 })
    await expectSite(fetchCar(site.root, { providers: ['pinata'] }))
  })

  test('a configured Kubo dials the origins', async () => {
    const [owner, ours] = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
    onTestFinished(() => Promise.all([owner.stop(), ours.stop()]))
    const { root, car } = await packInto(owner, big.subarray(0, 30_000))
    const { Addresses: origins } = await (await owner.rpc('id')).json()
    const { fetchCar } = await openRetriever({
      providers: { ours: await createProvider('ours', { type: 'kubo', url: ours.url }) },
    })
    expect((await fetchCar(root, { origins })).equals(car)).toBe(true)
  })
})

describeOnEachLedger('reading what was evicted', (newHome) => {
  test('asks the provider that has a copy, for the root and for any child', async () => {
    const site = await packSite()
    const dead = await gatewayFor(undefined, 'error')
    const pinner = await openPinner({
      ...(await newHome()),
      providers: { own: memoryProvider() },
      gateways: [dead.url],
      retrieval: { hedgeDelay: '1h' },
    })
    await pinner.pinCar(site.path)
    const { cid } = await pinner.stat(`${site.root}/big.bin`)
    expect(await pinner.evict(site.root)).toMatchObject({ evicted: true })

    expect((await collect(pinner.get(`${site.root}/zeros.bin`))).equals(files['zeros.bin'])).toBe(true)
    expect((await collect(pinner.get(cid))).equals(big)).toBe(true)
    expect(dead.requests).toEqual([])
    for (const failures of [3, 6]) {
      await attempt(pinner.get('bafkreigh2akiscaildcqabsyg3dfr6chu3fgpregiymsck7e7aqa4s52zy'))
      expect(await pinner.gatewayHealth()).toMatchObject([{ state: 'failing', failures }])
    }
  })
})

test('a new home reads from a cold copy that its ledger has never heard of', async () => {
  const site = await packSite()
  const providers = { cold: { type: 'directory', path: temporaryFolder() } }
  await (await openPinner({ providers })).pinCar(site.path)
  const pinner = await openPinner({ providers })
  expect((await collect(pinner.get(`${site.root}/many/9.json`))).equals(files['many/9.json'])).toBe(true)
  expect(await pinner.extract(site.root, join(temporaryFolder(), 'site'))).toMatchObject({ files: 124 })
})
