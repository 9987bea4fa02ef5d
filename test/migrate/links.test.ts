// migrate --follow-links, audit --links and audit --report.
import { execFile } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagPb from '@ipld/dag-pb'
import { parse } from 'csv-parse/sync'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { LinkTracer } from '../../packages/core/src/features/links/tracer.ts'
import { startGateway } from '../doubles/gateways.js'
import { startDouble } from '../doubles/index.js'
import { cliPath, deadGateway, spawnCli } from '../support/cli.js'
import { blockOf } from '../support/dags.js'
import { seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { parsePage, section } from '../support/manual.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate, openPinner } from '../support/pinner.js'
import { runInProcess } from '../support/terminal.js'
import { dirOf, fileOf, wholeCarOf } from '../support/unixfs.js'
import { addFolder, exportOf } from './kubo.js'
import { accountOf, contentOnDisk } from './support.js'

const nowhere = String(blockOf('nobody has this').cid)
const json = (value) => blockOf(JSON.stringify(value))
const url = (block, path = '') => `ipfs://${block.cid}${path}`
const cidsOf = (...blocks) => blocks.map(({ cid }) => String(cid)).sort()
const heldBy = (provider) => [...provider.pins.keys()].sort()
const reasonsOf = ({ leftBehind }) => leftBehind.map(({ reason }) => reason)

function accountWith(roots) {
  const account = accountOf(roots.map((root) => ({ cid: String(root.cid), bytes: wholeCarOf(root) })))
  // It has no gateway, so whatever it lacks is a refusal.
  const { readCar } = account
  return Object.assign(account, {
    readCar: (cid) => (account.pins.has(cid) ? readCar(cid) : (async function* () {})()),
  })
}

/** `listed` are the source's pins, and `elsewhere` what only another provider gives. */
async function open(listed, elsewhere = [], options = {}) {
  const [old, far, target] = [accountWith(listed), accountWith(elsewhere), memoryProvider()]
  const pinner = await openPinner({ ...options, providers: { old, far, target, ...options.providers } })
  const migrate = (more) => pinner.migrate({ from: 'old', to: ['target'], followLinks: true, ...more })
  return { old, far, target, pinner, migrate }
}

describeOnEachLedger('following links', (newHome) => {
  test('goes through JSON, pages and their scripts, moves each root once, and keeps within the disk', async () => {
    const [library, texture, unnamed] = ['library', 'texture', 'unnamed'].map((seed) =>
      blockOf(seededBytes(30_000, seed)),
    )
    const art = dirOf({
      'index.html': blockOf(`<script src="/ipfs/${library.cid}"></script><script src="./js/a.js"></script>`),
      'about.html': blockOf(`<a href="${url(unnamed)}">`),
      js: dirOf({ 'a.js': blockOf(`load("${url(texture)}")`) }),
    })
    const thumbnail = blockOf('thumbnail')
    const tokens = dirOf({
      1: json({ artifactUri: url(art, '?fxhash=1'), thumbnailUri: url(thumbnail) }),
      2: blockOf(Buffer.from(`\ufeff{"artifactUri": "${art.cid.toV0()}/index.html"}`, 'utf16le')),
      'thumbnail.png': thumbnail,
    })
    const { migrate, target, pinner } = await open([tokens], [art, library, texture, unnamed], await newHome())
    const maxDisk = 50_000

    const planned = await migrate({ dryRun: true, maxDisk })
    expect(planned).toMatchObject({ ok: true, plan: { download: { pins: 4 } }, links: { ok: 5, dead: 0 } })
    expect([heldBy(target), contentOnDisk(pinner.home)]).toEqual([[], 0])

    target.before.put.push(...Array(4).fill(() => expect(contentOnDisk(pinner.home)).toBeLessThan(maxDisk)))
    expect(await migrate({ maxDisk })).toMatchObject({ ok: true, pins: { arrived: 4 }, links: planned.links })
    expect(heldBy(target)).toEqual(cidsOf(tokens, art, library, texture))
    expect(contentOnDisk(pinner.home)).toBe(0)

    expect(await migrate({ maxDisk })).toMatchObject({ ok: true, pins: { skipped: 4 }, links: planned.links })
    expect([target.count('put'), await pinner.count()]).toEqual([4, 4])
    expect((await pinner.audit({ links: true })).links).toEqual(planned.links)
  })
})

test('a root that is streamed has its links followed, and so has one that they lead to', async () => {
  const image = blockOf('image')
  const padded = (value) => dirOf({ 'a.bin': blockOf(seededBytes(40_000, value)), 'a.json': json({ value }) })
  const second = padded(url(image))
  const providers = { nas: { type: 'directory', path: temporaryFolder() } }
  const { migrate, pinner } = await open([padded(url(second, '/a.json'))], [second, image], { providers })
  expect(await migrate({ to: ['nas'], maxDisk: 20_000 })).toMatchObject({
    ok: true,
    pins: { arrived: 3 },
    links: { ok: 2 },
  })
  expect(contentOnDisk(pinner.home)).toBe(0)
})

test("a folder's children and dag-cbor have their links followed", async () => {
  const [image, video] = [blockOf('image'), blockOf('video')]
  const below = json({ video: url(video) })
  const token = {
    ...blockOf(dagCbor.encode({ image: url(image), 'metadata.json': below.cid }), 0x71),
    children: [below],
  }
  const { migrate, target } = await open([], [token, image, video])
  const folder = writeTree({ 'tokens/1': JSON.stringify([url(token, '/metadata.json')]) })
  expect(await migrate({ from: undefined, folder })).toMatchObject({ ok: true, pins: { arrived: 4 }, links: { ok: 3 } })
  expect(heldBy(target)).toEqual(expect.arrayContaining(cidsOf(token, image, video)))
})

test('a pin that is a page or a site, and a script with no name, have their links followed', async () => {
  const images = ['a', 'b', 'c', 'd', 'e'].map((seed) => blockOf(seededBytes(600, seed)))
  const [page, inner] = [images[0], images[1]].map((image) => blockOf(`<img src="${url(image)}">`))
  const script = blockOf(`load("${url(images[2])}")`)
  const site = dirOf({
    'index.html': blockOf(`<script src="/ipfs/${script.cid}"></script><script src="a.js"></script>`),
    'a.js': blockOf(`load("${url(images[3])}")`),
    'inner.html': inner,
  })
  const twiceEncoded = json(JSON.stringify({ image: url(images[4]) }))
  const listed = [page, site, inner, dirOf({ 1: twiceEncoded })]
  const { migrate, target, pinner } = await open(listed, [script, ...images])
  const { links } = await migrate({ concurrency: 1 })
  expect(links).toMatchObject({ ok: 6, dead: 0, unchecked: 0 })
  expect(heldBy(target)).toEqual(cidsOf(...listed, script, ...images))
  expect((await pinner.audit({ links: true })).links).toEqual(links)
})

test.each([
  ['a path alone', () => json({ image: 'https://a.mypinata.cloud/1.png' })],
  ['an IPNS name', () => json({ image: 'https://A.mypinata.cloud/ipns/example.org/images/1.png' })],
  ['a base in a script', () => blockOf('<script>img.src = "https://a.mypinata.cloud/ipfs/" + cid</script>')],
])("a URL of an account's gateway is unchecked if it has %s in place of a CID", async (_, make) => {
  const { migrate } = await open([make()])
  expect(await migrate()).toMatchObject({ ok: false, links: { unchecked: 1, hosts: [{ host: 'a.mypinata.cloud' }] } })
})

test('a root that lacks the path of a link is not reported as left behind', async () => {
  const images = dirOf({ '1.png': blockOf('image') })
  const { migrate } = await open([images, json([url(images, '/2.png')])])
  expect((await migrate()).leftBehind).toMatchObject([{ cid: '', reason: expect.stringContaining('no such path') }])
})

describe('what is past a limit is reported', () => {
  test('the depth', async () => {
    const chain = [blockOf('end')]
    for (let n = 0; n < 4; n++) chain.unshift(json({ next: url(chain[0]) }))
    const { migrate, target } = await open(chain.slice(0, 1), chain.slice(1))
    const result = await migrate()
    expect(result).toMatchObject({ ok: false, state: 'incomplete', links: { ok: 3, dead: 0, unchecked: 1 } })
    expect(result.leftBehind).toMatchObject([
      { cid: String(chain[4].cid), reason: expect.stringMatching(/--link-depth/) },
    ])
    expect(heldBy(target)).toEqual(cidsOf(...chain.slice(0, 4)))
    expect((await migrate({ linkDepth: 4 })).ok).toBe(true)
    await expect(migrate({ followLinks: false, linkDepth: 4 })).rejects.toThrow(/follows them/)
  })

  test.each([
    ['stored', undefined],
    ['streamed', 20_000],
  ])('the budget, whatever a %s root claims', async (_, maxDisk) => {
    const [small, large, hidden] = [1000, 30_000, 40_000].map((size) => blockOf(seededBytes(size)))
    const Links = [{ Name: 'a.png', Hash: hidden.cid, Tsize: 1 }]
    const liar = { ...blockOf(dagPb.encode({ Data: Uint8Array.of(8, 1), Links }), 0x70), children: [hidden] }
    const providers = { nas: { type: 'directory', path: temporaryFolder() } }
    const { migrate, pinner } = await open(
      [json([large, liar, small].map((root) => url(root)))],
      [small, large, liar],
      { providers },
    )
    const result = await migrate({ to: ['nas'], linkBudget: 25_000, maxDisk })
    expect(result).toMatchObject({ ok: false, links: { ok: 1, dead: 0, unchecked: 2 } })
    expect(reasonsOf(result)).toEqual(Array(2).fill(expect.stringMatching(/Raise --link-budget/)))
    expect(await pinner.count()).toBe(2)
    expect((await migrate({ to: ['nas'], linkBudget: 80_000, maxDisk })).ok).toBe(true)
  })

  test("a file's size, and a file that is malformed", async () => {
    const huge = (start) => fileOf([blockOf(start.padEnd(2 ** 20)), ...Array(32).fill(blockOf(' '.repeat(2 ** 20)))])
    const root = dirOf({
      all: huge('[{"a"'),
      film: huge('RIFF'),
      odd: fileOf([json([])], { sizes: [9] }),
      z: json([nowhere]),
    })
    const { migrate } = await open([root])
    expect(reasonsOf(await migrate())).toEqual([
      expect.stringMatching(/^pin-0\/all: not all of its links were read: it is larger than 33/),
      expect.stringMatching(/^pin-0\/odd: not all of its links were read: Cannot read/),
      expect.stringMatching(/^pin-0\/z has a dead link/),
    ])
  })

  test('the count', async () => {
    const pinner = await openPinner()
    const pin = await pinner.pin(
      writeTree({ a: JSON.stringify([1, 2].map((n) => `${nowhere}/${n}`)), b: `["${nowhere}"]` }),
    )
    const checks = []
    const options = { signal: new AbortController().signal, mostWaiting: 2, onLink: (check) => checks.push(check) }
    await new LinkTracer(contextOf(pinner), options).read(pin)
    expect(checks).toMatchObject([{ file: 'b', verdict: 'unchecked', reason: expect.stringMatching(/2 other links/) }])
  })
})

test('a plain migration says that it did not follow links, and fetches none', async () => {
  const image = blockOf('image')
  const tokens = dirOf({ deep: dirOf({ 1: json({ image: url(image) }) }) })
  const run = async (listed) => {
    const notices = []
    const { migrate, far } = await open(listed, [image], { onNotice: ({ message }) => notices.push(message) })
    const result = await migrate({ followLinks: false })
    expect([result.ok, result.links, far.reads]).toEqual([true, undefined, []])
    return { left: reasonsOf(result), notices }
  }
  const advice = expect.stringMatching(/^pin-0\/deep\/1 .*--follow-links/)
  expect(await run([tokens])).toEqual({ left: [advice], notices: [] })
  expect(await run([tokens, image])).toEqual({ left: [], notices: [advice] })
  expect(await run([json({ name: 'no link' })])).toEqual({ left: [], notices: [] })
})

test('audit --links checks CID and path, and --report keeps text as text', async () => {
  const disk = temporaryFolder()
  const home = writeTree({ 'carpin.json': JSON.stringify({ providers: { disk: { type: 'directory', path: disk } } }) })
  const run = (...args) => runInProcess(args, { home })
  const read = (name) => readFileSync(join(home, name), 'utf8')
  const pin = async (files, ...flags) => (await run('pin', writeTree(files), ...flags)).stdout.trim()
  const images = await pin({ 'a b.png': 'image' }, '--name', 'images')
  const links = [`https://gw.example/ipfs/${images}/a%20b.png?token=SECRET`, `${blockOf('image').cid}`]
  const name = '=cmd|"/c calc"!A1, \u001b[2J'
  await pin({ '@1.json': JSON.stringify(links) }, '--name', name)
  expect(await run('audit', '--links')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Links: 2 ok, 0 dead, 0 unchecked.'),
    stderr: expect.stringContaining('1 link names the host gw.example'),
  })
  expect(await run('audit', '--links', '--only-problems')).toEqual({ code: 0, stdout: '', stderr: '' })

  await pin({ 2: JSON.stringify([`ipfs://${images}/2.png`, nowhere, 'ipfs://CID/2.png']) }, '--name', 'bad')
  expect((await run('audit')).code).toBe(0)
  const { code, stdout } = await run('audit', '--links', '--full', '--report', 'proof.csv')
  expect([code, stdout]).toEqual([
    1,
    expect.stringContaining(`bad/2 has a dead link to ${images}/2.png: that CID has no such path`),
  ])
  const rows = parse(read('proof.csv'), { columns: true })
  const ofKind = (kind) => rows.filter((row) => row.kind === kind)
  expect(['pin', 'copy', 'store', 'link'].map((kind) => ofKind(kind).length)).toEqual([3, 3, 3, 5])
  expect(rows.every(({ time }) => Date.parse(time) > 0)).toBe(true)
  expect(ofKind('copy')[0]).toMatchObject({
    provider: 'disk',
    verdict: 'held',
    blocks: '2',
    sampled: '2',
    missing: '0',
  })
  expect(rows.find(({ host }) => host)).toMatchObject({ file: "'@1.json", link: `${images}/a b.png`, verdict: 'ok' })
  expect(rows.flatMap(Object.values).filter((cell) => /^[=@]|\p{Cc}|SECRET/u.test(cell))).toEqual([])

  const printed = JSON.parse((await run('audit', '--links', '--json', '--report', 'proof.json')).stdout)
  const report = JSON.parse(read('proof.json'))
  expect(report).toMatchObject({ results: printed.results, links: { ok: 2, dead: 3 }, roots: 3 })
  expect(report.linkResults.filter(({ verdict }) => verdict !== 'ok')).toEqual(printed.linkProblems)
  expect(report.results.flatMap(({ names }) => names)).toContain(name)
  // Read as a list, a report gives its pins, and not what their links name.
  for (const file of ['proof.csv', 'proof.json']) {
    expect(JSON.parse((await run('migrate', file, '--to', 'disk', '--dry-run', '--json')).stdout)).toMatchObject({
      ok: true,
      pins: { total: 3 },
    })
  }
  await run('audit', 'images', '--report', 'proof.json')
  expect(JSON.parse(read('proof.json'))).toMatchObject({ results: [{ cid: images }], roots: 1 })
  expect(await run('audit', '--report', 'no/folder.csv')).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('Cannot write the report'),
  })
})

