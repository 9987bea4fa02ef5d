// Announcing what a `static` provider holds.
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startIpnsRouter } from '../publish/router.js'
import { runCli, spawnCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { openPinner } from '../support/pinner.js'
import { patience } from '../support/server.js'
import { blocksOf, filesOf, newKey, openIndexer, serveFolder } from './support.js'

async function setUp(indexerOptions) {
  const path = temporaryFolder()
  const [indexer, publicUrl] = [await openIndexer(indexerOptions), await serveFolder(path)]
  const warnings = []
  const onNotice = ({ level, message }) => level !== 'info' && warnings.push(message)
  const open = (www = {}, options = {}) =>
    openPinner({
      providers: { www: { type: 'static', path, publicUrl, ...www } },
      indexers: [indexer.url],
      onNotice,
      ...options,
    })
  return { path, publicUrl, indexer, warnings, open, headFile: join(path, 'ipni/v1/ad/head') }
}

test('a pin announces every block, and an unpin withdraws all but those of another version', async () => {
  const { indexer, open, publicUrl } = await setUp()
  const pinner = await open()
  const [one, two] = [
    await pinner.pin(filesOf('same', 'old'), { cidVersion: 0, rawLeaves: false }),
    await pinner.pin(filesOf('same', 'new'), { cidVersion: 0, rawLeaves: false }),
  ]
  const [first, second] = [await blocksOf(pinner, one.cid), await blocksOf(pinner, two.cid)]
  expect(await indexer.named(...first, ...second)).toHaveLength(6)
  expect(indexer.providersOf(one.cid)[0].Addrs).toEqual([`/ip4/127.0.0.1/tcp/${new URL(publicUrl).port}/http`])

  await pinner.unpin(one.cid)
  expect(await indexer.named(...first)).toEqual(first.filter((cid) => second.includes(cid)))
  expect(await indexer.named(...second)).toEqual(second)
  await pinner.pin(filesOf('same', 'old'), { cidVersion: 0, rawLeaves: false })
  expect(await indexer.named(...first)).toEqual(first)

  const asked = indexer.requests.length
  await pinner.pin(filesOf('elsewhere'), { to: [] })
  await pinner.audit()
  expect(indexer.requests).toHaveLength(asked)
})

test('a key that is made is told of once, carries on in a fresh home, and is kept out of all else', async () => {
  const { indexer, open, warnings, path } = await setUp()
  const first = await open()
  const one = await first.pin(filesOf('one'))
  await first.pin(filesOf('two'))
  expect(warnings).toEqual([expect.stringMatching(/^Made the key .* as providers\.www\.key/)])
  const key = readFileSync(/cat (\S+\.pem)/.exec(warnings[0])[1], 'utf8')

  const fresh = await open({ key: key.replaceAll('\n', ' ') })
  const three = await fresh.pin(filesOf('three'))
  expect(await indexer.named(one.cid, three.cid)).toHaveLength(2)
  expect(new Set(indexer.advertisements.map((ad) => ad.Provider)).size).toBe(1)
  expect(indexer.advertisements).toHaveLength(3)

  await Promise.all([first.close(), fresh.close()])
  const files = [path, first.home, fresh.home].flatMap((folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true }),
  )
  const holdsKey = (file) => file.isFile() && readFileSync(join(file.path, file.name)).includes(key.split('\n')[1])
  expect(files.filter(holdsKey).map(({ path }) => path)).toEqual([join(first.home, 'keys')])
})

test.for([
  ['another key', newKey(), /is signed by the key of 12D3\w+, and providers\.www\.key is that of 12D3/],
  ['no key', undefined, /which this home does not have.*keys.announce-12D3\w+\.pem/],
  ['text that is no key', 'a-secret-by-mistake', /providers\.www\.key is not an Ed25519 private key/],
])('a home with %s leaves the chain alone, and one with the key catches up', async ([, key, problem]) => {
  const { indexer, open, warnings, headFile } = await setUp()
  const owner = await open({ key: newKey() })
  await owner.pin(filesOf('one'))
  const head = readFileSync(headFile)

  const other = await open({ key })
  const { cid, state } = await other.pin(filesOf('two'))
  expect([state, readFileSync(headFile), warnings]).toEqual(['pinned', head, [expect.stringMatching(problem)]])
  expect(warnings[0]).not.toContain('by-mistake')
  const [{ announcements }] = await other.status(cid, { refresh: true })
  expect(announcements).toMatchObject([{ provider: 'www', advertisement: undefined, error: expect.any(String) }])

  await owner.pin(filesOf('three'))
  expect(await indexer.named(cid)).toEqual([cid])
})

test('no key is made under CI unless that is asked for', async () => {
  vi.stubEnv('CI', 'true')
  onTestFinished(() => vi.unstubAllEnvs())
  const { indexer, open, warnings, headFile } = await setUp()
  const pinner = await open({}, { makeKeys: undefined })
  const { cid } = await pinner.pin(filesOf('one'))
  expect(warnings).toEqual([expect.stringMatching(/under CI.*providers\.www\.key.*CARPIN_MAKE_KEYS/)])
  expect([existsSync(headFile), existsSync(join(pinner.home, 'keys'))]).toEqual([false, false])
  await (await open({}, { home: pinner.home, makeKeys: true })).pin(filesOf('one'))
  expect(await indexer.named(cid)).toEqual([cid])
})

