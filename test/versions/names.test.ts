import { expect, onTestFinished, test, vi } from 'vitest'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf, openPinner } from '../support/pinner.js'

async function withVersions(options) {
  const pinner = await openPinner(options)
  const pin = async (text, more) => (await pinner.pin(Buffer.from(text), { name: 'site', ...more })).cid
  const order = async (name = 'site') => (await pinner.versions(name)).map(({ cid }) => cid)
  return { pinner, pin, order, cids: [await pin('a'), await pin('b'), await pin('c')] }
}

describeOnEachLedger('versions', (newHome) => {
  test('stand in the order of their last pins, whatever the clock says', async () => {
    const { pin, order, cids } = await withVersions(await newHome())
    const [a, b, c] = cids
    expect(await order()).toEqual([c, b, a])
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 86_400_000, shouldAdvanceTime: true })
    onTestFinished(() => vi.useRealTimers())
    await pin('a')
    const d = await pin('d')
    expect(await order()).toEqual([d, a, c, b])
  })
})

test('a count back is taken wherever a name is', async () => {
  const { pinner, order, cids } = await withVersions()
  const [a, b, c] = cids
  expect(await Promise.all(['site', 'site~0', 'site~2/x/y', `${b}/x`].map(pinner.addressOf))).toEqual([
    c,
    c,
    `${a}/x/y`,
    `${b}/x`,
  ])
  expect((await pinner.status('site')).map(({ cid }) => cid)).toEqual([c, b, a])
  expect(await pinner.status('site~1')).toMatchObject([{ cid: b }])
  expect(await pinner.audit({ names: ['site~2'] })).toMatchObject({ roots: 1 })
  await expect(pinner.addressOf('site~3')).rejects.toThrow('has only 3 versions')
  for (const word of ['blog~1', '', '~0', '/', 'a\0b']) {
    await expect(pinner.addressOf(word)).rejects.toMatchObject({ code: 'not_found' })
  }
  await expect(pinner.unpin('site')).rejects.toMatchObject({ code: 'invalid_argument' })
  await pinner.unpin('site~1')
  expect(await order()).toEqual([c, a])
})

test('a real name wins over a count back, and over a path', async () => {
  const { pinner, pin } = await withVersions()
  const [tilde, slash] = [await pin('x', { name: 'site~1' }), await pin('y', { name: 'site/docs' })]
  expect([await pinner.addressOf('site~1'), await pinner.addressOf('site/docs/a')]).toEqual([tilde, `${slash}/a`])
  expect((await pinner.unpin('site~1')).pins).toMatchObject([{ cid: tilde }])
})

test("a token's pin of the same name is no version of the user's", async () => {
  const { pinner, pin, order, cids } = await withVersions()
  const theirs = await pin('x', { owner: 'token:1' })
  expect([await pinner.addressOf('site'), await order()]).toEqual([cids[2], cids.toReversed()])
  expect((await pinner.unpin('site~0', { owner: 'token:1' })).pins).toMatchObject([{ cid: theirs }])
})

test("a name's address never means a token's pin", async () => {
  const { pinner, pin } = await withVersions()
  const name = 'ipns://example.org'
  await pin('theirs', { name, owner: 'token:1' })
  for (const word of [name, `${name}~0`]) await expect(pinner.addressOf(word)).rejects.toThrow('No pin is named')
  const mirrored = await pin('mirrored', { name, owner: 'set:docs' })
  await pin('theirs again', { name, owner: 'token:1' })
  expect(await pinner.addressOf(name)).toBe(mirrored)
})

test('more copies of an old version do not make it the newest', async () => {
  const providers = { one: memoryProvider(), two: memoryProvider() }
  const { pinner, order, cids } = await withVersions({ providers, copies: 1 })
  await pinner.audit({ names: ['site~2'], repair: true, copies: 2 })
  expect((await listOf(pinner.list({ cids: [cids[0]] })))[0].copies).toHaveLength(2)
  expect(await order()).toEqual(cids.toReversed())
})
