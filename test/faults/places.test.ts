// A copy is at a place, and a provider's name is only a label for one.
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startPinion } from '../doubles/pinion.js'
import { runCli } from '../support/cli.js'
import { collect, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { minioBin, startMinio } from '../support/minio.js'
import { listOf, openPinner } from '../support/pinner.js'
import { startServer } from '../support/server.js'

const content = Buffer.from('what must not be lost')
const folder = (path = temporaryFolder()) => ({ type: 'directory', path })
const carsIn = ({ path }) => readdirSync(path).filter((name) => name.endsWith('.car'))
const confirmed = (pin) => pin.copies.filter(({ state }) => state === 'pinned').map(({ provider }) => provider)
const onlyPin = async (pinner) => (await listOf(pinner.list()))[0]
/** An upload replaces the file. */
const stampOf = (provider) => statSync(join(provider.path, carsIn(provider)[0])).ino

function linkTo({ path }) {
  const link = join(temporaryFolder(), 'link')
  symlinkSync(path, link)
  return folder(link)
}

/** The home's one pin has this state in every way of asking. */
async function expectShown(pinner, state) {
  const other = state === 'pinned' ? 'failed' : 'pinned'
  const pin = await onlyPin(pinner)
  expect(pin.state).toBe(state)
  expect((await pinner.status(pin.cid))[0].pins).toEqual([pin])
  expect(await listOf(pinner.list({ states: [state] }))).toEqual([pin])
  expect(await pinner.count({ states: [other] })).toBe(0)
  expect((await pinner.usage()).pins).toMatchObject({ [state]: 1, [other]: 0 })
  return pin
}

describeOnEachLedger('a name', (newHome) => {
  async function pinnedAt(providers, options = {}) {
    const home = await newHome()
    const open = (providers) => openPinner({ ...home, providers })
    const pinner = await open(providers)
    return { open, pinner, pin: await pinner.pin(content, { name: 'note', ...options }) }
  }

  test.each([
    ['leads elsewhere', () => ({ a: folder() })],
    ['is gone', () => ({})],
  ])('that %s has no confirmed copy, until it is put back', async (_, others) => {
    const a = folder()
    const { open } = await pinnedAt({ a })
    const wrong = await open(others())
    const pin = await expectShown(wrong, 'failed')
    expect(pin.copies).toMatchObject([{ state: 'failed', error: expect.stringContaining('a ') }])
    expect((await wrong.usage()).providers.filter(({ copies }) => copies > 0)).toEqual([])
    await wrong.status(pin.cid, { refresh: true })
    await wrong.audit()

    // Out of reach, so that nothing can be asked.
    renameSync(a.path, join(temporaryFolder(), 'away'))
    await expectShown(await open({ a }), 'pinned')
  })

  test('that is in doubt shows as failed in a job and in a collection too', async () => {
    const { open, pinner, pin } = await pinnedAt({ a: folder() })
    const job = await pinner.jobs.create('user', [{ pin: pin.id }])
    const { id } = await pinner.collections.create('user', 'album', [{ pin: pin.id }])
    expect(job).toMatchObject({ state: 'done', pinned: 1 })
    const wrong = await open({ a: folder() })
    expect(await wrong.jobs.get('user', job.id)).toMatchObject({
      state: 'failed',
      pinned: 0,
      items: [{ state: 'failed', error: expect.stringContaining('may lead elsewhere'), errorCode: 'invalid_config' }],
    })
    expect((await wrong.collections.get('user', id)).entries).toMatchObject([{ state: 'failed' }])
    expect(await pinner.jobs.get('user', job.id)).toEqual(job)
  })

  test('that is in doubt does not fail a pin that has enough other copies', async () => {
    const [a, b] = [folder(), folder()]
    const { open, pinner } = await pinnedAt({ a, b })
    await pinner.pin(content, { name: 'note', copies: 1 })
    expect(confirmed(await expectShown(await open({ b }), 'pinned'))).toEqual(['b'])
  })

  test('that is gone has another stand in for it when the pin is made again', async () => {
    const [a, b] = [folder(), folder()]
    const { open } = await pinnedAt({ a, b }, { copies: 1 })
    const pinner = await open({ b })
    await pinner.pin(content, { name: 'note', copies: 1 })
    expect(confirmed(await expectShown(pinner, 'pinned'))).toEqual(['b'])
  })

  test('that was changed by hand does not make two copies of one', async () => {
    const a = folder()
    const { open } = await pinnedAt({ a })
    const pin = await (await open({ b: a })).pin(content, { name: 'note' })
    expect(confirmed(pin)).toEqual(['b'])
  })

  test('and a second name for its folder are one copy', async () => {
    const a = folder()
    const providers = { a, alias: linkTo(a) }
    const { pin } = await pinnedAt(providers, { to: ['a'] })
    expect(pin.state).toBe('pinned')
    const two = await pinnedAt(providers, { copies: 2 })
    expect(confirmed(await expectShown(two.pinner, 'failed'))).toHaveLength(1)
    const three = await pinnedAt({ ...providers, b: folder() }, { copies: 2 })
    expect(confirmed(await expectShown(three.pinner, 'pinned'))).toEqual(['alias', 'b'])
    const each = await pinnedAt(providers)
    expect(await expectShown(each.pinner, 'pinned')).toMatchObject({ wantedCopies: 1 })
  })
})

describe('folders', () => {
  test('letting go of one name leaves the copy to the other, which may remove it', async () => {
    const a = folder()
    const pinner = await openPinner({ providers: { a, alias: linkTo(a) } })
    const { cid } = await pinner.pin(content, { to: ['a'] })
    await pinner.pin(content, { to: ['alias'] })
    await pinner.unpin(cid, { from: ['a'] })
    expect(carsIn(a)).toHaveLength(1)
    expect((await onlyPin(pinner)).copies).toMatchObject([{ provider: 'alias', state: 'pinned', preexisting: false }])
  })

  test("an unpin through a name that leads elsewhere leaves that place's pin alone", async () => {
    const [home, a, theirs] = [temporaryFolder(), folder(), folder()]
    const { cid } = await (await openPinner({ home, providers: { a } })).pin(content)
    await (await openPinner({ providers: { theirs } })).pin(content)
    const wrong = await openPinner({ home, providers: { a: theirs } })
    expect((await wrong.unpin(cid)).copies).toMatchObject([{ outcome: 'removing' }])
    await wrong.unpin(cid, { from: ['a'], force: true })
    expect([carsIn(a).length, carsIn(theirs).length]).toEqual([1, 1])
    await expect(wrong.unpin(cid)).rejects.toMatchObject({ code: 'not_found' })
  })

  test('a copy of a folder is another place, though it carries the marker', async () => {
    const [home, a, b] = [temporaryFolder(), folder(), folder()]
    const first = await openPinner({ home, providers: { a } })
    await first.pin(content)
    cpSync(a.path, b.path, { recursive: true })
    const later = await first.pin(Buffer.from('only in the original'))

    const moved = await openPinner({ home, providers: { a: b } })
    expect(await moved.pin(content)).toMatchObject({ state: 'pinned' })
    expect(await moved.count({ ids: [later.id], states: ['pinned'] })).toBe(0)
    const both = await openPinner({ providers: { a, b } })
    expect(confirmed(await both.pin(content, { copies: 2 }))).toEqual(['a', 'b'])
  })

  test("another disk at the same path has none of the first one's copies", async () => {
    const [home, a, other] = [temporaryFolder(), folder(), folder()]
    const { id } = await (await openPinner({ home, providers: { a } })).pin(content)
    await (await openPinner({ providers: { other } })).pin(Buffer.from('on the other disk'))
    renameSync(a.path, join(temporaryFolder(), 'away'))
    renameSync(other.path, a.path)
    const pinner = await openPinner({ home, providers: { a } })
    await pinner.pin(Buffer.from('something new'))
    expect(await listOf(pinner.list({ states: ['failed'] }))).toMatchObject([{ id }])
  })

  test.each([
    ['by its path', (store) => store],
    ['through a symlink', linkTo],
  ])("the store's own folder, %s, is no copy", async (_, viewOf) => {
    const [store, notices] = [folder(), []]
    const onNotice = ({ message }) => notices.push(message)
    const pinner = await openPinner({ store: { url: store.path }, providers: { a: viewOf(store) }, onNotice })
    const { cid } = await pinner.pin(content)
    expect(confirmed(await expectShown(pinner, 'failed'))).toEqual([])
    expect(notices).toEqual([expect.stringContaining("a is the store's own")])
    await pinner.gc({ all: true })
    expect(await collect(pinner.get(cid))).toEqual(content)
  })
})

describe.skipIf(!minioBin)('buckets', () => {
  test("a bucket is one place by any URL, and the store's own is none", async () => {
    const minio = await startMinio()
    onTestFinished(() => minio.stop())
    const { url, bucket, ...keys } = await minio.makeBucket()
    const a = { type: 's3', url, bucket, prefix: 'a', ...keys }
    const alias = { ...a, url: url.replace('127.0.0.1', 'localhost') }
    const pinner = await openPinner({ providers: { a, alias, b: { ...a, prefix: 'b' } } })
    expect(confirmed(await pinner.pin(content))).toEqual(['alias', 'b'])
    expect(await listOf(pinner.listProvider('a'))).toHaveLength(1)

    const store = { url: `s3://${bucket}/store`, endpoint: url, ...keys }
    const shared = await openPinner({ store, providers: { a: { ...alias, prefix: 'store' } } })
    expect(confirmed(await shared.pin(content))).toEqual([])
  })
})

describe.skipIf(!kuboBin)('nodes and accounts', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())

  test('two URLs of one Kubo are one copy', async () => {
    const old = { type: 'kubo', url: kubo.url }
    const pinner = await openPinner({ providers: { old, new: { ...old, url: `${kubo.url}/api/v0` } } })
    expect(await pinner.pin(content, { copies: 2 })).toMatchObject({ state: 'failed' })
  })

  test('a token that is refused confirms nothing, and a new one that works costs no upload', async () => {
    const pinion = await startPinion(kubo)
    onTestFinished(() => pinion.stop())
    const home = temporaryFolder()
    const open = (more) => openPinner({ home, providers: { a: { ...pinion.config, ...more } } })
    await (await open()).pin(content, { name: 'note' })
    const refused = await open({ token: 'of another account' })
    expect(await refused.pin(content, { name: 'note' })).toMatchObject({ state: 'failed' })
    await expectShown(await open(), 'pinned')

    const respelled = await open({ url: pinion.config.url.replace('127.0.0.1', 'localhost') })
    await expectShown(respelled, 'failed')
    await respelled.pin(content, { name: 'note' })
    await expectShown(respelled, 'pinned')
    expect(pinion.uploads).toHaveLength(1)
    await respelled.close()
    const back = await open()
    expect((await back.unpin('note')).copies).toMatchObject([{ outcome: 'removed' }])
    await back.close()
    for (const name of readdirSync(home).filter((name) => name.startsWith('ledger.db'))) {
      expect(readFileSync(join(home, name)).includes(pinion.config.token)).toBe(false)
    }
  })
})