describe.skipIf(!kuboBin)('leaving Pinata', () => {
  let [source, node] = []
  beforeAll(async () => {
    const configure = (config) => Object.assign(config.Import, { UnixFSHAMTDirectorySizeThreshold: '2KiB' })
    ;[source, node] = await Promise.all([startKubo({ configure }), startKubo()])
  })
  afterAll(() => Promise.all([source, node].map((kubo) => kubo?.stop())))

  async function setUp(pins, behaviour = 'honest', account = {}) {
    const pinata = await startDouble('pinata', source, account)
    const gateway = await startGateway(behaviour, { upstream: source.gateway })
    onTestFinished(() => Promise.all([pinata.stop(), gateway.stop()]))
    pinata.seed(pins)
    const nas = temporaryFolder()
    const providers = {
      pinata: pinata.config,
      kubo: { type: 'kubo', url: node.url },
      nas: { type: 'directory', path: nas },
    }
    const config = { providers, routers: [], retry: { attempts: 2, minDelay: 4, maxDelay: 20 } }
    const home = writeTree({ 'carpin.json': JSON.stringify(config) })
    const options = { home, env: { CARPIN_GATEWAYS: gateway.url } }
    return { pinata, gateway, nas, options, run: (...args) => runInProcess(args, options) }
  }
  const numbered = (from, to, nameOf, contentOf) =>
    Object.fromEntries(Array.from({ length: to - from }, (_, n) => [nameOf(from + n), contentOf(from + n)]))
  const addImages = (from, to) =>
    addFolder(
      source,
      numbered(
        from,
        to,
        (n) => `${n}.png`,
        (n) => seededBytes(100, n),
      ),
    )
  const addToken = (value) => addFolder(source, { 1: JSON.stringify(value) })
  const follow = ['migrate', '--from', 'pinata', '--to', 'kubo', '--follow-links']

  test('of 1,000 tokens, all that exists arrives, and the dead link is named with its file', async () => {
    const [first, second, stray] = [await addImages(0, 450), await addImages(450, 900), await addImages(900, 1000)]
    const host = await startGateway('absent')
    onTestFinished(() => host.stop())
    const imageOf = (n) =>
      n === 777
        ? `ipfs://${nowhere}`
        : n < 450
          ? `ipfs://${first}/${n}.png`
          : `${host.url}/ipfs/${n < 900 ? second : stray}/${n}.png`
    const metadata = await addFolder(
      source,
      numbered(0, 1000, String, (n) => JSON.stringify({ name: `#${n}`, image: imageOf(n) })),
    )
    const { run, options } = await setUp([
      { cid: metadata, name: 'metadata' },
      { cid: first, name: 'batch one' },
      { cid: second, name: 'final v2' },
    ])
    const dead = `metadata/777 has a dead link to ${nowhere}`
    const counts = 'Links: 999 ok, 1 dead, 0 unchecked.'

    for (const flags of [['--dry-run'], ['--max-disk', '300kB']]) {
      const { code, stdout, stderr } = await run(...follow, ...flags, '--report', 'moved.csv')
      expect([code, stdout]).toEqual([1, expect.stringContaining(counts)])
      expect(stdout).toMatch(/4 pins in pinata or linked from it\nTo download: 4 pins|4 of 4 pins arrived/)
      expect(stderr).toContain(`549 links name the host ${new URL(host.url).host}`)
      expect(stderr.trim().split('\n').at(-2)).toContain(dead)
    }
    for (const cid of [metadata, first, second, stray]) {
      expect((await exportOf(node, cid)).equals(await exportOf(source, cid))).toBe(true)
    }
    expect(parse(readFileSync(join(options.home, 'moved.csv')), { columns: true }).slice(3)).toMatchObject([
      { cid: stray, name: expect.stringMatching(/^linked from metadata\/9\d\d$/), state: 'arrived' },
      { cid: nowhere, state: 'left', error: expect.stringContaining(dead) },
    ])
    const audit = await run('audit', '--links', '--sample', '1')
    expect([audit.code, audit.stdout]).toEqual([1, expect.stringMatching(`${dead}[^]*${counts}`)])
    expect(host.requests).toEqual([])
  })

  test.each([
    ['a dead link', []],
    ['an unchecked link', ['/v3/files/private']],
  ])('a private file is %s and is not asked for, even though a gateway has it (barred: %j)', async (link, barred) => {
    const secret = await addFolder(source, { passport: 'secret' })
    const token = await addToken({ file: `ipfs://${secret}/passport` })
    const { run, gateway, pinata } = await setUp(
      [
        { cid: token, name: 'token' },
        { cid: secret, isPrivate: true },
      ],
      'honest',
      { barred },
    )
    const { code, stderr } = await run(...follow)
    expect([code, stderr]).toEqual([1, expect.stringMatching(`token/1 has ${link}.*private`)])
    expect(JSON.stringify([gateway.requests, pinata.requests.map(({ path }) => path)])).not.toContain(secret)
    expect((await run('ls')).stdout).not.toContain(secret)
  })

  test('a link to a pin that the gateway refuses is not called dead', async () => {
    const page = await addFolder(source, { 'index.html': '<!doctype html><p>refused</p>' })
    const pins = [{ cid: await addToken([`ipfs://${page}`]) }, { cid: page }]
    const { run } = await setUp(pins, 'absent', { refusesHtml: true })
    expect(await run(...follow)).toMatchObject({ code: 1, stdout: expect.stringContaining('0 dead, 1 unchecked') })
  })

  test('a run that is killed amid its links resumes', async () => {
    const far = await addFolder(source, { 'a.png': seededBytes(50_000, 'far') })
    const near = await addToken({ image: `ipfs://${far}/a.png` })
    const asked = gate()
    const hangs = async (call) => (call.cid === far ? asked.open() : call.send(await call.honest()))
    const { options, gateway, run } = await setUp([{ cid: await addToken([near]), name: 'token' }], hangs)
    const { child, done } = spawnCli([...follow, '--max-disk', '100kB'], options)
    await Promise.race([asked, done])
    child.kill('SIGKILL')
    expect((await done).signal).toBe('SIGKILL')
    gateway.behaviour = 'honest'
    const { code, stdout } = await run(...follow, '--max-disk', '100kB', '--json')
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { pins: { arrived: 3, skipped: 2 }, links: { ok: 2 } }])
  })

  test.skipIf(process.platform === 'win32')(
    "the manual's last check passes only when nothing depends on the account",
    async () => {
      const [{ code: script }] = parsePage(section('docs/migrating.md', '## Before you close the account')).blocks
      const images = await addImages(2000, 2002)
      const { pinata, nas, options } = await setUp([
        { cid: await addToken([`ipfs://${images}/2000.png`]), name: 'token' },
      ])
      const env = { PATH: process.env.PATH, CARPIN_HOME: options.home, CARPIN_INDEXERS: deadGateway, ...options.env }
      const check = () =>
        new Promise((resolve) => {
          const shell = ['-c', `carpin() { "${process.execPath}" "${cliPath}" "$@"; }\n${script}`]
          execFile('sh', shell, { cwd: options.home, env }, (error, stdout) =>
            resolve(`${error ? 'stopped' : 'passed'}: ${stdout.trim().split('\n').at(-1)}`),
          )
        })
      async function checkWith(pin) {
        const [record] = pinata.seed([pin])
        return check().finally(() => pinata.pins.splice(pinata.pins.indexOf(record), 1))
      }
      expect(await checkWith({ cid: nowhere, name: 'passport', isPrivate: true })).toMatch(/^stopped: .*passport/)
      expect(await check()).toBe('passed: Nothing depends on the account')
      // The target still lists it, so only the audit can tell.
      const car = join(
        nas,
        readdirSync(nas).find((name) => name.endsWith('.car')),
      )
      const whole = readFileSync(car)
      writeFileSync(car, Buffer.concat([whole.subarray(0, -1), Buffer.of(~whole.at(-1))]))
      expect(await check()).toMatch(/^stopped: Links: 1 ok, 0 dead/)
      writeFileSync(car, whole)
      expect(await checkWith({ cid: await addToken([`https://your-name.mypinata.cloud/ipfs/${images}`]) })).toMatch(
        /^stopped: link,.*mypinata/,
      )
      expect(await checkWith({ cid: await addToken([`ipfs://${images}/gone.png`]) })).toMatch(
        /^stopped: Links: 1 ok, 1 dead/,
      )
    },
  )
})
