// Nothing is evicted or removed until the content has been read back from another place.
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startGateway } from '../service/support.js'
import { deadGateway, runCli } from '../support/cli.js'
import { blockOf, carOf, chunksOf, folderOf } from '../support/dags.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { memoryProvider } from '../support/memory-provider.js'
import { minioBin, startMinio } from '../support/minio.js'
import { gate, listOf, openPinner } from '../support/pinner.js'

const content = seededBytes(3000)
const shelfAt = (path = temporaryFolder()) => ({ type: 'directory', path })
const onlyPin = async (pinner) => (await listOf(pinner.list()))[0]
const copiesOf = (pin) => Object.fromEntries(pin.copies.map(({ provider, state }) => [provider, state]))
const outage = () => {
  throw new CarpinError('unreachable', 'it is down')
}

/** Reads in a process that has nothing in memory and no file open. */
async function readAnew(pinner, options, cid, read = {}) {
  await pinner.close()
  return collect((await openPinner({ ...options, home: pinner.home })).get(cid, read))
}

function zero(path) {
  writeFileSync(path, readFileSync(path).fill(0))
}

describe('a copy that is only claimed', () => {
  test.each([
    ['gc --all', {}, (pinner) => pinner.gc({ all: true })],
    ['evict', {}, (pinner, cid) => pinner.evict(cid)],
    ['the limit', { limit: 1 }, (pinner) => pinner.gc()],
    ['keep: false', { keep: false }, (pinner) => pinner.pin(seededBytes(10))],
  ])('a zeroed cold copy is no reason for %s to evict, and is recorded as lost', async (_name, store, act) => {
    const options = { home: temporaryFolder(), providers: { shelf: shelfAt() } }
    const { cid } = await (await openPinner(options)).pin(content)
    zero(join(options.providers.shelf.path, `${cid}.car`))
    const pinner = await openPinner({ ...options, store })
    await act(pinner, cid)
    expect(await listOf(pinner.list({ cids: [cid] }))).toMatchObject([{ stored: true, copies: [{ state: 'lost' }] }])
    expect(await listOf(pinner.audits({ cids: [cid] }))).toMatchObject([{ provider: 'shelf', verdict: 'lost' }])
  })

  test('a copy that has lost only its root, or all but its root, fails the proof', async () => {
    const leaves = Array.from({ length: 400 }, (_, n) => blockOf(seededBytes(40, `leaf ${n}`)))
    const folder = folderOf(Object.fromEntries(leaves.map((leaf, n) => [`${n}`.padStart(3, '0'), leaf])))
    const car = Buffer.from(carOf([folder.cid], [folder, ...leaves]))
    const rootAt = car.indexOf(folder.bytes)
    for (const [start, end] of [
      [rootAt, rootAt + 1],
      [rootAt + folder.bytes.length, car.length],
    ]) {
      const shelf = shelfAt()
      const pinner = await openPinner({ providers: { shelf } })
      await pinner.pinCar(chunksOf(car))
      writeFileSync(join(shelf.path, `${folder.cid}.car`), Buffer.from(car).fill(0, start, end))
      expect(await pinner.evict(folder.cid)).toMatchObject({ evicted: false, reason: 'unconfirmed' })
    }
  })

  test('a dead gateway proves nothing, and is no loss either', async () => {
    const far = Object.assign(memoryProvider(), { readCar: undefined, gateway: { url: deadGateway } })
    const pinner = await openPinner({ providers: { far } })
    const { cid } = await pinner.pin(content)
    const result = await pinner.gc({ all: true })
    expect(result).toMatchObject({ freed: 0, kept: { unconfirmed: { cars: 1 }, waiting: { cars: 0 } } })
    expect(result.explained).toEqual([
      { cid, reason: 'unconfirmed', detail: expect.stringMatching(/^far: its gateway/) },
    ])
    expect(await onlyPin(pinner)).toMatchObject({ stored: true, copies: [{ state: 'pinned' }] })
    expect(await listOf(pinner.audits())).toMatchObject([{ verdict: 'unreachable' }])
  })

  test('gc says why the CAR stays', async () => {
    const shelf = shelfAt()
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers: { shelf } }) })
    const cid = (await runCli(['pin', writeTree({ file: 'content' })], { home })).stdout.trim()
    zero(join(shelf.path, `${cid}.car`))
    const { stderr } = await runCli(['gc', '--all'], { home })
    expect(stderr).toMatch(new RegExp(`${cid}: shelf: .* gone or wrong`))
    expect(stderr.match(/Kept/g)).toHaveLength(1)
  })

  test('unpin --from brings the content back when the copy that stays is zeroed', async () => {
    const providers = { a: shelfAt(), b: shelfAt() }
    const pinner = await openPinner({ providers })
    const { cid } = await pinner.pin(content)
    await pinner.evict(cid)
    zero(join(providers.b.path, `${cid}.car`))
    await pinner.unpin(cid, { from: ['a'] })
    expect(await readAnew(pinner, { providers }, cid)).toEqual(content)
  })

  test('the last copy stays while it cannot be read, unless forced', async () => {
    const [a, b] = [memoryProvider(), memoryProvider()]
    const pinner = await openPinner({ providers: { a, b } })
    const { cid } = await pinner.pin(content)
    await pinner.evict(cid)
    a.readCar = b.readCar = outage
    const { copies } = await pinner.unpin(cid, { from: ['a'] })
    expect(copies).toMatchObject([{ outcome: 'removing', error: expect.stringContaining('--from a --force') }])
    expect(a.pins.size).toBe(1)
    expect((await pinner.unpin(cid, { from: ['a'], force: true })).copies).toMatchObject([{ outcome: 'removed' }])
    expect([a.pins.size, b.pins.size]).toEqual([0, 1])
  })
})

