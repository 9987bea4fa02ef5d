import { createHmac } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryFolder } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { spawnServer } from '../support/server.js'
import { clientOf, fileOf, serviceKey, startService, startSite, until } from './support.js'

const quickly = { minDelay: 1, maxDelay: 5 }

function expectSigned({ headers, body }, secret) {
  const signature = createHmac('sha256', Buffer.from(secret.replace('whsec_', ''), 'base64'))
    .update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`)
    .digest('base64')
  expect(headers['webhook-signature']).toBe(`v1,${signature}`)
  expect(Math.abs(headers['webhook-timestamp'] - Date.now() / 1000)).toBeLessThan(3600)
}

describeOnEachLedger('webhooks', (newHome) => {
  test("each change of a caller's own pins arrives signed and in order, though every first try fails", async () => {
    const [tried, taken] = [new Set(), []]
    const site = await startSite((request, response) => {
      const isRetry = tried.has(request.headers['webhook-id'])
      tried.add(request.headers['webhook-id'])
      if (isRetry) taken.push(JSON.parse(request.body))
      response.writeHead(isRetry ? 204 : 500).end()
    })
    const providers = { provider: memoryProvider() }
    const { caller } = await startService({ ...(await newHome()), providers, service: { webhooks: quickly } })
    const [ci, other] = [await caller('ci'), await caller('other')]
    const { id, secret } = (await ci.post('/webhooks', { url: `${site.url}/hook?key=1` })).body
    await other.post('/upload', fileOf(0).bytes)
    const pins = await Promise.all([1, 2, 3].map(async (i) => (await ci.post('/upload', fileOf(i).bytes)).body))
    for (const pin of pins) await ci.delete(`/pins/${pin.id}`)

    const webhook = await ci.reaches(`/webhooks/${id}`, { waiting: 0 })
    expect(webhook).toEqual({
      id,
      origin: site.url,
      waiting: 0,
      dropped: 0,
      created: expect.any(String),
      lastDelivered: expect.any(String),
    })
    expect(taken).toHaveLength(12)
    for (const { id: requestid, cid } of pins) {
      const expected = ['queued', 'pinning', 'pinned', 'removed'].map((status) => ({
        requestid,
        status,
        cid,
        type: 'changed',
        name: '',
      }))
      expect(taken.filter((event) => event.requestid === requestid)).toEqual(expected)
    }
    for (const request of site.requests) expectSigned(request, secret)
    expect(site.requests[0].url).toBe('/hook?key=1')
    expect([(await other.get(`/webhooks/${id}`)).status, (await other.delete(`/webhooks/${id}`)).status]).toEqual([
      404, 404,
    ])
    expect((await other.read('/webhooks')).webhooks).toEqual([])
    expect([(await ci.delete(`/webhooks/${id}`)).status, (await ci.read('/webhooks')).webhooks]).toEqual([204, []])
  })

  test('an event that a killed server was sending is sent by the next', async () => {
    const place = await newHome()
    const site = await startSite((_, response) => site.requests.length > 1 && response.end())
    const service = { allowAddresses: ['127.0.0.1'], webhooks: { timeout: '1h' } }
    writeFileSync(join(place.home, 'carpin.json'), JSON.stringify({ service }))
    const env = { CARPIN_DATABASE_URL: place.databaseUrl ?? '', CARPIN_SERVICE_KEY: serviceKey }
    const doomed = await spawnServer([], { home: place.home, env })
    const { id, secret } = (await clientOf(doomed.url).post('/webhooks', { url: site.url })).body
    await clientOf(doomed.url).post('/upload', fileOf(0).bytes)
    await until(() => expect(site.requests).toHaveLength(1))
    doomed.child.kill('SIGKILL')
    await doomed.done

    await clientOf((await startService(place)).url).reaches(`/webhooks/${id}`, { waiting: 0, dropped: 0 })
    const [first, second] = site.requests
    expect([second.body, second.headers['webhook-id']]).toEqual([first.body, first.headers['webhook-id']])
    expectSigned(second, secret)
  })

  test('waiting events and tries are capped, and a redirect is not followed', async () => {
    const site = await startSite((_, response) => response.writeHead(307, { location: '/elsewhere' }).end())
    const options = { ...(await newHome()), service: { webhooks: { ...quickly, attempts: 3, maxWaiting: 2 } } }
    const ci = await (await startService(options, { work: false })).caller('ci')
    const { id } = (await ci.post('/webhooks', { url: site.url })).body
    for (const seed of [1, 2, 3]) await ci.post('/upload', fileOf(seed).bytes)
    expect(await ci.read(`/webhooks/${id}`)).toMatchObject({ waiting: 2, dropped: 1 })
    await startService(options)
    await ci.reaches(`/webhooks/${id}`, { waiting: 0, dropped: 3, error: expect.stringContaining('status 307') })
    expect(site.requests.map(({ url }) => url)).toEqual(Array(6).fill('/'))
  })
})

test('a name that leads to a private address is refused when it is dialled, and no secret is kept', async () => {
  const site = await startSite((_, response) => response.end())
  const home = temporaryFolder()
  const { caller, logs, pinner } = await startService({
    home,
    service: { allowAddresses: [], webhooks: { attempts: 1 } },
  })
  const ci = await caller('ci')
  const { id, secret } = (await ci.post('/webhooks', { url: `http://localhost:${site.port}/hush` })).body
  await ci.post('/upload', fileOf(0).bytes)
  const webhook = await ci.reaches(`/webhooks/${id}`, {
    dropped: 1,
    error: expect.stringContaining('not a public address'),
  })
  expect(site.requests).toEqual([])

  const ledger = readdirSync(home)
    .filter((name) => name.startsWith('ledger'))
    .map((name) => readFileSync(join(home, name), 'latin1'))
  expect(ledger.join()).toContain(id)
  for (const hidden of ['hush', secret.slice(6), serviceKey])
    expect(JSON.stringify([ledger, logs, webhook])).not.toContain(hidden)
  await pinner.tokens.revoke('ci')
  expect(await pinner.webhooks.list(ci.owner)).toEqual([])
})