describe('after a name is re-pointed', () => {
  test('sync does not call the pin unchanged, and sends it only where it is missing', async () => {
    const [home, a, empty] = [temporaryFolder(), folder(), folder()]
    writeTree({ 'note.txt': content, 'pins.yaml': 'pins: { note: ./note.txt }' }, home)
    const sync = async (a) => (await openPinner({ home, providers: a && { a } })).sync(join(home, 'pins.yaml'))
    await sync(a)
    const stamp = stampOf(a)
    expect(await sync(undefined)).toMatchObject({ ok: false, unchanged: 0 })
    expect(await sync(a)).toMatchObject({ ok: true, unchanged: 1 })
    expect(await sync(linkTo(a))).toMatchObject({ ok: true, unchanged: 1 })
    expect(stampOf(a)).toBe(stamp)
    expect(await sync(empty)).toMatchObject({ ok: true, unchanged: 0 })
    expect(carsIn(empty)).toHaveLength(1)
  })

  test('the server and its dashboard count no copy', async () => {
    const home = temporaryFolder()
    await (await openPinner({ home, providers: { a: folder() } })).pin(content)
    const { url } = await startServer({ pinner: await openPinner({ home, providers: { a: folder() } }), work: false })
    const read = async (path) => (await fetch(url + path)).json()
    expect(await read('/pins')).toMatchObject({ count: 0 })
    expect(await read('/pins?status=failed')).toMatchObject({ count: 1 })
    expect((await read('/dashboard/health')).providers).toMatchObject([{ bytes: 0, copies: { failed: 1 } }])
  })

  test('the command fails, and lists no copy', async () => {
    const home = temporaryFolder()
    const config = (path) => ({
      'carpin.json': JSON.stringify({ providers: { a: folder(path) }, retry: { attempts: 1 } }),
    })
    mkdirSync(join(home, 'shelf'))
    writeTree({ 'note.txt': content, ...config('shelf') }, home)
    expect(await runCli(['pin', 'note.txt'], { home })).toMatchObject({ code: 0 })
    writeTree(config('not-there'), home)
    expect(await runCli(['pin', 'note.txt'], { home })).toMatchObject({ code: 1 })
    expect((await runCli(['ls'], { home })).stdout).toMatch(/failed +0\/1/)
  })
})
