import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openIntake } from '../../packages/core/src/internal.ts'
import { runCli } from '../support/cli.js'
import { temporaryFolder } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate } from '../support/pinner.js'
import { openRequest, spawnServer, startServer } from '../support/server.js'
import { clientOf, fileOf, freezeClock, startGateway, startService, until } from './support.js'

const statusesOf = (replies) => replies.map(({ status }) => status).sort()

test('once a token exists, only /health and the static files of the dashboard answer without one', async () => {
  const { url, server, caller } = await startService()
  const [reader, writer] = [await caller('reader', { scopes: ['read'] }), await caller('writer')]
  const strangers = [clientOf(url), clientOf(url, 'carpin_unknown')]
  const open = []
  for (const { name, routes } of server.table) {
    for (const route of routes) {
      const path = route.path.replace(/:\w+|\*/g, fileOf('any').cid)
      for (const method of route.methods) {
        const statuses = statusesOf(await Promise.all(strangers.map((client) => client.send(method, path))))
        if (statuses.some((status) => status !== 401)) open.push({ name, method, path: route.path })
        const tooWeak = { pin: [reader], admin: [reader, writer] }[route.access] ?? []
        for (const client of tooWeak) expect([path, (await client.send(method, path)).status]).toEqual([path, 403])
      }
    }
  }
  const isStatic = ({ name, method, path }) =>
    /dashboard/i.test(name) && ['GET', 'HEAD'].includes(method) && /^\/$|\.(js|css|svg|ico)$|\/assets\//.test(path)
  expect(open.filter((route) => !isStatic(route)).map(({ path }) => path)).toEqual(['/health', '/health'])
})

test('public reads open the content, and nothing that lists or changes it', async () => {
  const { url, caller } = await startService({}, { publicReads: true })
  const { cid } = (await (await caller('ci')).post('/upload', Buffer.from('hello'))).body
  const stranger = clientOf(url)
  expect(await stranger.read(`/ipfs/${cid}`)).toBe('hello')
  for (const path of ['/pins', '/usage', '/jobs', `/ipfs/${cid}?pin=true`]) {
    expect((await stranger.get(path)).status).toBe(401)
  }
})

test('the command makes, lists, rotates and revokes the tokens of a running server, and keeps no secret', async () => {
  const home = temporaryFolder()
  const { url, logs } = await startServer({ pinner: { home } })
  const token = (...args) => runCli(['token', ...args], { home })
  expect((await clientOf(url).get('/pins')).status).toBe(200)

  const secret = (
    await token('create', 'ci', '--quota', '10GB', '--rate', '600/m', '--expires-in', '90d')
  ).stdout.trim()
  expect((await clientOf(url).get('/pins')).status).toBe(401)
  expect((await clientOf(url, secret).read('/whoami')).token).toMatchObject({ name: 'ci', quota: 1e10, rate: '600/1m' })
  expect(await token('create', 'ci')).toMatchObject({ code: 1, stdout: '' })
  expect(await token('create', 'x', '--scopes', 'root')).toMatchObject({ code: 2, stdout: '' })
  const { stdout } = await token('ls')
  expect(stdout).toMatch(/ci +active +read,pin +0 B of 10.0 GB/)

  const next = (await token('rotate', 'ci')).stdout.trim()
  expect((await clientOf(url, secret).get('/pins')).status).toBe(401)
  expect((await clientOf(url, next).get('/pins')).status).toBe(200)
  await token('revoke', 'ci')
  for (const given of [next, undefined]) expect((await clientOf(url, given).get('/pins')).status).toBe(401)

  const files = readdirSync(home).filter((name) => name.startsWith('ledger'))
  const kept = [stdout, JSON.stringify(logs), ...files.map((name) => readFileSync(join(home, name), 'latin1'))].join()
  expect(kept).toContain('read,pin')
  expect(files).not.toEqual([])
  for (const given of [secret, next]) expect(kept).not.toContain(given.slice(7))
})

