import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { chunksOf } from '../../../../test/support/dags.js'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { memoryProvider } from '../../../../test/support/memory-provider.js'
import { listOf, openPinner } from '../../../../test/support/pinner.js'
import { dagOf, openTestStore } from '../../../../test/support/stores.js'
import { loadConfig } from '../index.ts'
import { CarpinError } from '../util/errors.ts'

const [a, b, c] = ['a', 'b', 'c'].map((seed) => dagOf(seed, 3, 1000))
const size = a.car.length
const patiently = { timeout: 60_000 }
const pin = async (pinner, dag, options?) => (await pinner.pinCar(chunksOf(dag.car), options))[0]
const storedIn = ({ home }) => [a, b, c].map(({ root }) => existsSync(join(home, 'store', `${root}.car`)))

describeOnEachLedger('Freeing space', (newHome) => {
  test('gc removes all that is kept of what no pin wants, and a dry run nothing', async () => {
    const place = await newHome()
    const pinner = await openPinner(place)
    for (const dag of [a, b]) await pin(pinner, dag)
    await pinner.pinCid(dagOf('wanted').root, { wait: false })
    await pinner.unpin(a.root)
    const { store, ledger } = await openTestStore(place)
    for (const { root, blocks } of [c, dagOf('wanted')]) {
      const staging = await store.openStaging(root)
      await staging.put(root, blocks[0].bytes)
      await staging.close()
    }
    const removed = [
      { cid: `${c.root}`, reason: 'staging' },
      { cid: `${a.root}`, reason: 'unwanted', size },
    ]
    expect(await pinner.gc({ dryRun: true })).toMatchObject({ removed, usage: { cars: 1, bytes: size } })
    expect(storedIn(place)).toEqual([true, true, false])
    expect(await pinner.gc()).toMatchObject({ removed, overLimit: false })
    expect(storedIn(place)).toEqual([false, true, false])
    expect(readdirSync(join(place.home, 'store', 'staging'))).toEqual([`${dagOf('wanted').root}.car`])
    expect(await ledger.db.selectFrom('locator').selectAll().execute()).toHaveLength(3)
    expect(await store.describe(a.root)).toBeUndefined()
  })

  test('counts unfinished fetches towards the limit', async () => {
    const place = await newHome()
    const pinner = await openPinner({ ...place, providers: { far: memoryProvider() }, store: { limit: size + 500 } })
    await pin(pinner, a)
    await pinner.pinCid(c.root, { wait: false })
    const staging = await (await openTestStore(place)).store.openStaging(c.root)
    for (const { cid, bytes } of c.blocks.slice(0, 2)) await staging.put(cid, bytes)
    await staging.close()
    expect(await pinner.storeUsage()).toMatchObject({ bytes: size, staging: staging.size })
    expect(await pinner.gc()).toMatchObject({ removed: [{ cid: `${a.root}`, reason: 'evicted' }], overLimit: false })
  })

  test('evicts the least recently used down to the limit, and keeps its block list', async () => {
    const place = await newHome()
    const providers = { far: memoryProvider() }
    const pinner = await openPinner({ ...place, providers, store: { limit: 2 * size } })
    for (const dag of [a, b]) await pin(pinner, dag)
    const pinned = Date.now()
    await vi.waitUntil(() => Date.now() > pinned)
    await pinner.getBlock(a.blocks[1].cid)
    await pin(pinner, c)
    expect(storedIn(place)).toEqual([true, false, true])
    expect(await pinner.storeUsage()).toMatchObject({ cars: 2, bytes: 2 * size, limit: 2 * size })

    const { store } = await openTestStore(place)
    const list = await store.blockList(b.root)
    const listed = await listOf(list.all()).finally(list.close)
    expect(listed.map(({ cid }) => `${cid}`).sort()).toEqual(b.blocks.map(({ cid }) => `${cid}`).sort())
    expect(await store.rootsHolding(b.blocks[1].cid)).toEqual([`${b.root}`])
    expect(await store.getBlock(b.blocks[1].cid)).toBeUndefined()
    await pinner.unpin(b.root)
    await pinner.gc()
    expect(readdirSync(join(place.home, 'store')).filter((name) => name.startsWith(`${b.root}`))).toEqual([])
  })

  const down = () => Promise.reject(new CarpinError('unauthorized', 'refused'))
  const copyIs = (changes) => (_far, ledger) => ledger.db.updateTable('copies').set(changes).execute()
  test.each([
    ['whose pins expire', 'only_copy', { limits: { expiresAfterMs: 1e9 } }, () => {}],
    ['that cannot be read back', 'only_copy', { readCar: undefined }, () => {}],
    ['that an audit found damaged', 'only_copy', {}, copyIs({ damaged: 1 })],
    ['that has only accepted it', 'waiting', {}, copyIs({ state: 'accepted' })],
    ['that has lost it', 'unconfirmed', {}, (far) => far.pins.clear(), 'far: it has no such pin', 'waiting'],
    ['that does not answer', 'unconfirmed', {}, (far) => far.before.status.push(down, down), 'far: refused'],
  ])('keeps a CAR whose copy is at a provider %s', async (_name, reason, traits, spoil, detail, next = reason) => {
    const place = await newHome()
    const far = Object.assign(memoryProvider(), traits)
    const pinner = await openPinner({ ...place, providers: { far } })
    await pin(pinner, a)
    await spoil(far, (await openTestStore(place)).ledger)
    expect(await pinner.evict(a.root)).toEqual({ evicted: false, reason, detail })
    expect(await pinner.gc({ all: true })).toMatchObject({ freed: 0, kept: { [next]: { cars: 1, bytes: size } } })
    expect(storedIn(place)[0]).toBe(true)
  })

  test('keeps a CAR that another copy waits for, even one wanted while the provider was asked', async () => {
    const [far, late] = [memoryProvider(), memoryProvider()]
    const pinner = await openPinner({ ...(await newHome()), providers: { far, late } })
    await pin(pinner, a, { to: ['far'] })
    far.before.status.push(() => pin(pinner, a, { to: ['late'], name: 'second', wait: false }))
    expect(await pinner.evict(a.root)).toEqual({ evicted: false, reason: 'waiting' })
  })

  test('keeps a CAR that another process holds, until it lets go', async () => {
    const place = await newHome()
    const pinner = await openPinner({ ...place, providers: { far: memoryProvider() } })
    await pin(pinner, a)
    const held = await (await openTestStore(place)).store.open(a.root)
    expect(await pinner.evict(a.root)).toEqual({ evicted: false, reason: 'in_use' })
    await held.release()
    await vi.waitUntil(async () => (await pinner.evict(a.root)).evicted, patiently)
    expect(await pinner.evict(a.root)).toEqual({ evicted: false, reason: 'not_stored' })
  })

  test("evicts on a caller's proof, but never the CAR of a local pin", async () => {
    const place = await newHome()
    const pinner = await openPinner({ ...place, providers: { far: memoryProvider() } })
    await pin(pinner, a, { wait: false })
    await pin(pinner, b, { to: [] })
    await pinner.close()
    const { space } = await openTestStore(place)
    const evictIf = (root, isUnchanged) => space.evict(root, { origin: { isUnchanged } })
    expect(await evictIf(a.root, async () => false)).toEqual({
      evicted: false,
      reason: 'unconfirmed',
      detail: 'its files have changed',
    })
    expect(await evictIf(a.root, async () => true)).toEqual({ evicted: true, size })
    expect(await evictIf(b.root, async () => true)).toEqual({ evicted: false, reason: 'only_copy' })
    expect(storedIn(place)).toEqual([false, true, false])
  })

  test('says when only copies keep the store over its limit', async () => {
    const notices = []
    const pinner = await openPinner({ ...(await newHome()), store: { limit: '1kB' }, onNotice: (n) => notices.push(n) })
    for (const dag of [a, b]) await pin(pinner, dag)
    expect(notices).toEqual([{ level: 'warn', message: expect.stringMatching(/over its limit of 1.0 kB.*only copy/) }])
    expect(await pinner.gc()).toMatchObject({ overLimit: true, kept: { only_copy: { cars: 2 } } })
  })

  test('with keep: false, background work evicts each CAR once it is confirmed', async () => {
    const place = await newHome()
    const pinner = await openPinner({ ...place, providers: { far: memoryProvider() }, store: { keep: false } })
    await pin(pinner, a, { wait: false })
    await pin(pinner, b, { to: [] })
    const stop = new AbortController()
    const working = pinner.work({ signal: stop.signal })
    await vi.waitUntil(() => !storedIn(place)[0], patiently)
    stop.abort()
    await working
    expect(storedIn(place)).toEqual([false, true, false])
  })
})

test('a share of the disk gives a limit in bytes', async () => {
  const limitOf = async (limit) => (await (await openPinner({ store: { limit } })).storeUsage()).limit
  expect(await limitOf('0%')).toBe(0)
  expect(await limitOf(undefined)).toBeGreaterThan(await limitOf('1%'))
  await expect(limitOf('150%')).rejects.toThrow('store.limit')
})

test('variables set up the store, and AWS ones count only for a bucket', async () => {
  const { home } = await openPinner()
  const aws = { AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 'secret', AWS_ENDPOINT_URL: 'http://127.0.0.1:9' }
  const storeFrom = async (env) => (await loadConfig({ home, cwd: home, env: { ...aws, ...env } })).store
  expect(await storeFrom({ CARPIN_STORE: 'cars', CARPIN_STORE_LIMIT: '50%' })).toEqual({
    url: join(home, 'cars'),
    limit: '50%',
  })
  expect(await storeFrom({ CARPIN_STORE: 's3://bucket/x' })).toEqual({
    url: 's3://bucket/x',
    endpoint: 'http://127.0.0.1:9',
    accessKeyId: 'id',
    secretAccessKey: 'secret',
  })
})
