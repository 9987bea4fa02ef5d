// Each pin comes from an empty home, as in CI, so all that it knows of the versions is what the provider kept.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { S3Client } from '../../packages/core/src/net/s3/client.ts'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'
import { startDouble } from '../doubles/index.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { memoryProvider } from '../support/memory-provider.js'
import { minioBin } from '../support/minio.js'
import { listOf, openPinner } from '../support/pinner.js'

const folder = (type = 'directory') => ({ type, path: temporaryFolder() })

/** `label` tells one test's content from another's in a shared Kubo. */
function deployments(providers, label = '') {
  const notices = []
  const texts = new Map()
  const open = (options) =>
    openPinner({ providers, profile: 'kubo-v1', onNotice: ({ message }) => notices.push(message), ...options })
  async function deploy(text, options = { keep: 2 }, pinner = undefined) {
    const pin = await (pinner ?? (await open())).pin(Buffer.from(label + text), { name: 'site', ...options })
    texts.set(pin.cid, text)
    return pin
  }
  async function held(provider = Object.keys(providers)[0]) {
    const listed = await listOf((await open()).listProvider(provider))
    return listed.flatMap(({ cid }) => texts.get(cid) ?? []).sort()
  }
  return { open, deploy, held, notices, texts }
}

async function expectFiveOfSeven(provider, label) {
  const { open, deploy, held, notices, texts } = deployments({ provider }, label)
  // Pinning 2 again saves it, and so 3 goes in its stead.
  for (const text of '12345627') {
    expect(await deploy(text, { keep: 5 })).toMatchObject({ state: 'pinned', pruning: { held: [] } })
  }
  expect(await held()).toEqual(['2', '4', '5', '6', '7'])
  expect(notices).toEqual([])
  const laptop = await open()
  await laptop.rebuild()
  expect((await laptop.versions('site')).flatMap(({ cid }) => texts.get(cid) ?? [])).toEqual([...'72654'])
}

test.each(['directory', 'static'])('seven versions leave five in a %s provider', (type) =>
  expectFiveOfSeven(folder(type)),
)

describe.skipIf(!kuboBin)('with a Kubo', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())
  async function configOf(type, options) {
    const double = await startDouble(type, kubo, options)
    onTestFinished(() => double.stop())
    return double.config
  }

  test('seven versions leave five at Kubo, each with one stamp', async () => {
    await expectFiveOfSeven({ type: 'kubo', url: kubo.url }, 'kubo')
    await kubo.run('repo', 'gc')
    expect((await kubo.run('pin', 'ls', '--type=direct', '--quiet')).split('\n')).toHaveLength(5)
  })

  test.each([
    ['cluster', {}],
    ['pinata', {}],
    ['pinata', { paid: false }],
    ...(minioBin
      ? [
          ['s3', {}],
          ['filebase', {}],
        ]
      : []),
  ])('seven versions leave five at %s %j', async (type, options) => {
    await expectFiveOfSeven(await configOf(type, options), type + JSON.stringify(options))
  })

  test('a pinning service is pruned beside a folder, and its confirmed pins are never replaced', async () => {
    const service = await startDouble('psa', kubo)
    onTestFinished(() => service.stop())
    // The double pins in this very Kubo, which spoils the stamps there.
    const providers = { node: { type: 'kubo', url: kubo.url }, disk: folder(), service: service.config }
    const { deploy, held } = deployments(providers, 'psa')
    const options = { name: 'psa', keep: 2 }
    await deploy('1', options)
    const [{ id }] = service.pins
    for (const text of '213') await deploy(text, options)
    expect(await held('service')).toEqual(['1', '3'])
    expect(service.pins[0].id).toBe(id)
  })

  test.skipIf(!minioBin)("a later stamp at Filebase is no pin of the user's, and goes with its root", async () => {
    const double = await startDouble('filebase', kubo)
    onTestFinished(() => double.stop())
    const { open, deploy } = deployments({ filebase: double.config }, 'later')
    await deploy('1')
    const { cid } = await deploy('1')
    expect(double.pins).toHaveLength(2)
    expect(await listOf((await open()).listProvider('filebase'))).toMatchObject([{ cid }])
    await deploy('2', { keep: 1 })
    expect(double.pins).toHaveLength(1)
  })

  test.skipIf(!minioBin)('a later stamp in a bucket does not pass to the next CAR of that root', async () => {
    const bucket = await configOf('s3')
    const { deploy, held } = deployments({ bucket })
    await deploy('1')
    const { cid } = await deploy('1')
    await new S3Client({ ...bucket, subject: 'bucket' }).delete(`${bucket.prefix}/${cid}.car`)
    await deploy('1', { name: 'release' })
    await deploy('2', { keep: 1 })
    expect(await held()).toEqual(['1', '2'])
  })

  test('a stamp does not pass to whoever pins the root after it was unpinned by hand', async () => {
    const { deploy, held } = deployments({ node: { type: 'kubo', url: kubo.url } }, 'by hand')
    const { cid } = await deploy('1', { name: 'blog' })
    await kubo.run('pin', 'rm', cid)
    await kubo.run('pin', 'add', cid)
    await deploy('2', { name: 'blog', keep: 1 })
    expect(await held()).toEqual(['1', '2'])
  })
})

