import { expect, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { blockOf, carOf } from '../support/dags.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf } from '../support/pinner.js'
import { formOf, openRequest, startServer } from '../support/server.js'
import { clientOf, fileOf, freezeClock, startService, until } from './support.js'

const rowsOf = (pinner, table) => contextOf(pinner).ledger.db.selectFrom(table).selectAll().execute()

async function mint(url, minter, options = {}) {
  const { status, body } = await minter.post('/upload-tokens', { maxSize: '10KB', ...options })
  expect(status).toBe(201)
  return { ...body, ...clientOf(url, body.secret) }
}

/** An upload that has the token's turn, and waits for the rest of its body. */
async function beginUpload(url, { secret }) {
  const headers = { authorization: `Bearer ${secret}`, expect: '100-continue' }
  const request = openRequest(`${url}/upload`, { method: 'POST', headers })
  await new Promise((resolve) => request.sending.once('continue', resolve))
  request.sending.write('the start')
  return request
}

test('an upload token opens no route but /upload, even where reads are public', async () => {
  const { url, server, caller } = await startService({}, { publicReads: true })
  const page = await mint(url, await caller('admin', { scopes: ['admin'] }))
  for (const route of server.table.flatMap(({ routes }) => routes)) {
    if (route.access === 'open' || route.path === '/upload') continue
    const path = route.path.replace(/:\w+|\*/g, fileOf('any').cid)
    for (const method of route.methods) expect([path, (await page.send(method, path)).status]).toEqual([path, 403])
  }
})

test('it takes one file or one root within its size, and what it refuses spends and stores nothing', async () => {
  const { url, pinner, caller } = await startService()
  const page = await mint(url, await caller('app'))
  const [one, two] = [blockOf('one'), blockOf('two')]
  expect((await page.post('/upload', Buffer.alloc(10_001))).body).toMatchObject({ code: 'limit_exceeded' })
  const unsized = await beginUpload(url, page)
  unsized.sending.end(Buffer.alloc(10_000))
  expect((await unsized.reply).status).toBe(413)
  expect((await page.post('/upload', formOf({ a: 'a', b: 'b' }).body)).status).toBe(403)
  expect((await page.post('/upload?folder=true', formOf({ a: 'a' }).body)).status).toBe(403)
  expect((await page.post('/upload?car=true', carOf([one.cid, two.cid], [one, two]))).status).toBe(403)
  expect((await page.post('/upload?car=true', carOf([one.cid], [two]))).status).toBe(400)
  expect(await rowsOf(pinner, 'roots')).toEqual([])
  expect((await page.post('/upload?car=true', carOf([one.cid], [one]))).body.cid).toBe(String(one.cid))
})

test("it neither changes nor shows the minter's pins, providers and quota", async () => {
  const { url, pinner, caller } = await startService({ providers: { near: memoryProvider(), far: memoryProvider() } })
  const app = await caller('app', { quota: 5000 })
  const file = fileOf('known')
  const own = await pinner.pin(file.bytes, { owner: app.owner, name: 'site', meta: { user: 'app' }, to: ['near'] })
  const page = await mint(url, app, { meta: { user: 'ada' }, to: ['near'] })

  const tooMuch = await page.post('/upload', Buffer.alloc(4500))
  expect(tooMuch.body).toEqual({ code: 'quota_exceeded', error: expect.not.stringMatching(/\d/) })
  const { body } = await page.post('/upload?name=site&to=far', formOf({ site: file.bytes }).body)
  expect(body).toEqual({ cid: file.cid, id: expect.any(String), copies: [] })
  expect(await listOf(pinner.list())).toMatchObject([
    { id: body.id, owner: app.owner, name: '', meta: { user: 'ada' }, copies: [{ provider: 'near' }] },
    { id: own.id, name: 'site', meta: { user: 'app' } },
  ])
})

test("it closes no open server, and ends with that openness or with the server's own token", async () => {
  const { url, pinner } = await startServer()
  const [first, second] = [await mint(url, clientOf(url)), await mint(url, clientOf(url))]
  expect(await clientOf(url).read('/whoami')).toMatchObject({ requiresToken: false })
  expect(await pinner.tokens.list()).toEqual([])
  expect((await first.post('/upload', Buffer.from('a'))).status).toBe(200)
  expect((await first.post('/upload', Buffer.from('b'))).status).toBe(401)
  await pinner.tokens.create('first')
  expect((await second.post('/upload', Buffer.from('b'))).status).toBe(401)

  const [before, after] = [await startServer({ pinner, token: 'old' }), await startServer({ pinner, token: 'new' })]
  const page = await mint(before.url, clientOf(before.url, 'old'))
  expect((await clientOf(after.url, page.secret).post('/upload', Buffer.from('c'))).status).toBe(401)
  expect((await page.post('/upload', Buffer.from('c'))).status).toBe(200)
})

test('minting refuses bad terms, and minters who may not pin', async () => {
  const { pinner, caller } = await startService()
  const [app, reader] = [await caller('app'), await caller('reader', { scopes: ['read'] })]
  const bad = [{ maxSize: undefined }, { maxSize: 0 }, { expiresIn: '25h' }, { to: ['none'] }, { owner: 'user' }]
  for (const options of [...bad, { meta: { long: 'x'.repeat(4000) } }]) {
    expect([options, (await app.post('/upload-tokens', { maxSize: 1, ...options })).status]).toEqual([options, 400])
  }
  const create = (owner) => pinner.tokens.createUpload({ maxSize: 1, owner })
  await expect(create(reader.owner)).rejects.toMatchObject({ code: 'forbidden' })
  await expect(create('token:none')).rejects.toMatchObject({ code: 'not_found' })
})

describeOnEachLedger('upload tokens', (newHome) => {
  test('of uploads that race at two servers one makes a pin, which the minter pays for', async () => {
    const place = await newHome()
    const servers = [await startService(place), await startService(place)]
    const [{ pinner, caller }] = servers
    const { owner } = await caller('app')
    const { secret } = await pinner.tokens.createUpload({ owner, maxSize: '10KB', name: 'avatar' })
    const replies = await Promise.all(
      [0, 1, 2, 3].map((index) => clientOf(servers[index % 2].url, secret).post('/upload', fileOf(`${index}`).bytes)),
    )
    const [made, ...others] = replies.toSorted((a, b) => a.status - b.status)
    for (const { status } of others) expect([401, 503]).toContain(status)
    const pins = await listOf(pinner.list())
    expect(pins).toMatchObject([{ cid: made.body.cid, name: 'avatar', owner }])
    expect((await pinner.tokens.get('app')).used).toBe(pins[0].size)
    expect(await rowsOf(pinner, 'roots')).toHaveLength(1)
  })

  test('it is one upload even if a stalled server has lost its lock', async () => {
    const { url, pinner, caller } = await startService(await newHome())
    const page = await mint(url, await caller('app'))
    const stalled = await beginUpload(url, page)
    await contextOf(pinner).ledger.db.deleteFrom('locks').where('name', 'like', 'upload-token:%').execute()
    expect((await page.post('/upload', Buffer.from('quicker'))).status).toBe(200)
    stalled.sending.end()
    expect((await stalled.reply).status).toBe(401)
    expect(await pinner.count()).toBe(1)
  })

  test('an aborted upload may be tried again, and none outlives its minter', async () => {
    const { url, pinner, caller } = await startService(await newHome())
    const [app, other] = [await caller('app'), await caller('other', { expiresIn: '1m' })]
    const [retried, rotated, revoked] = [await mint(url, app), await mint(url, app), await mint(url, other)]
    expect(revoked.expires).toBe(other.expires)
    const aborted = await beginUpload(url, retried)
    aborted.sending.destroy()
    await until(async () => expect((await retried.post('/upload', Buffer.from('again'))).status).toBe(200))

    await pinner.tokens.rotate('app')
    expect((await rotated.post('/upload', Buffer.from('late'))).status).toBe(401)
    const running = await beginUpload(url, revoked)
    await pinner.tokens.revoke('other')
    running.sending.end()
    expect((await running.reply).status).toBe(401)
    expect(await pinner.count()).toBe(1)
  })

  test('expired ones are swept, but one that began in time may finish', async () => {
    const { url, pinner, caller } = await startService(await newHome())
    const app = await caller('app')
    const advance = freezeClock()
    const [slow, late] = [await mint(url, app, { expiresIn: '2s' }), await mint(url, app, { expiresIn: '2s' })]
    const running = await beginUpload(url, slow)
    advance(2000)
    expect((await late.post('/upload', Buffer.from('late'))).status).toBe(401)
    await until(async () => expect(await rowsOf(pinner, 'upload_tokens')).toHaveLength(1))
    running.sending.end()
    expect((await running.reply).status).toBe(200)
    expect(await rowsOf(pinner, 'upload_tokens')).toEqual([])
  })

  test('a minter has at most 10,000 unused ones', async () => {
    const { url, pinner, caller } = await startService(await newHome(), { work: false })
    const app = await caller('app')
    const advance = freezeClock()
    await mint(url, app, { expiresIn: '2s' })
    const [row] = await rowsOf(pinner, 'upload_tokens')
    for (const batch of ['a', 'b', 'c']) {
      const rows = Array.from({ length: 3333 }, (_, index) => ({ ...row, hash: batch + index }))
      await contextOf(pinner).ledger.db.insertInto('upload_tokens').values(rows).execute()
    }
    expect((await app.post('/upload-tokens', { maxSize: 1 })).status).toBe(429)
    await mint(url, await caller('other'))
    advance(2000)
    await mint(url, app)
    expect(await rowsOf(pinner, 'upload_tokens')).toHaveLength(2)
  })
})
