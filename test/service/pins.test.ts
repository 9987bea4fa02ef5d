import { describe, expect, onTestFinished, test } from 'vitest'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate } from '../support/pinner.js'
import { fileOf, startGateway, startService, until } from './support.js'

const anyStatus = 'status=queued,pinning,pinned,failed'
const idsIn = ({ results }) => results.map(({ requestid }) => requestid)

describeOnEachLedger('the Pinning Service API', (newHome) => {
  async function start(files) {
    const providers = { near: memoryProvider(), far: memoryProvider() }
    const service = await startService({ ...(await newHome()), gateways: [(await startGateway(files)).url], providers })
    return { ...service, ...providers, ci: await service.caller('ci') }
  }

  test('a pin is fetched, verified and replicated, and shows each copy', async () => {
    const [good, forged] = [fileOf('good'), { ...fileOf('forged'), bytes: fileOf('other').bytes }]
    const { ci, near, far } = await start([good, forged])
    const pin = { cid: good.cid, name: 'good', meta: { app: 'x' } }
    const { status, body } = await ci.post('/pins', pin)
    expect([status, body.pin, body.delegates]).toEqual([
      202,
      { ...pin, origins: [] },
      [expect.stringMatching(/^\/p2p\/Qm/)],
    ])
    const info = { 'copy:near': 'pinned', 'copy:far': 'pinned', dag_size: '1097' }
    await ci.reaches(`/pins/${body.requestid}`, { status: 'pinned', created: body.created, info })

    const lie = (await ci.post('/pins', { cid: forged.cid })).body.requestid
    await ci.reaches(`/pins/${lie}`, {
      status: 'failed',
      info: { status_details: expect.stringContaining(forged.cid) },
    })
    expect([[...near.pins.keys()], [...far.pins.keys()]]).toEqual([[good.cid], [good.cid]])

    expect(await ci.delete(`/pins/${body.requestid}`)).toMatchObject({ status: 202, body: '' })
    await until(() => expect(near.pins.size + far.pins.size).toBe(0))
  })

  test('a pin may come with all the addresses of a Kubo, and keeps those that can be dialled', async () => {
    const file = fileOf('many origins')
    const service = await startService({
      ...(await newHome()),
      gateways: [(await startGateway([file])).url],
      providers: { near: memoryProvider() },
    })
    const ci = await service.caller('ci')
    const reachable = Array.from({ length: 25 }, (_, i) => `/ip4/127.0.0.1/tcp/${4001 + i}/p2p/QmPeer`)
    const refused = Array.from({ length: 25 }, (_, i) => `/unix/socket-${i}/p2p/QmPeer`)
    const { status, body } = await ci.post('/pins', { cid: file.cid, origins: [...refused, ...reachable] })
    expect([status, body.pin?.origins]).toEqual([202, ['/p2p/QmPeer', ...reachable.slice(0, 19)]])
  })

  test('every filter works, and pins made at once page without gaps or repeats', async () => {
    const files = [fileOf(0), fileOf(1), { ...fileOf('never'), held: gate() }]
    const { ci } = await start(files)
    const ask = (i) =>
      ci.post('/pins', { cid: files[i % 2].cid, name: `Über_${i}%`, meta: { odd: String(i % 2), i: String(i) } })
    await Promise.all(Array.from({ length: 24 }, (_, i) => ask(i)))
    await ci.post('/pins', { cid: files[2].cid })
    await ci.reaches('/pins', { count: 24 })
    const first = await ci.read('/pins')
    expect(first.results).toHaveLength(10)

    const seen = [...first.results]
    while (seen.length < 24) {
      const page = await ci.read(`/pins?limit=7&before=${seen.at(-1).created}`)
      expect(page.count).toBe(24 - seen.length)
      seen.push(...page.results)
    }
    const times = seen.map(({ created }) => created)
    expect([...new Set(times)].sort().reverse()).toEqual(times)

    const counts = [
      [{ status: 'queued,pinning' }, 1],
      [{ status: 'queued,pinning,pinned,failed' }, 25],
      [{ cid: files[0].cid }, 12],
      [{ cid: `${files[0].cid},${files[1].cid}` }, 24],
      [{ name: 'Über_1%' }, 1],
      [{ name: 'über_1%' }, 0],
      [{ name: 'üBER_1%', match: 'iexact' }, 1],
      [{ name: 'ber_1', match: 'partial' }, 11],
      [{ name: 'BER_1', match: 'partial' }, 0],
      [{ name: 'üBER_2', match: 'ipartial' }, 5],
      [{ name: '%_', match: 'partial' }, 0],
      [{ meta: '{"odd":"1"}' }, 12],
      [{ meta: '{"odd":"1","i":"3"}' }, 1],
      [{ meta: '{"odd":"1","i":"2"}' }, 0],
      [{ 'meta[odd]': '1' }, 12],
      [{ 'meta[odd]': '1', 'meta[i]': '3' }, 1],
      [{ meta: '{"odd":"1"}', 'meta[i]': '2' }, 0],
      [{ 'meta[__proto__]': '1' }, 0],
      [{ after: times[5] }, 5],
      [{ after: times[9], before: times[5] }, 3],
      [{ before: times[23].replace('Z', '001+00:00') }, 1],
    ]
    for (const [query, count] of counts) {
      expect([query, (await ci.read(`/pins?${new URLSearchParams(query)}`)).count]).toEqual([query, count])
    }
  })

  test("bad requests get the specification's errors", async () => {
    const { ci } = await start([])
    const { cid } = fileOf(0)
    const queries = [
      'limit=0',
      'limit=1001',
      'status=done',
      'status=',
      'match=regex',
      'cid=x',
      'meta=[]',
      'meta[a]=1&meta[a]=2',
      'meta={"a":1}',
    ]
    const many = Array.from({ length: 11 }, (_, i) => fileOf(i).cid)
    const pins = [
      undefined,
      [],
      {},
      { cid: 'x' },
      { cid, name: 'n'.repeat(256) },
      { cid, meta: { a: {} } },
      { cid, name: '\0' },
    ]
    const replies = await Promise.all([
      ...[...queries, 'before=yesterday', 'after=2030-13-01T00:00:00Z', `cid=${many}`].map((query) =>
        ci.get(`/pins?${query}`),
      ),
      ...[...pins, { cid, origins: Array(1001).fill('/p2p/Qm') }].map((pin) => ci.post('/pins', pin)),
    ])
    const failure = (status, reason) => ({ status, body: { error: { reason, details: expect.any(String) } } })
    expect(replies).toMatchObject(replies.map(() => failure(400, 'BAD_REQUEST')))
    for (const reply of [ci.get('/pins/none'), ci.post('/pins/%00', { cid }), ci.delete('/pins/%00')]) {
      expect(await reply).toMatchObject(failure(404, 'NOT_FOUND'))
    }
    expect((await ci.read(`/pins?${anyStatus}`)).count).toBe(0)
  })

  test("a token cannot see, replace or remove another's pin of the same CID", async () => {
    const file = fileOf('shared')
    const { ci, caller, near } = await start([file])
    const other = await caller('other', { scopes: ['admin'] })
    const mine = (await ci.post('/pins', { cid: file.cid, name: 'same' })).body.requestid
    const theirs = (await other.post('/pins', { cid: file.cid, name: 'same' })).body.requestid
    await ci.reaches(`/pins/${mine}`, { status: 'pinned' })

    const path = `/pins/${mine}`
    for (const reply of [other.get(path), other.post(path, { cid: file.cid }), other.delete(path)]) {
      expect((await reply).status).toBe(404)
    }
    const listed = await other.read(`/pins?cid=${file.cid}&limit=1&${anyStatus}`)
    expect([listed.count, idsIn(listed)]).toEqual([1, [theirs]])
    await other.delete(`/pins/${theirs}`)
    expect(await ci.read(path)).toMatchObject({ status: 'pinned', info: { 'copy:near': 'pinned' } })
    expect(near.count('remove')).toBe(0)
  })

  test('a replaced pin keeps its content, and its cost, until the last of its successors is pinned', async () => {
    const [old, between, last] = [
      fileOf('old'),
      { ...fileOf('between'), held: gate() },
      { ...fileOf('last'), held: gate() },
    ]
    const { ci, near } = await start([old, between, last])
    const first = (await ci.post('/pins', { cid: old.cid })).body.requestid
    await ci.reaches(`/pins/${first}`, { status: 'pinned' })
    const raced = await Promise.all([1, 2].map(() => ci.post(`/pins/${first}`, { cid: between.cid })))
    expect(raced.map(({ status }) => status).sort()).toEqual([202, 404])
    const second = raced.find(({ status }) => status === 202).body.requestid
    const third = (await ci.post(`/pins/${second}`, { cid: last.cid })).body.requestid

    expect((await ci.get(`/pins/${first}`)).status).toBe(404)
    expect(idsIn(await ci.read(`/pins?${anyStatus}`))).toEqual([third])
    expect((await ci.read('/usage')).bytes).toBe(1097)
    let heldAtRemoval: string[] = []
    near.before.remove.push(() => {
      heldAtRemoval = [...near.pins.keys()]
    })
    last.held.open()
    await until(() => expect([...near.pins.keys()]).toEqual([last.cid]))
    expect(heldAtRemoval).toEqual([old.cid, last.cid])
    expect((await ci.read('/usage')).bytes).toBe(1097)
  })
})

