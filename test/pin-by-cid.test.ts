// When a provider that takes uploads is asked to fetch the content instead.
import { CarpinError } from '@carpin/core'
import { expect, onTestFinished, test } from 'vitest'
import { startDouble } from './doubles/index.js'
import { accountOf, carsOf } from './migrate/support.js'
import { exported, providerFor } from './providers/harness.ts'
import { seededBytes } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { memoryProvider } from './support/memory-provider.js'
import { openPinner } from './support/pinner.js'

const content = seededBytes(5000)
const small = { limits: { maxCarSize: 1000 } }
const keen = { preferPinByCid: true }
const node = () => Object.assign(memoryProvider(), { origins: async () => ['/p2p/QmNode'] })
const cold = () => memoryProvider({ limits: { servesIpfs: false } })

/** `asked` has the origins of each pin by CID, which ends in `state`. */
function fetcher(more, state = 'pinned') {
  const provider = Object.assign(memoryProvider(), { asked: [] }, more)
  provider.pinByCid = async (cid, { origins }) => {
    provider.asked.push(origins)
    provider.pins.set(cid, { state })
    return { cid, state }
  }
  return provider
}
const howSent = (provider) =>
  [...provider.asked.map(() => 'cid'), ...Array(provider.count('put')).fill('upload')].join()
const outcomes = ({ copies }) => Object.fromEntries(copies.map((copy) => [copy.provider, copy.errorCode ?? copy.state]))

test.each([
  ['within its limit', {}, node, 'upload', 'pinned'],
  ['over its limit', small, node, 'cid', 'pinned'],
  ['over its limit, beside a cold copy', small, cold, '', 'limit_exceeded'],
  ['with a block over its limit', { limits: { maxCarSize: 1000, maxBlockSize: 100 } }, node, '', 'limit_exceeded'],
  ['when asked', keen, node, 'cid', 'pinned'],
  ['when asked, beside a cold copy', keen, cold, 'upload', 'pinned'],
])('a CAR %s', async (_, settings, other, how, outcome) => {
  const target = fetcher(settings)
  const pin = await (await openPinner({ providers: { target, other: other() } })).pin(content)
  expect([howSent(target), outcomes(pin)]).toEqual([how, { target: outcome, other: 'pinned' }])
  if (how === 'cid') expect(target.asked).toEqual([['/p2p/QmNode']])
})

test('of those that would rather fetch, one is sent the CAR, also in the background', async () => {
  for (const wait of ['pinned', false]) {
    const providers = { large: fetcher(small), first: fetcher(keen), second: fetcher(keen) }
    const pinner = await openPinner({ providers })
    const { cid } = await pinner.pin(content, { wait })
    const stop = new AbortController()
    const working = pinner.work({ signal: stop.signal })
    await expect.poll(() => pinner.count({ cids: [cid], states: ['pinned'] }), { timeout: 60_000 }).toBe(1)
    stop.abort()
    await working
    expect(howSent(providers.large)).toBe('cid')
    expect([providers.first, providers.second].map(howSent)).toContain('upload')
  }
})

test('a preferred pin by CID that fails gives way to an upload', async () => {
  const target = fetcher(keen, 'failed')
  const pin = await (await openPinner({ providers: { target, other: node() } })).pin(content)
  expect([howSent(target), pin.state]).toEqual(['cid,upload', 'pinned'])
})

test('a CAR that the service itself finds too large is pinned by CID', async () => {
  const target = fetcher()
  target.before.put.push(() => Promise.reject(new CarpinError('limit_exceeded', 'target answered 413')))
  const pinner = await openPinner({ providers: { target, other: node() } })
  await pinner.pin(content, { to: ['other'] })
  expect([(await pinner.pin(content)).state, howSent(target)]).toEqual(['pinned', 'cid,upload'])
})

test.each([
  ['over the limit', small],
  ['when asked', keen],
])('a migration downloads nothing that its target can fetch from the source: %s', async (_, settings) => {
  const cars = carsOf(2)
  const old = accountOf(cars, (index) => ({ size: cars[index].size }))
  old.status = async (cid) => ({ cid, state: 'pinned', size: cars[0].size })
  const target = fetcher(settings)
  const pinner = await openPinner({ providers: { old, target } })
  const dryRun = await pinner.migrate({ from: 'old', dryRun: true })
  expect(dryRun).toMatchObject({ ok: true, plan: { download: { pins: 0 }, targets: [{ send: 2, overLimit: 0 }] } })
  expect((await pinner.migrate({ from: 'old' })).ok).toBe(true)
  expect([howSent(target), old.reads]).toEqual(['cid,cid', []])
})

test('a migration from a cold copy reaches a target that it is too large for only through another', async () => {
  const cars = carsOf(1)
  const old = Object.assign(
    accountOf(cars, () => ({ size: cars[0].size })),
    { limits: { servesIpfs: false } },
  )
  const target = fetcher(small)
  const pinner = await openPinner({ providers: { old, target, other: node() } })
  const overLimit = async (to) => (await pinner.migrate({ from: 'old', to, dryRun: true })).plan.targets[0].overLimit
  expect([await overLimit(['target']), await overLimit(['target', 'other'])]).toEqual([1, 0])
  expect((await pinner.migrate({ from: 'old', to: ['target'] })).ok).toBe(false)
  expect([(await pinner.migrate({ from: 'old' })).ok, howSent(target)]).toEqual([true, 'cid'])
})

test('preferPinByCid is refused for a type that cannot', async () => {
  const config = { type: 'storj', url: 'http://127.0.0.1:9', username: 'u', password: 'p', ...keen }
  await expect(providerFor({ config })).rejects.toMatchObject({ code: 'invalid_config' })
})

test.skipIf(!kuboBin)('Kubo, Cluster and Pinion fetch from a real node, and are sent nothing', async () => {
  const nodes = await Promise.all([0, 1].map(() => startKubo({ online: true })))
  onTestFinished(() => Promise.all(nodes.map((one) => one.stop())))
  const [near, far] = nodes
  for (const [type, settings] of [
    ['kubo', keen],
    ['cluster', keen],
    ['pinion', { limits: { maxCarSize: '1kB' } }],
  ]) {
    const double = await startDouble(type, far)
    onTestFinished(() => double.stop())
    const providers = { target: { ...double.config, ...settings }, near: { type: 'kubo', url: near.url } }
    const pin = await (await openPinner({ providers })).pin(seededBytes(100_000, type))
    expect(outcomes(pin)).toEqual({ target: 'pinned', near: 'pinned' })
    expect(Math.max(...double.requests.map(({ size }) => size))).toBeLessThan(1000)
    expect((await exported(far, pin.cid)).equals(await exported(near, pin.cid))).toBe(true)
  }
})