test('two hosts cannot share a key', async () => {
  const { open, warnings, path, publicUrl } = await setUp()
  const [key, second] = [newKey(), temporaryFolder()]
  const providers = {
    www: { type: 'static', path, publicUrl, key },
    mirror: { type: 'static', path: second, publicUrl: await serveFolder(second), key },
  }
  await (await open({}, { providers })).pin(filesOf('one'))
  expect(warnings).toEqual([
    expect.stringContaining(`providers.mirror.key already signs the announcements of ${publicUrl}`),
  ])
  expect(existsSync(join(second, 'ipni'))).toBe(false)
})

test('a URL that no client can use is not announced, and its password is not kept', async () => {
  const { open, warnings, publicUrl, headFile } = await setUp()
  const pinner = await open({ publicUrl: publicUrl.replace('//', '//me:a-password@') })
  const { cid } = await pinner.pin(filesOf('one'))
  expect([existsSync(headFile), warnings]).toEqual([false, [expect.stringContaining('publicUrl is not an origin')]])
  const [{ announcements }] = await pinner.status(cid, { refresh: true })
  expect(announcements).toMatchObject([{ url: publicUrl.replace('//', '//***@') }])
})

test('a new publicUrl moves all that was announced', async () => {
  const { indexer, open, path } = await setUp()
  const pinner = await open()
  const { cid } = await pinner.pin(filesOf('one'))
  const publicUrl = await serveFolder(path)
  const moved = await open({ publicUrl }, { home: pinner.home })
  const [{ announcements }] = await moved.status(cid, { refresh: true })
  expect(announcements).toMatchObject([{ url: publicUrl, advertisement: undefined, indexers: [] }])
  await moved.pin(filesOf('one'))
  await indexer.settled()
  expect(indexer.providersOf(cid)).toMatchObject([{ Addrs: [`/ip4/127.0.0.1/tcp/${new URL(publicUrl).port}/http`] }])
  expect(indexer.advertisements.map((ad) => ad.Metadata.length)).toEqual([3, 0])
})

test('pinning again tells an indexer that could not read the chain', async () => {
  const { indexer, open, path } = await setUp()
  const served = join(temporaryFolder(), 'served')
  const pinner = await open({ publicUrl: await serveFolder(served) })
  const { cid } = await pinner.pin(filesOf('one'))
  await expect(indexer.settled()).rejects.toThrow('answered 404')
  symlinkSync(path, served)
  await pinner.pin(filesOf('one'))
  expect(await indexer.named(cid)).toEqual([cid])
})

test('a failed announcement fails the commands that dealt with the provider, and no other', async () => {
  const { indexer, path, publicUrl } = await setUp()
  const providers = {
    www: { type: 'static', path, publicUrl, key: newKey() },
    shelf: { type: 'directory', path: temporaryFolder() },
  }
  const home = writeTree({ 'a.txt': 'a', 'b.txt': 'b', 'carpin.yaml': JSON.stringify({ providers }) })
  const run = (...args) => runCli(args, { home, env: { CARPIN_INDEXERS: indexer.url } })
  const ending = (code, level) => ({ code, stderr: expect.stringContaining(`${level}: Cannot announce what www`) })
  indexer.inject('error', { status: 403, times: 4 })
  const failed = await run('pin', 'a.txt', '--to', 'www')
  expect(failed).toMatchObject({ ...ending(1, 'error'), stdout: expect.stringMatching(/^bafk/) })
  expect(await run('pin', 'a.txt', '--to', 'www')).toMatchObject(ending(1, 'error'))
  expect(await run('pin', 'b.txt', '--to', 'shelf')).toMatchObject(ending(0, 'warning'))
  expect(await run('unpin', 'a.txt')).toMatchObject(ending(1, 'error'))
  expect((await run('pin', 'a.txt', '--to', 'www')).code).toBe(0)
})

test('a version that could not be announced takes neither the name nor the place of the last', async () => {
  const { indexer, open, warnings } = await setUp()
  const [key, router] = [newKey(), await startIpnsRouter()]
  onTestFinished(() => router.stop())
  const settings = { publishers: { live: { type: 'ipns', key: newKey() } }, routers: [router.url] }
  const deploy = async (word, www, options) =>
    (await open(www, settings)).pin(filesOf(word), { name: 'site', keep: 1, ...options })
  const first = await deploy('one', { key })
  const error = expect.stringContaining('www could not announce the new version')
  expect((await deploy('two', {})).pruning).toMatchObject({ dropped: [], error })
  expect(warnings).toEqual([expect.stringContaining('which this home does not have')])
  expect(await deploy('two', {}, { publish: ['live'] })).toMatchObject({
    publications: [{ state: 'failed', error }],
    pruning: { dropped: [] },
  })
  const second = await deploy('two', { key }, { publish: ['live'] })
  expect(second).toMatchObject({ publications: [{ state: 'published' }], pruning: { dropped: [{ cid: first.cid }] } })
  expect(await indexer.named(first.cid, second.cid)).toEqual([second.cid])
})

