import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid } from '@carpin/core'
import { expect, test } from 'vitest'
import { temporaryFolder } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate } from '../support/pinner.js'
import { formOf, spawnServer } from '../support/server.js'
import { clientOf, fileOf, serviceKey, startGateway, startService, startSite, until } from './support.js'

const ended = (client, { id }) => client.reaches(`/jobs/${id}`, { state: expect.stringMatching(/done|failed/) })
const archive = async (client, job) => ended(client, (await client.post('/jobs', job)).body)

describeOnEachLedger('archive jobs', (newHome) => {
  test('a batch of URLs and IPFS addresses is answered at once, and can be streamed to its end', async () => {
    const [report, remote, held] = [fileOf('report'), fileOf('remote'), gate()]
    let failures = 0
    const site = await startSite(async ({ url }, response) => {
      await held
      if (url === '/moved') response.writeHead(302, { location: '/files/report%201.pdf' }).end()
      else if (url === '/flaky' && failures++ === 0) response.writeHead(503).end()
      else response.writeHead(url === '/gone' ? 404 : 200).end(report.bytes)
    })
    const provider = memoryProvider()
    const gateways = [(await startGateway([remote])).url]
    const { url, caller, pinner } = await startService({ ...(await newHome()), gateways, providers: { provider } })
    const [ci, other] = [await caller('ci'), await caller('other')]
    const folder = await pinner.pin([{ path: 'a/b.txt', content: 'inside' }], { to: [] })
    const urls = ['/files/report%201.pdf', '/moved', '/flaky', '/gone'].map((path) => site.url + path)
    const sources = [...urls, { source: `ipfs://${remote.cid}`, name: 'remote' }, `/ipfs/${folder.cid}/a/b.txt`]

    const { status, headers, body: job } = await ci.post('/jobs', { sources })
    expect([status, headers.get('location'), job.state]).toEqual([202, `/jobs/${job.id}`, 'running'])
    const stream = await fetch(`${url}/jobs/${job.id}/events`, { headers: { authorization: `Bearer ${ci.secret}` } })
    held.open()
    const events = (await stream.text()).match(/^data: .*/gm).map((line) => JSON.parse(line.slice(6)))
    const inside = (await pinner.stat(`${folder.cid}/a/b.txt`)).cid
    expect(events[0].state).toBe('running')
    expect(events.at(-1)).toMatchObject({ state: 'failed', total: 6, pinned: 5, failed: 1 })
    expect(events.at(-1).items).toMatchObject([
      { kind: 'url', source: site.url, name: 'report 1.pdf', state: 'pinned', cid: report.cid },
      { state: 'pinned', cid: report.cid },
      { state: 'pinned', cid: report.cid },
      { state: 'failed', error: expect.stringContaining('status 404') },
      { kind: 'ipfs', name: 'remote', state: 'pinned', cid: remote.cid },
      { name: 'b.txt', state: 'pinned', cid: inside },
    ])
    expect([...provider.pins.keys()].sort()).toEqual([report.cid, remote.cid, inside].sort())

    for (const reply of [
      other.get(`/jobs/${job.id}`),
      other.get(`/jobs/${job.id}/events`),
      other.delete(`/jobs/${job.id}`),
    ]) {
      expect((await reply).status).toBe(404)
    }
    expect([(await other.read('/jobs')).jobs, (await ci.read('/jobs')).jobs]).toMatchObject([[], [{ id: job.id }]])
  })

  test('files that one server took, and a download that a killed one had begun, are finished by another', async () => {
    const place = await newHome()
    const [file, uploaded] = [fileOf('download'), fileOf('uploaded')]
    const site = await startSite((_, response) =>
      site.requests.length > 1 ? response.end(file.bytes) : response.write('x'),
    )
    const config = join(place.home, 'carpin.json')
    writeFileSync(config, JSON.stringify({ service: { allowAddresses: ['127.0.0.1'] } }))
    const env = { CARPIN_DATABASE_URL: place.databaseUrl ?? '', CARPIN_SERVICE_KEY: serviceKey }
    const doomed = await spawnServer([], { home: place.home, env })
    const before = clientOf(doomed.url)
    const download = (await before.post('/jobs', { source: `${site.url}/file` })).body
    await until(() => expect(site.requests).toHaveLength(1))
    expect((await before.read(`/jobs/${download.id}`)).items[0].state).toBe('fetching')
    const files = (await before.post('/jobs/files', formOf({ 'a.bin': uploaded.bytes, 'b.txt': 'b' }).body)).body
    doomed.child.kill('SIGKILL')
    await doomed.done

    const after = clientOf((await startService(place)).url)
    expect(await ended(after, download)).toMatchObject({ state: 'done', items: [{ cid: file.cid }] })
    expect(await ended(after, files)).toMatchObject({
      state: 'done',
      items: [{ name: 'a.bin', cid: uploaded.cid }, {}],
    })
  })

  test('a collection has the CID of a folder of the same files, which can be pinned and read', async () => {
    const { caller, pinner } = await startService({ ...(await newHome()), profile: 'kubo-v1' })
    const [ci, other] = [await caller('ci'), await caller('other')]
    const files = { 'big.bin': fileOf('big', 600_000).bytes, 'note.txt': 'a note' }
    const cidOf = async (names) =>
      String(
        await computeCid(
          names.map((path) => ({ path, content: files[path] })),
          { profile: 'kubo-v1' },
        ),
      )
    const { id } = (await ci.post('/collections', { name: 'papers' })).body
    const path = `/collections/${id}`
    const { items } = (await ci.post(`/jobs/files?collection=${id}`, formOf(files).body)).body
    expect(await ci.read(path)).toMatchObject({ count: 2, cid: await cidOf(['big.bin', 'note.txt']) })
    const first = (await ci.post(`${path}/pin`)).body
    expect(await ci.read(`/ipfs/${first.cid}/note.txt`)).toBe('a note')
    expect((await ci.post(`${path}/pin`)).body.id).toBe(first.id)

    const theirs = (await other.post('/upload', Buffer.from('theirs'))).body.id
    const refused = [
      ...[
        other.get(path),
        other.delete(path),
        other.post(`${path}/pin`),
        other.post(`${path}/entries`, { pins: [theirs] }),
      ],
      ...[other.delete(`${path}/entries/${items[0].pin}`), other.post('/jobs', { source: first.cid, collection: id })],
      ci.post(`${path}/entries`, { pins: [theirs] }),
    ]
    for (const reply of refused) expect((await reply).status).toBe(404)
    expect((await other.read('/collections')).collections).toEqual([])
    expect((await ci.post('/collections', { name: 'papers' })).status).toBe(409)
    expect((await ci.post(`${path}/entries`, { pins: [{ pin: items[0].pin, name: '../x' }] })).status).toBe(400)

    await ci.delete(`/pins/${items[0].pin}`)
    const second = (await ci.post(`${path}/pin`)).body
    expect(second.cid).toBe(await cidOf(['note.txt']))
    await until(async () => expect(await pinner.count({ ids: [first.id] })).toBe(0))
    await ended(ci, (await ci.post('/jobs', { source: first.cid, name: 'note.txt', collection: id })).body)
    expect((await ci.read(path)).entries.map(({ name }) => name).sort((a, b) => a.length - b.length)).toEqual([
      'note.txt',
      expect.stringMatching(/^\w{8}-note\.txt$/),
    ])
    expect((await ci.delete(`${path}/entries/${items[1].pin}`)).status).toBe(204)
    expect((await ci.read('/collections')).collections).toMatchObject([{ name: 'papers', count: 1, pin: second.id }])
    expect([(await ci.delete(path)).status, (await ci.get(`/pins/${items[1].pin}`)).status]).toEqual([204, 200])
  })
})