test('an admin manages tokens over HTTP, and bad terms are refused', async () => {
  const { url, caller } = await startService()
  const admin = await caller('admin', { scopes: ['admin'] })
  const made = await admin.post('/tokens', { name: 'ci', quota: '1MB', scopes: ['pin'] })
  expect([made.status, made.headers.get('cache-control'), made.body.quota]).toEqual([201, 'no-store', 1e6])
  const bad = [{ name: '' }, { name: 'a\0' }, { quota: -1 }, { quota: '99999PB' }, { rate: '0/s' }, { scopes: [] }]
  for (const terms of [...bad, { expiresIn: 0 }, { expiresIn: 'soon' }, { qouta: '1MB' }]) {
    expect([terms, (await admin.post('/tokens', { name: 'x', ...terms })).status]).toEqual([terms, 400])
  }
  expect(JSON.stringify(await admin.read('/tokens'))).not.toContain(made.body.secret)
  expect((await admin.delete(`/tokens/${made.body.id}`)).body.state).toBe('revoked')
  expect((await clientOf(url, made.body.secret).get('/whoami')).status).toBe(401)
  expect((await admin.post('/tokens', { name: 'ci' })).status).toBe(201)
})

describeOnEachLedger('tokens', (newHome) => {
  test('a token stops when it expires, and the server stays closed', async () => {
    const { url, caller } = await startService(await newHome())
    const advance = freezeClock()
    const brief = await caller('brief', { expiresIn: '2s' })
    expect((await brief.get('/whoami')).status).toBe(200)
    advance(2000)
    expect(await brief.get('/whoami')).toMatchObject({ status: 401, body: { error: 'The token has expired' } })
    expect((await clientOf(url).get('/whoami')).status).toBe(401)
  })

  test('two servers share one rate limit, which says when to come back', async () => {
    const place = await newHome()
    const [one, two] = [await startService(place), await startService(place)]
    const advance = freezeClock()
    const limited = await one.caller('limited', { rate: '5/10s' })
    const clients = [limited, clientOf(two.url, limited.secret)]
    const replies = await Promise.all(Array.from({ length: 12 }, (_, i) => clients[i % 2].get('/pins')))
    expect(statusesOf(replies)).toEqual([...Array(5).fill(200), ...Array(7).fill(429)])
    const refused = await limited.get('/pins')
    expect([refused.headers.get('retry-after'), refused.body.error.reason]).toEqual(['2', 'TOO_MANY_REQUESTS'])
    advance(2000)
    expect(statusesOf([await limited.get('/pins'), await limited.get('/pins')])).toEqual([200, 429])
  })

  test('concurrent uploads to two servers fill a quota and no more', async () => {
    const place = await newHome()
    const [one, two] = [await startService(place), await startService(place)]
    const ci = await one.caller('ci', { quota: 35_000 })
    const clients = [ci, clientOf(two.url, ci.secret)]
    const upload = (i) => clients[i % 2].post('/upload', fileOf(i, 10_000).bytes)
    const replies = await Promise.all(Array.from({ length: 12 }, (_, i) => upload(i)))
    expect(statusesOf(replies)).toEqual([...Array(3).fill(200), ...Array(9).fill(403)])
    const { bytes, cars } = await one.pinner.storeUsage()
    expect([cars, (await ci.read('/usage')).bytes]).toEqual([3, 3 * 10_097])
    expect(bytes).toBeLessThan(35_000)

    await ci.delete(`/pins/${replies.find(({ status }) => status === 200).body.id}`)
    expect(statusesOf([await upload(20), await upload(21)])).toEqual([200, 403])
  })

  test('concurrent pins by CID, whose sizes are unknown until they arrive, cannot overrun a quota', async () => {
    const held = gate()
    const files = Array.from({ length: 6 }, (_, i) => ({ ...fileOf(i, 10_000), held }))
    const provider = memoryProvider()
    const { caller } = await startService({
      ...(await newHome()),
      gateways: [(await startGateway(files)).url],
      providers: { provider },
    })
    const ci = await caller('ci', { quota: 25_000 })
    expect(statusesOf(await Promise.all(files.map(({ cid }) => ci.post('/pins', { cid }))))).toEqual(Array(6).fill(202))
    held.open()
    const usage = await ci.reaches('/usage', { pins: { pinned: 2, failed: 4 } })
    expect(usage).toMatchObject({ bytes: 20_194, providers: [{ provider: 'provider', copies: 2, bytes: 20_194 }] })
    expect(provider.pins.size).toBe(2)
  })

  test('content that is already stored counts against each token that pins it, once', async () => {
    const { caller } = await startService(await newHome())
    const { bytes, cid } = fileOf('shared', 10_000)
    const [rich, poor] = [await caller('rich', { quota: 15_000 }), await caller('poor', { quota: 5000 })]
    const first = (await rich.post('/upload', bytes)).body.id
    expect(await poor.post('/pins', { cid })).toMatchObject({
      status: 409,
      body: { error: { reason: 'INSUFFICIENT_FUNDS' } },
    })
    expect((await poor.get(`/ipfs/${cid}?pin=true`)).status).toBe(413)
    expect(await poor.read('/usage')).toMatchObject({ bytes: 0, pins: { pinned: 0, queued: 0, failed: 0 } })

    const second = (await rich.post('/pins', { cid })).body.requestid
    await rich.delete(`/pins/${first}`)
    expect((await rich.read('/usage')).bytes).toBe(10_097)
    await rich.delete(`/pins/${second}`)
    expect((await rich.read('/usage')).bytes).toBe(0)
  })

  test("usage counts each root once, and only the copies that the caller's own pins want", async () => {
    const providers = { near: memoryProvider(), far: memoryProvider() }
    const { caller, pinner } = await startService({ ...(await newHome()), providers })
    const [ci, admin] = [await caller('ci'), await caller('admin', { scopes: ['admin'] })]
    for (const name of ['a', 'b']) await ci.post(`/upload?to=near&name=${name}`, fileOf(0).bytes)
    for (const seed of [0, 1]) await pinner.pin(fileOf(seed).bytes)
    const at = (...counts) => counts.map((copies) => ({ copies, bytes: copies * 1097 }))
    expect(await ci.read('/usage')).toMatchObject({ pins: { pinned: 2 }, bytes: 1097, providers: at(1, 0) })
    expect(await pinner.usage('user')).toMatchObject({ pins: { pinned: 2 }, bytes: 2194, providers: at(2, 2) })
    const all = { pins: { pinned: 4 }, bytes: 2194, providers: at(2, 2), tokens: [{ used: 1097 }, { used: 0 }] }
    expect(await admin.read('/usage/all')).toMatchObject(all)
  })

  test('an upload of unknown length is stopped at the quota, and one whose token is revoked pins nothing', async () => {
    const { url, caller, pinner } = await startService(await newHome())
    const [small, doomed] = [await caller('small', { quota: 5000 }), await caller('doomed', { quota: 5000 })]
    const begin = ({ secret }) =>
      openRequest(`${url}/upload`, { method: 'POST', headers: { authorization: `Bearer ${secret}` } })
    const endless = begin(small)
    endless.sending.write(fileOf('big', 6000).bytes)
    expect(JSON.parse((await endless.reply).text).code).toBe('quota_exceeded')
    endless.sending.destroy()

    const slow = begin(doomed)
    slow.sending.write(fileOf('slow').bytes)
    const intake = await openIntake(pinner)
    await until(() => intake.reserve(doomed.owner, 0, async ({ room }) => expect(room).toBeLessThan(5000)))
    await pinner.tokens.revoke('doomed')
    slow.sending.end()
    expect([(await slow.reply).status, await pinner.count()]).toEqual([401, 0])
  })

  test("a killed server's reservation is freed", async () => {
    const place = await newHome()
    const { caller, pinner } = await startService(place)
    const ci = await caller('ci', { quota: 15_000 })
    const doomed = await spawnServer([], { home: place.home, env: { CARPIN_DATABASE_URL: place.databaseUrl ?? '' } })
    const headers = { authorization: `Bearer ${ci.secret}`, 'content-length': 10_000 }
    openRequest(`${doomed.url}/upload`, { method: 'POST', headers }).sending.write('the start')
    const intake = await openIntake(pinner)
    await until(() => intake.reserve(ci.owner, 0, async ({ room }) => expect(room).toBe(5000)))
    const { bytes } = fileOf('next', 10_000)
    expect((await ci.post('/upload', bytes)).status).toBe(403)
    doomed.child.kill('SIGKILL')
    await doomed.done
    expect((await ci.post('/upload', bytes)).status).toBe(200)
  })
})