describe('a store that is also a provider', () => {
  const acts = [
    ['gc --all', {}, (pinner) => pinner.gc({ all: true })],
    ['the limit', { limit: 1 }, (pinner) => pinner.gc()],
    ['unpin --from', {}, (pinner, cid) => pinner.unpin(cid, { from: ['shelf'] })],
  ]

  async function expectKept(options, act) {
    const pinner = await openPinner(options)
    const { cid } = await pinner.pin(content)
    await act(pinner, cid)
    expect(await readAnew(pinner, options, cid, { offline: true })).toEqual(content)
  }

  test.each(acts)('in one folder, loses nothing to %s', (_name, store, act) => {
    const shelf = shelfAt()
    return expectKept({ providers: { shelf }, store: { ...store, url: shelf.path } }, act)
  })

  test.skipIf(process.platform === 'win32').each(acts)('through a link, loses nothing to %s', (_name, store, act) => {
    const [url, link] = [temporaryFolder(), join(temporaryFolder(), 'link')]
    symlinkSync(url, link)
    return expectKept({ providers: { shelf: shelfAt(link) }, store: { ...store, url } }, act)
  })

  describe.skipIf(!minioBin)('in one bucket', () => {
    let minio
    beforeAll(async () => {
      minio = await startMinio()
    })
    afterAll(() => minio?.stop())

    test.each(acts)('loses nothing to %s', async (_name, store, act) => {
      const { url, bucket, accessKeyId, secretAccessKey } = await minio.makeBucket()
      const keys = { accessKeyId, secretAccessKey }
      const shelf = { type: 's3', url, bucket, prefix: 'cars/', ...keys }
      await expectKept(
        { providers: { shelf }, store: { ...store, url: `s3://${bucket}/cars`, endpoint: url, ...keys } },
        act,
      )
    })
  })
})

describe.skipIf(!kuboBin)('two names for one Kubo', () => {
  let kubo
  let providers
  beforeAll(async () => {
    kubo = await startKubo()
    providers = {
      old: { type: 'kubo', url: kubo.url },
      new: { type: 'kubo', url: kubo.url.replace('127.0.0.1', 'localhost') },
    }
  })
  afterAll(() => kubo?.stop())
  const isPinned = async (cid) => (await kubo.rpc('pin/ls', { arg: cid, type: 'recursive' })).ok

  test('unpin --from one of them leaves the content there', async () => {
    const pinner = await openPinner({ providers })
    const { cid } = await pinner.pin(content, { to: ['old'] })
    expect(await pinner.evict(cid)).toMatchObject({ evicted: true })
    await pinner.pin(content, { to: ['new'] })
    await pinner.evict(cid)
    await pinner.unpin(cid, { from: ['old'] })
    expect(await isPinned(cid)).toBe(true)
    expect(copiesOf(await onlyPin(pinner))).toEqual({ new: 'pinned' })

    await pinner.unpin(cid)
    expect(await isPinned(cid)).toBe(false)
  })

  test('so does a set that moves from one to the other', async () => {
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers }), 'site/index.html': 'moved' })
    const sync = (to) => {
      writeTree({ 'pins.yaml': `pins:\n  site: { source: ./site, providers: [${to}] }\n` }, home)
      return runCli(['sync', 'pins.yaml', '--prune'], { home })
    }
    expect(await sync('old')).toMatchObject({ code: 0 })
    await runCli(['gc', '--all'], { home })
    expect(await sync('new')).toMatchObject({ code: 0 })
    const pin = await onlyPin(await openPinner({ home, providers }))
    expect([await isPinned(pin.cid), copiesOf(pin)]).toEqual([true, { new: 'pinned' }])
  })
})