test('homes that pin at once lose no advertisement', async () => {
  const { indexer, open, warnings } = await setUp()
  const key = newKey()
  const homes = [await open({ key }), await open({ key }), await open({ key })]
  const pinTwo = async (pinner, n) => [await pinner.pin(filesOf(`a${n}`)), await pinner.pin(filesOf(`b${n}`))]
  const cids = (await Promise.all(homes.map(pinTwo))).flat().map(({ cid }) => cid)
  expect([await indexer.named(...cids), warnings]).toEqual([cids, []])
})

test('status says how far the indexer is, and never asks it for the content', async () => {
  const { indexer, open, warnings, publicUrl } = await setUp()
  const old = await openIndexer({ hasStatus: false })
  const pinner = await open({ key: newKey() }, { indexers: [indexer.url, old.url] })
  const announcementOf = async (cid) => (await pinner.status(cid, { refresh: true }))[0].announcements[0]
  indexer.inject('error', { status: 403, message: 'not allowed' })
  const { cid } = await pinner.pin(filesOf('one'))
  expect(warnings).toEqual([expect.stringMatching(/^Cannot announce what www holds.*not allowed.*allow the peer 12D3/)])
  expect(await old.named(cid)).toEqual([cid])
  expect(await announcementOf(cid)).toMatchObject({
    error: expect.stringContaining('not allowed'),
    indexers: [{ state: 'pending' }, { state: 'unknown' }],
  })

  await pinner.pin(filesOf('elsewhere'), { to: [] })
  await indexer.settled()
  expect(await announcementOf(cid)).toEqual({
    url: publicUrl,
    provider: 'www',
    advertisement: indexer.advertisements[0].cid,
    indexers: [
      { indexer: indexer.url, state: 'indexed' },
      { indexer: old.url, state: 'unknown' },
    ],
  })
  expect(indexer.requests.filter(({ url }) => url.includes(cid))).toEqual([])
})

test('a private URL goes to no default indexer, and a cold copy has no chain', async () => {
  const { open, warnings, headFile } = await setUp()
  await (await open({ publicUrl: undefined })).pin(filesOf('one'))
  expect(existsSync(headFile)).toBe(false)
  const pinner = await open({ key: newKey() }, { indexers: undefined })
  const { cid } = await pinner.pin(filesOf('one'))
  const [{ announcements }] = await pinner.status(cid, { refresh: true })
  expect([announcements, warnings]).toMatchObject([[{ advertisement: expect.any(String), indexers: [] }], []])
})

test('background work announces, and tries a failed announcement again', async () => {
  const { indexer, open } = await setUp()
  const pinner = await open()
  indexer.inject('error', { times: 4 })
  const { cid } = await pinner.pin(filesOf('one'), { wait: false })
  const working = pinner.work()
  await vi.waitFor(async () => expect(await indexer.named(cid)).toEqual([cid]), patience)
  await pinner.close()
  await working.catch(() => {})
})

test('migrate and sync announce before they end', async () => {
  const { indexer, open, path, publicUrl } = await setUp()
  const providers = { www: { type: 'static', path, publicUrl }, old: { type: 'directory', path: temporaryFolder() } }
  const pinner = await open({}, { providers })
  const moved = await pinner.pin(filesOf('moved'), { to: ['old'] })
  await pinner.migrate({ from: 'old', to: ['www'] })
  expect(await indexer.named(moved.cid)).toEqual([moved.cid])

  const listed = await pinner.pin(filesOf('listed'), { to: [] })
  const folder = writeTree({ 'cids.txt': listed.cid })
  await pinner.sync(join(folder, 'cids.txt'), { to: ['www'] })
  expect(await indexer.named(listed.cid)).toEqual([listed.cid])
})

test('the command mends an announcement that a kill cut short, and status shows it', async () => {
  const { indexer, path, publicUrl } = await setUp()
  const home = writeTree({ 'a.txt': 'a' })
  writeFileSync(join(home, 'carpin.yaml'), JSON.stringify({ providers: { www: { type: 'static', path, publicUrl } } }))
  const options = { home, env: { CARPIN_INDEXERS: indexer.url } }
  const stalled = indexer.inject('stall')
  const { child, done } = spawnCli(['pin', 'a.txt'], options)
  await stalled.reached
  child.kill('SIGKILL')
  expect((await done).stderr).toContain('Made the key')

  const cid = (await runCli(['pin', 'a.txt'], options)).stdout.trim()
  expect(await indexer.named(cid)).toEqual([cid])
  expect((await runCli(['status', cid], options)).stdout).toMatch(
    new RegExp(`from ${publicUrl} +${indexer.url} has it`),
  )
})
