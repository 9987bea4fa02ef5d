// The limits on what a caller of a shared server may ask for and keep: at each, and just past it.
import { describe, expect, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { bitswapPeer } from '../doubles/router.js'
import { fileOf, freezeClock, startService, startSite } from '../service/support.js'
import { formOf } from '../support/server.js'
import { accepted, atLimit, times } from './support.js'

const day = 86_400_000
const { cid, bytes } = fileOf(0)

/** Its `get` and `post` throw for a refusal. */
async function start(options = {}, settings = { work: false }) {
  const { caller, pinner } = await startService(options, settings)
  const client = await caller('ci', { scopes: ['admin'] })
  const ended = ({ id }) => client.reaches(`/jobs/${id}`, { state: expect.stringMatching(/done|failed/) })
  return {
    pinner,
    owner: client.owner,
    get: (path) => accepted(client.get(path)),
    post: (path, body) => accepted(client.post(path, body)),
    archive: async (source) => (await ended(await accepted(client.post('/jobs', { source })))).items[0],
  }
}

describe('/pins', () => {
  test('takes 1,000 origins, and keeps 20', async () => {
    const { post } = await start()
    const originsOf = (count) => times(count, (n) => `/ip4/127.0.0.1/tcp/${n + 1}/p2p/${bitswapPeer.ID}`)
    const { pin } = await atLimit(1000, /^400 /, (count) => post('/pins', { cid, origins: originsOf(count) }))
    expect(pin.origins).toEqual(originsOf(20))
  })

  test('finds a pin by 10 CIDs, or by 100 keys of meta', async () => {
    const { get, post } = await start()
    const metaOf = (keys) => Object.fromEntries(times(keys, (n) => [n, 'a']))
    await post('/pins', { cid, meta: metaOf(101) })
    const find = (query) => get(`/pins?status=queued,pinning,pinned&${new URLSearchParams(query)}`)
    const byCids = (count) => find({ cid: times(count, (n) => fileOf(n).cid).reverse() })
    expect(await atLimit(10, 'at most 10 CIDs', byCids)).toMatchObject({ count: 1 })
    const byMeta = (keys) => find({ meta: JSON.stringify(metaOf(keys)) })
    expect(await atLimit(100, 'at most 100 strings', byMeta)).toMatchObject({ count: 1 })
    await atLimit(1000, /^400 /, (limit) => find({ limit }))
  })
})

describe('a caller', () => {
  test('may have 10,000 items waiting, in jobs of 1,000', async () => {
    const { post } = await start()
    const job = (count) => post('/jobs', { sources: Array(count).fill(cid) })
    expect(await atLimit(1000, /^413 .*1000 sources/, job)).toMatchObject({ total: 1000 })
    for (let jobs = 1; jobs < 10; jobs++) await job(1000)
    await expect(job(1)).rejects.toThrow(/^429 .*10000 items waiting/)
  })

  test('may have 1,000 collections', async () => {
    const { pinner, get, post } = await start()
    const { db } = contextOf(pinner).ledger
    await post('/collections', { name: 'first' })
    const row = await db.selectFrom('collections').selectAll().executeTakeFirst()
    const rows = times(998, (n) => ({ ...row, id: `${n}`, name: `${n}` }))
    await db.insertInto('collections').values(rows).execute()
    await atLimit(1000, 'at most 1000 collections', (n) => post('/collections', { name: `${n}` }))
    expect((await get('/collections')).collections).toHaveLength(1000)
  })

  test('may have 10,000 entries in a collection', async () => {
    const { pinner, owner, post } = await start()
    const { db } = contextOf(pinner).ledger
    const { id: pin } = await pinner.pin(bytes, { owner })
    const { id } = await post('/collections', { name: 'full', pins: [pin] })
    const row = await db.selectFrom('collection_members').selectAll().executeTakeFirst()
    for (const half of ['a', 'b']) {
      const rows = times(4999, (n) => ({ ...row, name: half + n }))
      await db.insertInto('collection_members').values(rows).execute()
    }
    const add = (n) => post(`/collections/${id}/entries`, { pins: [{ pin, name: `${n}` }] })
    const full = await atLimit(10_000, 'at most 10000 entries', add)
    expect(full.entries).toHaveLength(10_000)
    expect(await post(`/collections/${id}/pin`)).toMatchObject({ cid: full.cid })
  })

  test('may have 10 webhooks', async () => {
    const { post } = await start()
    const add = (n) => post('/webhooks', { url: `http://127.0.0.1:9/${n}` })
    for (let n = 1; n < 10; n++) await add(n)
    await atLimit(10, 'at most 10 webhooks', add)
  })
})

describe('a job', () => {
  test('follows 5 redirects', async () => {
    const site = await startSite(({ url }, response) => {
      const left = Number(url.slice(1))
      response.writeHead(left > 0 ? 302 : 200, { location: `/${left - 1}` }).end(bytes)
    })
    const { archive } = await start({}, {})
    expect(await archive(`${site.url}/5`)).toMatchObject({ state: 'pinned', cid })
    expect(await archive(`${site.url}/6`)).toMatchObject({ error: expect.stringContaining('too many') })
  })

  test('downloads as much as service.downloads.maxSize, declared or not', async () => {
    const site = await startSite(({ url }, response) => {
      const [, size, way] = url.split('/')
      if (way === 'chunked') response.flushHeaders()
      response.end(Buffer.alloc(Number(size)))
    })
    const { archive } = await start({ service: { downloads: { maxSize: 1000 } } }, {})
    for (const way of ['declared', 'chunked']) {
      expect(await archive(`${site.url}/1000/${way}`)).toMatchObject({ state: 'pinned' })
      expect(await archive(`${site.url}/1001/${way}`)).toMatchObject({ errorCode: 'limit_exceeded' })
    }
  })

  test('begins a download that declares 4 GiB', async () => {
    const site = await startSite(({ url }, response) => {
      response.writeHead(200, { 'content-length': url.slice(1) }).write('x', () => response.destroy())
    })
    const { archive } = await start({}, {})
    expect(await archive(`${site.url}/${2 ** 32}`)).toMatchObject({ errorCode: 'unreachable' })
    expect(await archive(`${site.url}/${2 ** 32 + 1}`)).toMatchObject({ errorCode: 'limit_exceeded' })
  })

  test('is kept for 30 days', async () => {
    const { get, post } = await start()
    const advance = freezeClock()
    const { id } = await post('/jobs/files', formOf({ a: 'a' }).body)
    const readAfter = async (ms) => {
      advance(ms)
      await post('/jobs/files', formOf({ b: 'b' }).body)
      return get(`/jobs/${id}`)
    }
    await atLimit(30 * day, /^404 /, readAfter, 1)
  })

  test('and a webhook may have a URL of 8,192 characters', async () => {
    const site = await startSite((_, response) => response.end(bytes))
    const { archive, post } = await start({}, {})
    const urlOf = (length) => `${site.url}/a?`.padEnd(length, 'x')
    await atLimit(8192, 'longer than 8192', (length) => post('/webhooks', { url: urlOf(length) }))
    expect(await atLimit(8192, 'longer than 8192', (length) => archive(urlOf(length)))).toMatchObject({ cid })
  })
})

test.each([
  ['20 times', { minDelay: 1, maxDelay: 1 }, (response) => response.writeHead(500).end(), 'status 500', 20],
  ['no longer than its timeout', { attempts: 1, timeout: 50 }, () => {}, 'did not answer within', undefined],
])("a webhook's event is tried %s", async (_, webhooks, answer, error, tries) => {
  const site = await startSite((_, response) => answer(response))
  const ci = await (await startService({ service: { webhooks } })).caller('ci')
  const { id } = await accepted(ci.post('/webhooks', { url: site.url }))
  await ci.post('/upload', bytes)
  await ci.reaches(`/webhooks/${id}`, { dropped: 1, error: expect.stringContaining(error) })
  if (tries) expect(site.requests).toHaveLength(tries)
})

describe('a token', () => {
  test('may last 100 years', async () => {
    const { post } = await start()
    await atLimit(36_500 * day, 'at most 100 years', (expiresIn) =>
      post('/tokens', { name: `${expiresIn}`, expiresIn }),
    )
  })

  test('for an upload may last 24 hours, and have terms of 4 KB', async () => {
    const { post } = await start()
    const mint = (terms) => post('/upload-tokens', { maxSize: 1, ...terms })
    await atLimit(day, 'next 24 hours', (expiresIn) => mint({ expiresIn }))
    await atLimit(4000, 'at most 4.0 kB', (size) =>
      mint({ meta: { a: 'x'.repeat(size - '{"meta":{"a":""}}'.length) } }),
    )
  })
})