describe('two names that nobody can tell apart', () => {
  async function evictedAtBoth() {
    const account = memoryProvider()
    const options = { home: temporaryFolder(), providers: { old: account, new: { ...account } } }
    const pinner = await openPinner(options)
    const { cid } = await pinner.pin(content, { to: ['old'] })
    await pinner.pin(content, { to: ['new'] })
    expect(await pinner.evict(cid)).toMatchObject({ evicted: true })
    return { account, options, pinner, cid }
  }

  test('the copy that went with the other is sent again', async () => {
    const { account, pinner, cid } = await evictedAtBoth()
    await pinner.unpin(cid, { from: ['old'] })
    expect([account.count('remove'), account.pins.size]).toEqual([1, 1])
    expect(await onlyPin(pinner)).toMatchObject({ copies: [{ provider: 'new', state: 'pinned', preexisting: false }] })
    expect(await pinner.evict(cid)).toMatchObject({ evicted: true })
  })

  test('also when the process stops just after the removal', async () => {
    const { account, options, pinner, cid } = await evictedAtBoth()
    const stop = new AbortController()
    account.after.remove.push(() => stop.abort())
    await expect(pinner.unpin(cid, { from: ['old'], signal: stop.signal })).rejects.toThrow()
    await pinner.close()
    expect(account.pins.size).toBe(0)

    const next = await openPinner({ ...options, store: { relyOn: ['new'] } })
    await next.gc({ all: true })
    const working = next.work()
    await expect.poll(() => account.pins.size, { timeout: 20_000 }).toBe(1)
    await next.close()
    await working
  })

  test('two removals at once do not each rest on the other', async () => {
    const providers = { a: memoryProvider(), b: memoryProvider() }
    const pinner = await openPinner({ providers })
    const { cid } = await pinner.pin(content)
    await pinner.evict(cid)
    const [begun, go] = [gate(), gate()]
    providers.a.before.remove.push(() => {
      begun.open()
      return go
    })
    const first = pinner.unpin(cid, { from: ['a'] })
    await begun
    const second = pinner.unpin(cid, { from: ['b'] })
    go.open()
    await Promise.all([first, second])
    expect(await readAnew(pinner, {}, cid, { offline: true })).toEqual(content)
  })
})

describe('a copy that another home made', () => {
  test('is not relied on, so that home may prune it', async () => {
    const providers = { shelf: shelfAt() }
    const [a, b] = [await openPinner({ providers }), await openPinner({ providers })]
    const { cid } = await a.pin(content, { owner: 'set:site' })
    await b.pin(content, { owner: 'set:site' })
    const result = await b.gc({ all: true })
    await a.unpin(cid, { owner: 'set:site' })
    expect(await readAnew(b, { providers }, cid)).toEqual(content)
    expect(result.explained).toEqual([{ cid, reason: 'only_copy', detail: expect.stringContaining('store.relyOn') }])
  })

  test('is relied on where the settings say so', async () => {
    const providers = { shelf: shelfAt() }
    const { cid } = await (await openPinner({ providers })).pin(content)
    const pinner = await openPinner({ providers, store: { relyOn: ['shelf'] } })
    await pinner.pin(content)
    expect(await pinner.gc({ all: true })).toMatchObject({ removed: [{ cid, reason: 'evicted' }] })
  })
})

test("a root that one pin keeps local is not evicted on another pin's copy", async () => {
  const pinner = await openPinner({ providers: { shelf: shelfAt() } })
  const { cid } = await pinner.pin(content, { to: [] })
  await pinner.pin(content, { owner: 'set:site' })
  expect(await pinner.evict(cid)).toEqual({ evicted: false, reason: 'only_copy' })
  expect(await pinner.gc({ all: true })).toMatchObject({ freed: 0, kept: { only_copy: { cars: 1 } } })
})

test('a pin that unpin --from leaves local gets its content back, though another pin has a copy', async () => {
  const pinner = await openPinner({ providers: { a: shelfAt(), b: shelfAt() } })
  const { cid } = await pinner.pin(content, { name: 'mine', to: ['a'] })
  await pinner.pin(content, { name: 'theirs', to: ['b'] })
  await pinner.evict(cid)
  await pinner.unpin('mine', { from: ['a'] })
  expect(existsSync(join(pinner.home, 'store', `${cid}.car`))).toBe(true)
})

test.each([
  ['may have it from the one that goes, so the content is fetched first', {}, true],
  ['serves only its own disk, so nothing is fetched', { honoursOnlyIfCached: true }, false],
])('the copy that stays is read through a gateway that %s', async (_, traits, stored) => {
  const site = await startGateway([{ cid: String(blockOf(content).cid), bytes: content }])
  const far = Object.assign(memoryProvider(), { readCar: undefined, gateway: { url: site.url, ...traits } })
  const near = memoryProvider()
  far.place = async () => 'far'
  near.place = async () => 'near'
  const pinner = await openPinner({ providers: { near, far } })
  const { cid } = await pinner.pin(content)
  expect(await pinner.evict(cid)).toMatchObject({ evicted: true })
  await pinner.unpin(cid, { from: ['near'] })
  expect([near.pins.size, (await onlyPin(pinner)).stored]).toEqual([0, stored])
})

test('a root that cannot be removed does not keep gc from the others, and is still reported', async () => {
  const pinner = await openPinner({ providers: { shelf: shelfAt() } })
  const paths = []
  for (const seed of ['bad', 'unwanted', 'evictable']) {
    const { cid } = await pinner.pin(seededBytes(100, seed))
    if (seed !== 'evictable') await pinner.unpin(cid)
    paths.push(join(pinner.home, 'store', `${cid}.car`))
  }
  rmSync(paths[0])
  writeTree({ file: 'in the way' }, paths[0])
  await expect(pinner.gc({ all: true })).rejects.toThrow('it is a folder')
  expect(paths.map(existsSync)).toEqual([true, false, false])
})
