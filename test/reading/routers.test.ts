import { once } from 'node:events'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { parseCid } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { isPrivateHost } from '../../packages/core/src/net/addresses.ts'
import { bitswapPeer, httpPeer, startRouter } from '../doubles/router.js'
import { addTo } from '../sets/support.js'
import { deadGateway, runCli } from '../support/cli.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { patience, startServer } from '../support/server.js'
import { asText, attempt, big, files, gatewayFor, packInto, packSite, readTree } from './site.ts'

// So that a router on loopback can stand for a public one.
vi.mock('../../packages/core/src/net/addresses.ts', async (original) => {
  const real = await original()
  return { ...real, isPrivateHost: vi.fn(real.isPrivateHost) }
})

describe.skipIf(!kuboBin)('reading through routers', () => {
  let kubo
  let site
  let file
  beforeAll(async () => {
    kubo = await startKubo()
    site = await packSite(kubo)
    file = await packInto(kubo, big)
  })
  afterAll(() => kubo?.stop())

  const gateway = (behaviour, options) => gatewayFor(kubo, behaviour, options)
  const peersAt = (...hosts) => hosts.map((host) => httpPeer(host.url ?? host))
  async function routerOf(providers, options) {
    const router = await startRouter(providers, options)
    onTestFinished(() => router.stop())
    return router
  }
  const through = (router, { retrieval, ...options } = {}) =>
    openPinner({ routers: [router.url], retrieval: { hedgeDelay: '1h', stallTimeout: '1h', ...retrieval }, ...options })
  const expectBytes = async (chunks, expected) => expect((await collect(chunks)).equals(expected)).toBe(true)
  const failureOf = async (pinner) => (await attempt(pinner.get(file.root))).error

  test('with no gateway alive, get and pin go past a dead and a lying provider to an honest one', async () => {
    const [retired, silent, liar] = await Promise.all(['sunset', 'hang', 'flip-bit'].map((kind) => gateway(kind)))
    const lying = await gateway(({ response }) => response.writeHead(200).end('not it'))
    const router = await routerOf({
      [site.root]: peersAt(deadGateway, silent, lying, kubo.gateway),
      [file.root]: peersAt(deadGateway, liar, kubo.gateway),
    })
    const got = await runCli(['get', `${site.root}/big.bin`, '--gateway', retired.url, '--router', router.url])
    expect([got.code, got.stderr, got.bytes.equals(big)]).toEqual([0, '', true])

    const home = temporaryFolder()
    const env = { CARPIN_GATEWAYS: retired.url, CARPIN_ROUTERS: router.url }
    expect(await runCli(['pin', file.root], { home, env })).toMatchObject({ code: 0, stdout: `${file.root}\n` })
    expect((await runCli(['get', file.root, '--car', '--offline'], { home })).bytes.equals(file.car)).toBe(true)
    for (const { requests } of [silent, lying, liar]) expect(requests.length).toBeGreaterThan(0)
  })

  test.each(['ndjson', 'json', 'endless'])('reads an answer that is %s, with one lookup', async (answers) => {
    const router = await routerOf(
      { [site.root]: [bitswapPeer, { Schema: 'new' }, httpPeer(kubo.gateway)] },
      { answers },
    )
    const target = join(temporaryFolder(), 'site')
    await (await through(router)).extract(site.root, target)
    expect(asText(readTree(target))).toEqual(asText(files))
    expect(router.asked).toEqual([site.root])
  })

  test('asks no router while the first gateway answers, and asks before the second', async () => {
    const router = await routerOf({ [file.root]: peersAt(kubo.gateway) })
    await expectBytes((await through(router, { gateways: [kubo.gateway] })).get(file.root), big)
    expect(router.asked).toEqual([])
    const gateways = [await gateway('absent'), await gateway('hang')].map(({ url }) => url)
    await expectBytes((await through(router, { gateways })).get(file.root), big)
  })

  test.each([404, 406, 500])('takes single blocks from a provider that answers %i for a CAR', async (status) => {
    const blocks = await gateway(async ({ format, response, honest, send }) =>
      format === 'raw' ? send(await honest()) : response.writeHead(status).end(),
    )
    const pinner = await through(await routerOf({ [file.root]: peersAt(blocks) }))
    await pinner.pinCid(file.root)
    await expectBytes(pinner.getCar(file.root, { offline: true }), file.car)
    expect(blocks.requests.filter(({ format }) => format !== 'raw').length).toBeLessThanOrEqual(2)
  })

  test("looks up a block that the root's providers lack, or the file that it is part of", async () => {
    const chunk = file.blocks.findLast(({ cid }) => cid.code === 0x55).cid
    const folder = await packInto(kubo, writeTree({ 'big.bin': big }))
    const partial = await gateway('omit', { cids: [chunk] })
    for (const announced of [chunk, file.root]) {
      const providers = { [folder.root]: peersAt(partial), [announced]: peersAt(kubo.gateway) }
      const router = await routerOf(providers, { answers: 'endless' })
      const pinner = await through(router)
      await pinner.pinCid(folder.root)
      await expectBytes(pinner.get(`${folder.root}/big.bin`, { offline: true }), big)
      expect(router.asked).toContain(String(announced))
    }
  })

  test('match and getBlock read children from a provider that announced only the root', async () => {
    const router = await routerOf({ [site.root]: peersAt(kubo.gateway) })
    const pinner = await through(router)
    await pinner.getBlock(site.root)
    const { cid, bytes } = site.blocks.at(-1)
    expect(Buffer.from(await pinner.getBlock(cid)).equals(bytes)).toBe(true)
    expect(router.asked).toEqual([site.root])
    await runCli(['match', writeTree({ a: 'other' }), site.root, '--router', router.url])
    expect(router.asked).toEqual([site.root, site.root])
  })

  test('migrate and /get read from those that a router names', async () => {
    const router = await routerOf({ [file.root]: peersAt(kubo.gateway) })
    const cwd = writeTree({
      'list.txt': `${file.root}\n`,
      'carpin.json': JSON.stringify({ providers: { shelf: { type: 'directory', path: writeTree({ keep: '' }) } } }),
    })
    const moved = await runCli(['migrate', 'list.txt', '--to', 'shelf', '--router', router.url], { cwd })
    expect(moved.code, moved.stderr).toBe(0)
    const { fetch } = await startServer({ pinner: { routers: [router.url] } })
    expect(Buffer.from(await (await fetch(`/get?cid=${file.root}`)).arrayBuffer()).equals(big)).toBe(true)
  })

  test('a repair rescues from them what no copy has any more', async () => {
    const router = await routerOf({ [file.root]: peersAt(kubo.gateway) })
    const provider = memoryProvider()
    const pinner = await through(router, { providers: { provider } })
    await pinner.pinCar(file.path)
    await pinner.evict(file.root)
    provider.pins.clear()
    expect(await pinner.audit({ repair: true })).toMatchObject({ short: 0 })
    expect(router.asked).toEqual([file.root])
    expect(provider.pins.get(file.root).car.equals(file.car)).toBe(true)
  })

  test('a stranger gets no credentials, no redirect is followed, and none of its words are repeated', async () => {
    const behind = await gateway('honest')
    const strangers = [
      await gateway('redirect', { to: behind.url }),
      await gateway(({ response }) => response.writeHead(403).end('private words')),
      await gateway(({ response }) => response.writeHead(200, { 'content-type': 'private/words' }).end('private')),
      await gateway('plain'),
    ]
    const router = await routerOf({ [file.root]: peersAt(...strangers) })
    const routers = [router.url.replace('//', '//user:password@')]
    const error = await failureOf(await through(router, { routers, retrieval: { allowUnverified: true } }))
    expect(error.message).toContain(`the provider at ${strangers[1].url}: answered 403\n`)
    expect(error.message).not.toMatch(/private|password/)
    expect(behind.requests).toEqual([])
    const requests = strangers.flatMap(({ requests }) => requests)
    expect(new Set(requests.map(({ format }) => format))).toEqual(new Set(['car', 'raw']))
    expect(requests.filter(({ headers }) => headers.authorization)).toEqual([])
  })

  test('a public router cannot send it to a private address, by number or by name', async () => {
    const inside = await gateway('honest')
    const router = await routerOf({ [file.root]: peersAt(inside, inside.url.replace('127.0.0.1', 'localhost')) })
    vi.mocked(isPrivateHost).mockResolvedValueOnce(false)
    const { message } = await failureOf(await through(router))
    expect(message).toContain('localhost is not a public address')
    expect(message).toContain('private or reserved addresses, which were not asked')
    expect(inside.requests).toEqual([])
  })

  test('tries eight of those that one lookup names, and keeps little of what one sends unasked', async () => {
    const many = await Promise.all(Array.from({ length: 12 }, (_, n) => gateway(n === 0 ? 'flood' : 'absent')))
    const { message } = await failureOf(await through(await routerOf({ [file.root]: peersAt(...many) })))
    expect(many.filter(({ requests }) => requests.length > 0)).toHaveLength(8)
    expect(message).toMatch(/sent over 6\d.* of blocks that were not the next ones/)
  })

  test('a stranger never answers for a provider, before an eviction or in an audit', async () => {
    const provider = { ...memoryProvider(), readBlock: async () => undefined, readCar: undefined }
    const router = await routerOf({ [file.root]: peersAt(kubo.gateway) })
    const pinner = await through(router, { providers: { lost: provider } })
    await pinner.pinCid(file.root)
    expect(router.asked).toEqual([file.root])
    await pinner.evict(file.root).catch(() => {})
    await expectBytes(pinner.get(file.root, { offline: true }), big)
    expect((await pinner.audit()).verdicts).toMatchObject({ lost: 1, retrievable: 0 })
    expect(router.asked).toEqual([file.root])
  })

  test('servers that a router names for what they lack do not ask each other for ever', async () => {
    const router = await routerOf({})
    const settings = { pinner: { routers: [router.url] }, gatewayFetches: true }
    const servers = [await startServer(settings), await startServer(settings)]
    router.providers[file.root] = peersAt(...servers)
    expect((await servers[0].fetch(`/ipfs/${file.root}`)).status).toBe(502)
    expect(router.asked).toEqual([file.root])
  })

  test('says when only Bitswap peers hold it, and a Kubo reaches them if the user says so', async () => {
    const [holder, node] = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
    onTestFinished(() => Promise.all([holder.stop(), node.stop()]))
    const content = seededBytes(50_000, 'bitswap')
    const { root } = await packInto(holder, writeTree({ a: content, b: 'other' }))
    const { Addresses } = await (await holder.rpc('id')).json()
    await (await node.rpc('swarm/connect', { arg: Addresses[0] })).text()
    const router = await routerOf({ [root]: [bitswapPeer] })
    const providers = { node: { type: 'kubo', url: node.url } }

    await expect((await through(router, { providers })).stat(root)).rejects.toMatchObject({
      message: expect.stringContaining('peers that speak only Bitswap'),
      hint: expect.stringMatching(/carpin provider add kubo.*"retrieval: \{ lastResort: kubo \}"/),
    })
    const pinner = await through(router, { providers, retrieval: { lastResort: 'node' } })
    await expectBytes(pinner.get(`${root}/a`), content)
    expect(await pinner.pinCid(root)).toMatchObject({ state: 'pinned' })
    const mistaken = await through(router, { providers, retrieval: { lastResort: 'nobody' } })
    await expect(mistaken.stat(root)).rejects.toMatchObject({ code: 'invalid_config' })
  })

  test('a gateway that has retired, or whose server is down, is asked once and named as such', async () => {
    const [sunset, page, down] = [
      await gateway('sunset'),
      await gateway('html'),
      await gateway('origin-down', { afterMs: 50 }),
    ]
    const toPage = await gateway('redirect', { to: page.url })
    const router = await routerOf({}, { missing: 404 })
    const error = await failureOf(await through(router, { gateways: [sunset.url, toPage.url] }))
    expect(error.retryable).toBe(false)
    expect(error.message.split('\n').slice(1)).toEqual([
      `${sunset.url}: was shut down on 2026-09-21`,
      `the router ${router.url}: knows nobody who holds it`,
      `${toPage.url}: redirects to a page for browsers, and no longer serves content`,
    ])
    const slow = await failureOf(await openPinner({ gateways: [down.url], retrieval: { hedgeDelay: 10 } }))
    expect(slow).toMatchObject({ retryable: true, message: expect.stringContaining('its server is down') })
    for (const { requests } of [sunset, toPage, down]) expect(requests).toHaveLength(1)
  })

  test('a Sunset that is still to come does not end the wait for a gateway', async () => {
    const headers = { 'retry-after': 0, sunset: new Date(Date.now() + 86_400_000).toUTCString() }
    const busy = await gateway(({ response }) => response.writeHead(429, headers).end(), { times: 1 })
    await expectBytes((await openPinner({ gateways: [busy.url] })).get(file.root), big)
  })

  test('hangs up on a provider that never completes the connection, once another has answered', async () => {
    const closed = []
    const mute = createServer((socket) => socket.resume().on('close', () => closed.push(socket)))
    await once(mute.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void mute.close())
    const [connected, url] = [once(mute, 'connection'), `https://127.0.0.1:${mute.address().port}`]
    const honest = await gateway(async ({ honest, send }) => send((await connected) && (await honest())))
    const pinner = await through(await routerOf({ [file.root]: peersAt(url, honest) }), {
      retrieval: { hedgeDelay: 50 },
    })
    await expectBytes(pinner.get(file.root), big)
    // Sooner than the connection would time out by itself.
    await vi.waitFor(() => expect(closed).toHaveLength(1), { ...patience, timeout: 20_000 })
  })

  test.each([200, 404])('resolves an IPNS name through routers, of which one answers %i for none', async (missing) => {
    const { Id: name } = await (await kubo.rpc('key/gen', { arg: `key${missing}` })).json()
    const cid = await addTo(kubo, 'named')
    await (await kubo.rpc('name/publish', { arg: cid, key: name, 'allow-offline': true })).text()
    const record = Buffer.from(await (await fetch(`${kubo.gateway}/ipns/${name}?format=ipns-record`)).arrayBuffer())
    const [empty, knowing] = [await routerOf({}, { missing }), await routerOf({}, { names: { [name]: record } })]
    const gateways = [(await gateway('sunset')).url]
    await expect((await through(empty, { gateways })).resolveName(name)).rejects.toMatchObject({
      code: 'not_found',
      message: expect.stringMatching(/was shut down on 2026-09-21; the router \S+ has no record/),
    })
    const { path } = await (await openPinner({ routers: [empty.url, knowing.url] })).resolveName(name)
    expect(path).toBe(`/ipfs/${parseCid(cid)}`)
  })

  test('provider check warns of the gateways and routers that do not work, and still passes', async () => {
    const [sunset, page, router] = [await gateway('sunset'), await gateway('html'), await routerOf({})]
    const cwd = writeTree({
      'carpin.json': JSON.stringify({ providers: { node: { type: 'kubo', url: kubo.url } } }),
    })
    const env = {
      CARPIN_GATEWAYS: [kubo.gateway, sunset.url, page.url].join(),
      CARPIN_ROUTERS: [router.url, deadGateway].join(),
    }
    const { code, stdout, stderr } = await runCli(['provider', 'check', '--json'], { cwd, env })
    expect([code, JSON.parse(stdout)]).toMatchObject([0, [{ name: 'node', ok: true }]])
    expect(stderr.trim().split('\n')).toEqual([
      expect.stringContaining(`The gateway ${sunset.url} does not work: it was shut down on 2026-09-21.`),
      expect.stringContaining(`The gateway ${page.url} does not work: it sent other bytes`),
      expect.stringContaining(`The router ${deadGateway} does not work: the connection was refused.`),
    ])
  })

  test('provider check asks a dozen at once without a warning from Node, and names the setting in force', async () => {
    const page = await gateway('html')
    const gateways = Array.from({ length: 12 }, (_, index) => `${deadGateway}/${index}/%s`)
    const cwd = writeTree({ 'carpin.json': JSON.stringify({ gateways }) })
    const env = { CARPIN_GATEWAYS: '', CARPIN_ROUTERS: page.url }
    const { stderr } = await runCli(['provider', 'check'], { cwd, env })
    expect(stderr).not.toContain('MaxListeners')
    expect(stderr.match(/Change "gateways" in the configuration/g)).toHaveLength(12)
    expect(stderr).toMatch(/The router .* is not JSON \((?!no text).*Change CARPIN_ROUTERS\./)
  })

  test('--router and --gateway take URLs separated by commas, as their variables do', async () => {
    const router = await routerOf({ [site.root]: peersAt(kubo.gateway) })
    const lists = { '--router': `${deadGateway},${router.url}`, '--gateway': `${deadGateway},${kubo.gateway}` }
    for (const command of ['get', 'pin']) {
      for (const flag of Object.entries(lists)) {
        const { code, stderr } = await runCli([command, site.root, '--json', ...flag])
        expect(code, stderr).toBe(0)
      }
    }
  })
})