test('the order does not follow a clock that was set back', async () => {
  const { deploy, held } = deployments({ disk: folder() })
  await deploy('1')
  await deploy('2')
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 86_400_000, shouldAdvanceTime: true })
  onTestFinished(() => vi.useRealTimers())
  const { cid } = await deploy('3')
  expect((await deploy('4')).pruning.previous).toBe(cid)
  expect(await held()).toEqual(['3', '4'])
})

test.each([
  ['another name', { name: 'release' }],
  ['no name', { name: '' }],
  ['a set', { owner: 'set:docs' }],
])('a root that another home pinned under %s stays, and stops being a version', async (_, other) => {
  const { open, deploy, held, texts } = deployments({ disk: folder() })
  await deploy('1')
  await deploy('1', other)
  await deploy('other', { name: 'blog' })
  await deploy('2')
  expect((await deploy('3')).pruning.dropped).toMatchObject([{ copies: [{ outcome: 'kept' }] }])
  expect((await deploy('4')).pruning.dropped).toMatchObject([{ copies: [{ outcome: 'removed' }] }])
  expect(await held()).toEqual(['1', '3', '4', 'other'])
  if (other.name !== 'release') return
  const laptop = await open()
  await laptop.rebuild()
  expect((await listOf(laptop.list())).map(({ name, cid }) => `${name} ${texts.get(cid)}`).sort()).toEqual([
    'blog other',
    'release 1',
    'site 3',
    'site 4',
  ])
})

test('the home that made a copy leaves it too, once another has named it', async () => {
  const { open, deploy, held } = deployments({ disk: folder() })
  const home = await open()
  await deploy('1', { keep: 1 }, home)
  await deploy('1', { name: 'release' })
  await deploy('2', { keep: 1 }, home)
  expect(await held()).toEqual(['1', '2'])
})

test.each([
  ['a set', (home, cid) => home.sync(join(writeTree({ 'cids.txt': cid }), 'cids.txt'))],
  ['a pin that does not wait', (home, cid) => home.pinCid(cid, { name: 'release', wait: false })],
])('a confirmed root that %s takes up stays when another home prunes', async (_, takeUp) => {
  const { open, deploy, held } = deployments({ disk: folder() })
  const home = await open()
  await takeUp(home, (await deploy('1', {}, home)).cid)
  await deploy('2', { keep: 1 })
  expect(await held()).toEqual(['1', '2'])
})

test('a name that was unpinned no longer holds a root back', async () => {
  const { open, deploy, held } = deployments({ disk: folder() })
  const home = await open()
  await deploy('1', {}, home)
  await deploy('1', { name: 'release' }, home)
  await home.unpin('release')
  await deploy('2', { keep: 1 })
  expect(await held()).toEqual(['2'])
})

test.each(['a&b=1 *', 'é'.repeat(255)])('the name %j survives a stamp', async (name) => {
  const { open, deploy, held } = deployments({ disk: folder() })
  for (const text of '123') await deploy(text, { name, keep: 2 })
  expect(await held()).toEqual(['2', '3'])
  const laptop = await open()
  await laptop.rebuild()
  expect(await laptop.versions(name)).toHaveLength(2)
})

test.each([undefined, 'site=5&from a later carpin'])('a pin of the name with the stamp %j stays', async (stamp) => {
  const disk = folder()
  const { deploy, held } = deployments({ disk })
  const label = join(disk.path, `${(await deploy('1')).cid}.json`)
  writeFileSync(label, JSON.stringify({ ...JSON.parse(readFileSync(label, 'utf8')), stamp }))
  await deploy('1', {})
  await deploy('2', { keep: 1 })
  expect(await held()).toEqual(['1', '2'])
})

test('where no stamp can be kept, only the home that pinned a version removes it, and another says so', async () => {
  const { open, deploy, held, notices } = deployments({ plain: memoryProvider() })
  const home = await open()
  for (const text of '123') await deploy(text, { keep: 2 }, home)
  expect([await held(), notices]).toEqual([['2', '3'], []])
  expect((await deploy('4', { keep: 1 })).pruning).toEqual({ dropped: [], held: [] })
  expect(await held()).toEqual(['2', '3', '4'])
  expect(notices).toEqual([expect.stringContaining('plain has 2 pins named "site" with no stamp')])
})

test("one provider's stamps speak for another that keeps none", async () => {
  const { deploy, held } = deployments({ plain: memoryProvider(), disk: folder() })
  for (const text of '123') await deploy(text)
  expect([await held('plain'), await held('disk')]).toEqual([[...'23'], [...'23']])
})