describe.skipIf(!kuboBin)("Kubo's pin remote", () => {
  test('adds content that only it has, through the delegate, and lists and removes it', async () => {
    const [laptop, node] = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
    onTestFinished(() => Promise.all([laptop.stop(), node.stop()]).then())
    const far = memoryProvider()
    const retry = { attempts: 50, minDelay: 50, maxDelay: 500 }
    const { url, caller } = await startService({ providers: { node: { type: 'kubo', url: node.url }, far }, retry })
    const ci = await caller('laptop')
    const body = new FormData()
    body.append('file', new Blob([fileOf('private', 700_000).bytes]))
    const { Hash: cid } = await (await laptop.rpc('add', {}, { body })).json()

    const remote = (...args) => laptop.run('pin', 'remote', ...args)
    await remote('service', 'add', 'carpin', url, ci.secret)
    expect(await remote('add', '--service=carpin', '--name=notes', cid)).toMatch(/Status:\s+pinned/)
    expect([...far.pins.keys()]).toEqual([cid])
    expect(await node.run('pin', 'ls', '--type=recursive')).toContain(cid)
    const { ID, Addresses } = await (await node.rpc('id')).json()
    expect(Addresses[0]).toContain(ID)
    await ci.reaches('/pins', { results: [{ delegates: Addresses }] })

    expect(await remote('ls', '--service=carpin', '--name=notes')).toBe(`${cid}\tpinned\tnotes`)
    expect(await remote('service', 'ls', '--stat')).toMatch(/0\/0\/1\/0$/)
    await remote('rm', '--service=carpin', `--cid=${cid}`)
    expect(await remote('ls', '--service=carpin')).toBe('')
    await until(() => expect(far.pins.size).toBe(0))

    // With no node there is no real delegate, and the client must still be content.
    const file = fileOf('public')
    const plain = await startService({ gateways: [(await startGateway([file])).url] })
    const other = await plain.caller('laptop')
    await remote('service', 'add', 'plain', plain.url, other.secret)
    expect(await remote('add', '--service=plain', file.cid)).toMatch(/Status:\s+pinned/)
    await Promise.all(Array.from({ length: 30 }, () => other.post('/pins', { cid: file.cid })))
    expect((await remote('ls', '--service=plain')).split('\n')).toHaveLength(31)
  })
})