test('by default a URL cannot reach loopback, by address or by name', async () => {
  const site = await startSite((_, response) => response.end('private'))
  const ci = await (await startService({ service: { allowAddresses: [] } })).caller('ci')
  for (const host of ['127.0.0.1', '2130706433', '[::1]', '[::ffff:127.0.0.1]']) {
    const url = `http://${host}:${site.port}/`
    expect([(await ci.post('/jobs', { source: url })).status, (await ci.post('/webhooks', { url })).status]).toEqual([
      403, 403,
    ])
  }
  const { items } = await archive(ci, { source: `http://localhost:${site.port}/` })
  expect([items[0].errorCode, site.requests]).toEqual(['forbidden', []])
})

test.runIf(process.platform === 'linux')('a redirect passes the guard too', async () => {
  const inner = await startSite((_, response) => response.end('private'), '127.0.0.2')
  const outer = await startSite((_, response) => response.writeHead(302, { location: inner.url }).end())
  const { items } = await archive(await (await startService()).caller('ci'), { source: outer.url })
  expect([items[0].errorCode, outer.requests.length, inner.requests]).toEqual(['forbidden', 1, []])
})

test("a download is capped in size, by the quota and in time, and its URL's secrets are kept nowhere", async () => {
  const site = await startSite(({ url }, response) => {
    if (url.startsWith('/declared')) response.writeHead(200, { 'content-length': 1e9 }).write('x')
    else if (url.startsWith('/endless')) response.write(fileOf('endless', 20_000).bytes)
    else if (url.startsWith('/echo')) response.writeHead(400).end(url)
    else if (url.startsWith('/short'))
      response.writeHead(200, { 'content-length': 100 }).write('x', () => response.destroy())
    else response.write('x')
  })
  const home = temporaryFolder()
  const { caller, logs, pinner } = await startService({
    home,
    service: { key: undefined, downloads: { maxSize: 10_000 } },
  })
  const sources = ['declared', 'endless', 'echo', 'short'].map((path) => `${site.url}/${path}/hush-path?key=hush-query`)
  const job = await archive(await caller('ci'), { sources })
  expect(job.items.map(({ errorCode }) => errorCode)).toEqual([
    'limit_exceeded',
    'limit_exceeded',
    'remote_error',
    'unreachable',
  ])
  expect(await pinner.count()).toBe(0)
  const ledger = readdirSync(home)
    .filter((name) => name.startsWith('ledger'))
    .map((name) => readFileSync(join(home, name), 'latin1'))
  expect(ledger.join()).toContain(site.url)
  expect(JSON.stringify([job, logs, ledger])).not.toContain('hush')
  if (process.platform !== 'win32') expect(statSync(join(home, 'service.key')).mode & 0o777).toBe(0o600)

  const poor = await (await startService()).caller('poor', { quota: 5000 })
  expect((await archive(poor, { source: sources[1] })).items[0].errorCode).toBe('quota_exceeded')
  const hasty = await (await startService({ service: { downloads: { timeout: 50 } } })).caller('hasty')
  expect((await archive(hasty, { source: `${site.url}/slow` })).items[0].errorCode).toBe('timeout')
})

test('removing a job stops its download, and a bad job is refused whole', async () => {
  const closed = gate()
  const site = await startSite((_, response) => response.on('close', closed.open).write('x'))
  const ci = await (await startService()).caller('ci')
  const { id } = (await ci.post('/jobs', { source: site.url })).body
  await until(() => expect(site.requests).toHaveLength(1))
  expect((await ci.delete(`/jobs/${id}`)).status).toBe(204)
  await closed

  const bad = [
    {},
    { sources: [] },
    { sources: [site.url, '/etc/hosts'] },
    { source: 'file:///etc/hosts' },
    { source: site.url, to: ['x'] },
  ]
  for (const job of bad) expect([job, (await ci.post('/jobs', job)).status]).toEqual([job, 400])
  expect((await ci.post('/jobs', { sources: Array(1001).fill(site.url) })).status).toBe(413)
  expect((await ci.read('/jobs')).jobs).toEqual([])
})