test('versions that were migrated in no known order stay, whichever home prunes', async () => {
  const { open, deploy, held, notices } = deployments({ from: folder(), to: folder() })
  for (const text of '12') await deploy(text, { to: ['from'] })
  const home = await open()
  await home.migrate({ from: 'from', to: ['to'] })
  await deploy('3', { keep: 1, to: ['to'] }, home)
  expect(notices.filter((notice) => notice.includes('is not known'))).toHaveLength(2)
  await deploy('4', { keep: 1, to: ['to'] })
  expect(await held('to')).toEqual(['1', '2', '4'])
})

describe('nothing is removed', () => {
  async function withOneVersion() {
    const plain = memoryProvider()
    const site = deployments({ disk: folder(), plain })
    await site.deploy('1')
    return { ...site, plain }
  }

  test('when a list ends short', async () => {
    const { deploy, held, plain } = await withOneVersion()
    plain.list = async function* () {
      yield await Promise.reject(new Error('cut off'))
    }
    const pin = await deploy('2', { keep: 1 })
    expect(pin).toMatchObject({ state: 'pinned', pruning: { error: expect.stringMatching(/order.*cut off/) } })
    expect(await held()).toEqual(['1', '2'])
  })

  test('when the new version lacks a copy', async () => {
    const { deploy, held, plain } = await withOneVersion()
    plain.put = async (car) => ({ cid: String(car.root), state: 'failed' })
    expect((await deploy('2', { keep: 1 })).pruning.error).toContain('not pinned')
    expect(await held()).toEqual(['1', '2'])
  })

  test('when the new version is empty', async () => {
    const { deploy, held } = await withOneVersion()
    expect((await deploy('', { keep: 1 })).pruning.held).toMatchObject([{ reason: 'the new version is empty' }])
    expect(await held()).toEqual(['', '1'])
  })

  test('when the new version cannot be read back', async () => {
    const { deploy, held, plain } = await withOneVersion()
    plain.after.put.push((car) => {
      plain.pins.get(String(car.root)).car = Buffer.alloc(100)
    })
    expect((await deploy('2', { keep: 1 })).pruning.held).toMatchObject([
      { reason: expect.stringMatching(/read back/) },
    ])
    expect(await held()).toEqual(['1', '2'])
  })

  test('when another home pins the old version again meanwhile', async () => {
    const { deploy, held, plain } = await withOneVersion()
    plain.before.put.push(async () => void (await deploy('1', {})))
    expect((await deploy('2', { keep: 1 })).pruning.held).toMatchObject([{ reason: 'it has just been pinned again' }])
    expect(await held()).toEqual(['1', '2'])
  })

  test.each([{ keep: 0 }, { keep: 1.5 }, { keep: 1, name: undefined }, { keep: 1, wait: 'accepted' }])(
    'for %j, which is refused',
    async (options) => {
      const { deploy, held } = await withOneVersion()
      await expect(deploy('2', options)).rejects.toMatchObject({ code: 'invalid_argument' })
      expect(await held()).toEqual(['1'])
    },
  )
})

test('unpinning from a provider reaches a pin that only it knows', async () => {
  const { open, deploy, held } = deployments({ disk: folder(), spare: folder() })
  const { cid } = await deploy('1')
  const home = await open()
  await expect(home.unpin(cid)).rejects.toMatchObject({ code: 'not_found' })
  const removed = { pins: [], copies: [{ cid, provider: 'disk', outcome: 'removed' }] }
  expect(await home.unpin(cid, { from: ['disk'], dryRun: true })).toMatchObject(removed)
  expect(await held('disk')).toEqual(['1'])
  expect(await home.unpin(cid, { from: ['disk'] })).toMatchObject(removed)
  expect([await held('disk'), await held('spare')]).toEqual([[], ['1']])
  const absent = await computeCid(Buffer.from('absent'))
  await expect(home.unpin(absent, { from: ['disk'] })).rejects.toMatchObject({ code: 'not_found' })
})

test('unpinning from another name for a place leaves the copy that is wanted there', async () => {
  const disk = folder()
  const { open, deploy, held } = deployments({ disk, alias: disk })
  const home = await open()
  const { cid } = await deploy('1', { to: ['disk'] }, home)
  expect((await home.unpin(cid, { from: ['alias'] })).copies).toEqual([])
  expect(await held()).toEqual(['1'])
})

test('a copy that another home has just removed is not said to stay', async () => {
  const www = folder('static')
  const { open, deploy } = deployments({ www })
  const { cid } = await deploy('old')
  const [adapter, other] = [await createProvider('www', www), await open()]
  const put = (car, call) => other.unpin(cid, { from: ['www'] }).then(() => adapter.put(car, call))
  const pinner = await open({ providers: { www: { ...adapter, type: undefined, put } } })
  expect((await deploy('new', { keep: 1 }, pinner)).pruning.dropped).toEqual([{ cid, copies: [] }])
})
