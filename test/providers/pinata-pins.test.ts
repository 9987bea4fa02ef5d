// Whole pins at Pinata, as a user meets them: large ones, HTML, and the free plan.
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagPb from '@ipld/dag-pb'
import { UnixFS } from 'ipfs-unixfs'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { nextPollAt, policyFrom } from '../../packages/core/src/providers/policy.ts'
import { carOf, makeBlock } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { deadGateway, runCli, spawnCli } from '../support/cli.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { eventually, failureOf, providerFor } from './harness.ts'

describe.skipIf(!kuboBin)('pins at Pinata', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())

  async function start(options, config = {}) {
    const double = await startDouble('pinata', kubo, options)
    onTestFinished(() => double.stop())
    const settings = { providers: { pinata: { ...double.config, ...config } }, gateways: [] }
    const home = writeTree({ 'settings.json': JSON.stringify(settings) })
    const where = { home, env: { CARPIN_CONFIG: join(home, 'settings.json') } }
    return {
      double,
      where,
      open: (more) => openPinner({ ...settings, home, ...more }),
      uploads: () => double.requests.filter(({ isUpload }) => isUpload),
    }
  }
  const fileOf = (size, seed) => join(writeTree({ file: seededBytes(size, seed) }), 'file')

  test('the command pins 60 MB in one upload, where upload-cid is not the root and the root is listed late', async () => {
    const { double, where } = await start({ uploadCid: 'file', listsPending: false, validationMs: 2000 })
    const { code, stdout, stderr } = await runCli(['pin', fileOf(60e6, 'sixty')], where)
    expect(code, stderr).toBe(0)
    expect(await double.roots()).toEqual([stdout.trim()])
    expect(double.requests.filter(({ method }) => method === 'POST')).toHaveLength(1)
    expect(double.requests.reduce((sum, { size }) => sum + size, 0)).toBe(double.uploads[0].size)
  })

  test('the command, killed while its upload is processed, sends nothing again', async () => {
    const { double, where, uploads } = await start({ registersLater: true }, { partSize: '100kB' })
    const [args, release] = [['pin', fileOf(150_000, 'killed')], double.holdRegistration()]
    const looks = () => double.requests.filter(({ method }) => method === 'HEAD').length
    const first = spawnCli(args, where)
    await expect.poll(looks, { timeout: 40_000 }).toBeGreaterThan(0)
    first.child.kill('SIGKILL')
    await first.done
    const before = looks()
    const second = runCli(args, where)
    await eventually(looks).toBeGreaterThan(before)
    release()
    expect((await second).code).toBe(0)
    expect([uploads().length, double.uploads.length]).toEqual([2, 1])
  })

  test.each([true, false])('each poll is one request (pending CARs are listed: %s)', async (listsPending) => {
    const { double, open } = await start({ listsPending })
    const release = double.holdValidation()
    let polls = 0
    const onProgress = ({ phase }) => phase === 'confirm' && ++polls === 5 && release()
    const pinner = await open({ retry: { minDelay: 400, maxDelay: 400 } })
    expect((await pinner.pin(seededBytes(100, `polls ${listsPending}`), { onProgress })).state).toBe('pinned')
    expect(double.requests.length - polls).toBe(6)
  })

  test('at 60 requests a minute, a root that is listed after 14 s is polled for six times', () => {
    vi.useFakeTimers({ now: 0 })
    onTestFinished(() => vi.useRealTimers())
    let polls = 0
    for (; Date.now() < 14_000; polls++) {
      vi.setSystemTime(nextPollAt(0, policyFrom({}), { rate: { requests: 60, perMs: 60_000 } }))
    }
    expect(polls).toBe(6)
  })

  test('two keys of one account lead to one place, and a key that does not say leads to no known one', async () => {
    const jwt = (claims) => `header.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.signature`
    const keyOf = (id, scopedKeyKey) => jwt({ userInformation: { id }, scopedKeyKey })
    const tokens = [keyOf('a', 'old'), keyOf('a', 'new'), keyOf('b', 'old'), jwt(null), 'not-a-jwt']
    const placeOf = async (token) =>
      (await providerFor({ config: { type: 'pinata', url: deadGateway, token } })).place()
    expect(await Promise.all(tokens.map(placeOf))).toEqual(['pinata:a', 'pinata:a', 'pinata:b', undefined, undefined])
  })

  test('a gateway that refuses HTML is no loss, says why, and is passed over', async () => {
    const { double, open } = await start({ refusesHtml: true })
    const page = '<!DOCTYPE html><html><body>refused</body></html>'
    const pinner = await open()
    const { cid } = await pinner.pin(writeTree({ 'index.html': page }))
    const results = []
    await pinner.audit({ onResult: (result) => results.push(result) })
    expect(results[0].copies[1]).toMatchObject({ verdict: 'claimed', reason: expect.stringContaining('custom domain') })
    expect(await pinner.status(cid, { refresh: true })).toMatchObject([{ providers: [{ state: 'pinned' }] }])

    const read = async (gateways) => collect((await openPinner({ gateways })).get(`${cid}/index.html`))
    expect((await failureOf(read([double.url]))).message).toContain('custom domain')
    expect(String(await read([double.url, kubo.gateway]))).toBe(page)
  })

  describe('on the free plan', () => {
    const free = { paid: false }
    const site = (seed) => ({ 'index.html': seed, 'a/é 写真 100%.txt': 'same', 'a/b/same.txt': 'same', empty: '' })
    const large = Buffer.concat([seededBytes(300_000), Buffer.alloc(800_000)])

    test.each([true, false])('a folder is pinned, found and unpinned (legacy pins in v3: %s)', async (legacyInV3) => {
      const { double, open } = await start({ ...free, legacyInV3 })
      const pinner = await open()
      const { cid, state, copies } = await pinner.pin(writeTree(site('small')), { name: 'a "site"/1' })
      expect(state, copies[0].error).toBe('pinned')
      expect(double.pins).toMatchObject([{ cid, name: 'a "site"/1' }])
      expect(await pinner.status(cid, { refresh: true })).toMatchObject([{ providers: [{ state: 'pinned' }] }])
      await pinner.unpin(cid, { force: true })
      expect(double.pins).toEqual([])
    })

    test.each([
      ['kubo-v1', { refusesAt: 'start' }],
      ['unixfs-v0-2015', { refusesAt: 'end' }],
      ['kubo-v1', { refusesAt: 'end', registersLater: true }],
    ])('files of many blocks go under %s, with %j', async (profile, options) => {
      const { double, open } = await start({ ...free, ...options }, { partSize: '400kB' })
      const pinner = await open()
      const cids = []
      for (const input of [seededBytes(500_000), seededBytes(300_000), writeTree({ large, again: large })]) {
        const { cid, state, copies } = await pinner.pin(input, { profile })
        expect(state, copies[0].error).toBe('pinned')
        cids.push(cid)
      }
      expect(await double.roots()).toEqual(cids)
    })

    test('a sharded folder goes, where it is sharded by the rule of the recipe', async () => {
      const { double, open } = await start(free)
      const names = Array.from({ length: 1000 }, (_, index) => [String(index).padStart(240, 'n'), 'same'])
      const [pinner, folder] = [await open(), writeTree(Object.fromEntries(names))]
      const flat = await pinner.pin(folder, { shard: 'never' })
      expect([flat.copies[0].errorCode, double.uploads]).toEqual(['unsupported', []])
      const { cid } = await pinner.pin(folder, { profile: 'kubo-v1' })
      expect(await double.roots()).toEqual([cid])
    })

    test('the refusal is remembered by the home, so that a later pin takes three requests', async () => {
      const { double, open } = await start(free)
      await (await open()).pin(seededBytes(10, 'first'))
      const before = double.requests.length
      expect((await (await open()).pin(seededBytes(10, 'second'))).state).toBe('pinned')
      expect(double.requests.length - before).toBe(3)
    })

    test('what needs a CAR goes a minute after the plan is raised', async () => {
      const { double, open, uploads } = await start(free)
      const pinner = await open()
      for (const _ of [1, 2]) expect((await pinner.pin(large)).state).toBe('failed')
      expect(uploads()).toHaveLength(1)
      double.upgrade()
      const now = Date.now
      onTestFinished(() => vi.restoreAllMocks())
      vi.spyOn(Date, 'now').mockImplementation(() => now() + 61_000)
      expect((await pinner.pin(large)).state).toBe('pinned')
    })

    test.each([
      ['a large file', () => {}],
      [
        'a large file, empty folders and a symlink',
        (folder) => {
          writeTree({ 'my logs/old/.gitkeep': '', 'kept/my logs/today': 'kept' }, folder)
          mkdirSync(join(folder, 'a/nothing'))
          symlinkSync('index.html', join(folder, 'a/link'))
        },
      ],
    ])('the command gives one hint for %s, which works as printed', async (seed, addTo) => {
      const { double, where } = await start(free)
      const folder = writeTree({ ...site(seed), large })
      addTo(folder)
      const first = await runCli(['pin', folder], where)
      expect([first.code, double.uploads]).toEqual([1, []])
      expect(first.stderr).not.toContain('same command')
      const flags = /"(--profile [^"]*)"/.exec(first.stderr)[1].match(/'[^']*'|\S+/g)
      const second = await runCli(['pin', folder, ...flags.map((flag) => flag.replaceAll("'", ''))], where)
      expect(second.code, second.stderr).toBe(0)
      expect(await double.roots()).toEqual([second.stdout.trim()])
      if (seed.includes('symlink'))
        expect(await kubo.run('cat', `${second.stdout.trim()}/kept/my logs/today`)).toBe('kept')
    })

    test('nothing is uploaded, and no profile is named, where none would match', async () => {
      const { double, open } = await start(free)
      const pinner = await open()
      const pins = [
        await pinner.pin(temporaryFolder()),
        ...(await pinner.pinCar(carOf([makeBlock(dagCbor.encode({ a: 1 }), dagCbor.code)]).read())),
      ]
      for (const { copies } of pins) expect(copies[0].error).not.toContain('--profile')
      expect(pins.map(({ copies }) => copies[0].error)).toEqual([
        expect.stringContaining('empty folder'),
        expect.stringContaining('not UnixFS'),
      ])
      const [withMode] = (await pinner.pin(writeTree({ a: 'a' }), { preserveMode: true })).copies
      expect(withMode.error).toContain('--preserve-mode')
      const [withQuote] = (await pinner.pin(writeTree({ 'a"b': 'a', c: 'c' }))).copies
      expect(withQuote.error).toContain('has a name that')
      expect(double.uploads).toEqual([])
    })

    test('where flags cannot leave them out, the hint names each path that is in the way, and what to do', async () => {
      const folder = writeTree({ 'a"b': 'a', c: 'c' })
      for (const name of ['[old]', 'new']) mkdirSync(join(folder, name))
      const [{ error }] = (await (await (await start(free)).open()).pin(folder)).copies
      expect(error).toContain('First rename "a\\"b" and move out "[old]", "new", then pin')
      expect(error).toContain('stays until you unpin it')
    })

    test('what expands past one upload names no flag of get, and goes once the plan is raised', async () => {
      const blocks = [makeBlock(seededBytes(200_000, 'repeated'))]
      for (const size of [200_000n, 80_000_000n]) {
        const Data = new UnixFS({ type: 'file', blockSizes: Array(400).fill(size) }).marshal()
        const Links = Array(400).fill({ Hash: blocks[0].cid })
        blocks.unshift(makeBlock(dagPb.encode({ Data, Links }), dagPb.code))
      }
      const { double, open } = await start(free)
      const pinner = await open()
      const pin = async () => (await pinner.pinCar(carOf(blocks).read()))[0]
      const [{ error, errorCode }] = (await pin()).copies
      expect(error).toMatch(/more than 25\.0 GB.*a paid plan or another provider$/)
      expect([errorCode, error]).toEqual(['unsupported', expect.not.stringContaining('--max-size')])
      double.upgrade()
      const now = Date.now
      onTestFinished(() => vi.restoreAllMocks())
      vi.spyOn(Date, 'now').mockImplementation(() => now() + 61_000)
      expect((await pin()).state).toBe('pinned')
    })

    const differing = { ...free, chunker: 'size-1000' }
    const inputs = {
      'a file': () => fileOf(5000, 'differs'),
      'a resumable file': () => fileOf(150_000, 'differs'),
      'a folder': () => writeTree({ a: seededBytes(5000) }),
    }

    test.each(Object.keys(inputs))('%s that gets another CID is removed, unless the account had it', async (kind) => {
      const { double, open } = await start(differing, { partSize: '100kB' })
      const [pinner, input] = [await open(), inputs[kind]()]
      const mismatch = [{ state: 'failed', errorCode: 'root_mismatch' }]
      // What a first attempt left, when its answer was lost, goes too.
      double.inject('drop-answer', {
        on: ({ isUpload }) => isUpload && double.requests.some(({ status }) => status === 403),
      })
      expect((await pinner.pin(input)).copies).toMatchObject(mismatch)
      expect(double.pins).toEqual([])

      const had = double.seed([{ cid: double.uploads[0].cid, isLegacy: kind === 'a folder' }])
      expect((await pinner.pin(input)).copies).toMatchObject(mismatch)
      expect(double.pins).toEqual(had)
    })

    test.each(Object.keys(inputs))('%s that the account had stays, though the upload tags it as ours', async (kind) => {
      const { double, open } = await start({ ...differing, retagsDuplicates: true }, { partSize: '100kB' })
      const input = inputs[kind]()
      const cid = await kubo.run('add', '-rQ', '--cid-version=1', '--chunker=size-1000', input)
      double.seed([{ cid, created: new Date(0) }])
      expect((await (await open()).pin(input)).copies).toMatchObject([{ errorCode: 'root_mismatch' }])
      expect(await double.roots()).toEqual([cid])
    })
  })
})
