import { createPrivateKey } from 'node:crypto'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { privateKeyFromRaw } from '@libp2p/crypto/keys'
import { generateIdentity, identityToRecipient } from 'age-encryption'
import { Cloudflare } from 'cloudflare/client'
import { createIPNSRecord, marshalIPNSRecord } from 'ipns'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { startCloudflare } from '../doubles/cloudflare.js'
import { serveDns } from '../sets/support.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { startIpnsRouter } from './router.js'
import { forTest, newKey } from './support.js'

/** A provider that keeps stamps, so that a fresh home can learn the versions. */
function stampingProvider() {
  const provider = memoryProvider()
  const stamps = new Map()
  const { status, list } = provider
  const stamped = (pin) => pin && { ...pin, stamp: stamps.get(pin.cid) }
  return Object.assign(provider, {
    restamp: async ({ cid }, stamp) => void stamps.set(cid, stamp),
    status: async (cid) => stamped(await status(cid)),
    async *list() {
      for await (const pin of list()) yield stamped(pin)
    },
  })
}

/** `fresh()` opens an empty home, and `deploy` pins from one. */
async function site(publishers, settings = {}) {
  const [router, provider] = [await forTest(startIpnsRouter()), stampingProvider()]
  const fresh = (more) =>
    openPinner({ providers: { provider }, routers: [router.url], publishers, ...settings, ...more })
  const deploy = async (text, options, pinner) =>
    (pinner ?? (await fresh())).pin(Buffer.from(text), { name: 'site', publish: Object.keys(publishers), ...options })
  return { router, provider, fresh, deploy, held: () => [...provider.pins.keys()] }
}

function later(ms) {
  const spy = vi
    .spyOn(Date, 'now')
    .mockImplementation(() => Math.round(performance.timeOrigin + performance.now()) + ms)
  onTestFinished(() => spy.mockRestore())
}

const always = Number.POSITIVE_INFINITY
const ipns = (more) => ({ live: { type: 'ipns', key: newKey(), ...more } })

describe('ipns', () => {
  test('beats a sequence that another program used, even in a record that has expired', async () => {
    const publishers = ipns()
    const { router, deploy } = await site(publishers)
    const first = await deploy('one')
    const [{ address }] = first.publications
    const { d, x } = createPrivateKey(publishers.live.key).export({ format: 'jwk' })
    const key = privateKeyFromRaw(Buffer.concat([d, x].map((part) => Buffer.from(part, 'base64url'))))
    const foreign = await createIPNSRecord(key, `/ipfs/${first.cid}`, 2n ** 60n, 1)
    const name = address.slice('ipns://'.length)
    router.records.delete(name)
    const headers = { 'content-type': 'application/vnd.ipfs.ipns-record' }
    router.inject('reply', { on: /^GET/, reply: { headers, text: marshalIPNSRecord(foreign) } })
    const { cid } = await deploy('two')
    expect(router.recordOf(address)).toMatchObject({ value: `/ipfs/${cid}`, sequence: 2n ** 60n + 1n })
  })

  test('does not go backwards once the network has forgotten the name', async () => {
    const { router, deploy } = await site(ipns())
    const [{ address }] = (await deploy('one')).publications
    await deploy('two')
    const { sequence } = router.recordOf(address)
    router.records.clear()
    later(3 * 86_400_000)
    await deploy('three')
    expect(router.recordOf(address).sequence).toBeGreaterThan(sequence)
  })

  test('does not publish when it cannot ask, or take a yes for proof', async () => {
    const other = await forTest(startIpnsRouter())
    const { router, deploy, fresh } = await site(ipns())
    router.inject('error', { on: 'any', times: always })
    const unasked = await deploy('one', {}, await fresh({ routers: [router.url, other.url] }))
    expect(unasked.publications).toMatchObject([{ state: 'failed', error: expect.stringContaining('Cannot ask') }])
    expect([...router.requests, ...other.requests].filter(({ method }) => method === 'PUT')).toEqual([])
    router.clearFaults()

    router.inject('lose', { times: always })
    const lost = await deploy('one', {}, await fresh({ routers: [router.url, other.url] }))
    expect(lost.publications[0]).toMatchObject({
      state: 'failed',
      error: expect.stringMatching(/moved only at .*does not give it back/),
    })
    const nowhere = await deploy('one', {}, await fresh({ routers: [] }))
    expect(nowhere.publications[0].error).toContain('no router or Kubo provider keeps IPNS records')
  })

  test('passes over a router that keeps no records', async () => {
    const indexer = await forTest(startIpnsRouter())
    indexer.inject('error', { on: 'any', status: 501, times: always })
    const { router, deploy, fresh } = await site(ipns())
    const pin = await deploy('one', {}, await fresh({ routers: [indexer.url, router.url] }))
    expect(pin.publications).toMatchObject([{ state: 'published' }])
  })

  test('makes a key loudly, and never a second one for a home that has lost it', async () => {
    const { deploy, fresh, provider } = await site({ live: { type: 'ipns' } })
    await expect(deploy('one', {}, await fresh({ makeKeys: false }))).rejects.toMatchObject({ code: 'invalid_config' })
    expect(provider.pins.size).toBe(0)
    const [home, notices] = [temporaryFolder(), []]
    const pinner = await fresh({ home, onNotice: ({ message }) => notices.push(message) })
    const { cid, publications } = await deploy('one', {}, pinner)
    const file = join(home, 'keys', 'ipns-live.pem')
    expect(notices.join()).toContain(file)
    const elsewhere = await fresh({ publishers: { live: { type: 'ipns', key: readFileSync(file, 'utf8') } } })
    expect(await elsewhere.publish(cid, { to: 'live' })).toMatchObject([{ address: publications[0].address }])
    rmSync(file)
    await expect(pinner.publish(cid, { to: 'live' })).rejects.toThrow(`lacks the key of ${publications[0].address}`)
  })
})

describeOnEachLedger('background work', (ledgerOptions) => {
  test("puts the newest record again, renews it, and never undoes another home's", async () => {
    const { router, deploy, fresh } = await site(ipns({ ttl: '1s', lifetime: '1h' }))
    const pinner = await fresh(await ledgerOptions())
    const [{ address, lapses }] = (await deploy('one', {}, pinner)).publications
    expect(lapses).toBe(new Date(router.recordOf(address).validity).toISOString())
    const { cid } = await deploy('two')
    const { sequence, validity } = router.recordOf(address)
    const stop = new AbortController()
    later(40 * 60_000)
    const working = pinner.work({ signal: stop.signal })
    await expect.poll(() => router.recordOf(address).validity > validity, { timeout: 30_000 }).toBe(true)
    expect(router.recordOf(address)).toMatchObject({ value: `/ipfs/${cid}`, sequence })
    await expect.poll(async () => (await pinner.status(cid, { refresh: true }))[0].published).toHaveLength(1)
    expect((await pinner.publish(cid, { to: 'live' }))[0]).toMatchObject({ state: 'published', lapses: undefined })

    router.records.clear()
    later(60 * 60_000)
    await expect.poll(() => router.recordOf(address)?.value, { timeout: 30_000 }).toBe(`/ipfs/${cid}`)
    stop.abort()
    await working
  })
})

test('background work takes up a name that only CI has published', async () => {
  const { router, deploy, fresh } = await site(ipns())
  const [{ address }] = (await deploy('one')).publications
  const other = await forTest(startIpnsRouter())
  const stop = new AbortController()
  const working = (await fresh({ routers: [router.url, other.url] })).work({ signal: stop.signal })
  await expect.poll(() => other.recordOf(address), { timeout: 30_000 }).toEqual(router.recordOf(address))
  stop.abort()
  await working
})

describe('a name', () => {
  test('moves only to what a provider that serves the network has now', async () => {
    const cold = memoryProvider({ limits: { servesIpfs: false } })
    const { router, provider, deploy, fresh } = await site(ipns())
    await expect(deploy('one', {}, await fresh({ providers: { cold } }))).rejects.toThrow('No provider serves')
    const pinner = await fresh({ providers: { provider, cold } })
    expect((await deploy('one', { to: ['cold'] }, pinner)).publications).toMatchObject([{ state: 'failed' }])
    await deploy('two', { publish: undefined }, pinner)
    provider.pins.clear()
    expect(await pinner.publish('site', { to: 'live' })).toMatchObject([{ state: 'failed', errorCode: 'not_found' }])
    expect(router.records.size).toBe(0)
  })

  test('moves to an empty version only when it is given the CID', async () => {
    const { router, deploy, fresh, held } = await site(ipns({ ttl: 0 }))
    const first = await deploy('one')
    const [{ address }] = first.publications
    const pinner = await fresh()
    for (const empty of [temporaryFolder(), writeTree({ 'index.html': '', '.env': 'A=1' })]) {
      const { publications } = await pinner.pin(empty, { name: 'site', keep: 1, publish: 'live' })
      expect(publications).toMatchObject([{ state: 'failed', errorCode: 'invalid_input' }])
    }
    const [byName] = await pinner.publish('site', { to: 'live' })
    expect(byName).toMatchObject({ state: 'failed', errorCode: 'invalid_input' })
    expect([router.recordOf(address).value, held()[0]]).toEqual([`/ipfs/${first.cid}`, first.cid])
    expect(await pinner.publish(byName.cid, { to: 'live' })).toMatchObject([{ state: 'published' }])
  })

  test('that leads to a ciphertext is not given clear content, which is not sent', async () => {
    const { deploy, fresh, held } = await site(ipns())
    const pinner = await fresh()
    const encryptTo = await identityToRecipient(await generateIdentity())
    const { cid } = await deploy('secret', { encryptTo, profile: 'unixfs-v0-2015' }, pinner)
    for (const options of [{}, { name: undefined }, { keep: 3, publish: undefined }]) {
      await expect(deploy('secret', options, pinner)).rejects.toThrow('would be sent in the clear')
    }
    expect(held()).toEqual([cid])

    await deploy('public', { publish: undefined }, pinner)
    await pinner.publish('site', { to: 'live' })
    expect((await deploy('public too', { keep: 3 }, pinner)).publications).toMatchObject([{ state: 'published' }])
  })

  test("does not move to a set's pin by that pin's name, and gives the CID", async () => {
    const { deploy, fresh } = await site(ipns())
    const pinner = await fresh()
    const { cid } = await deploy('one', { owner: 'set:web', publish: undefined }, pinner)
    await expect(pinner.publish('site', { to: 'live' })).rejects.toMatchObject({
      message: expect.stringContaining('is a pin of set:web'),
      hint: expect.stringContaining(cid),
    })
  })

  test('is mentioned when its target is unpinned', async () => {
    const { deploy, fresh } = await site(ipns())
    const notices = []
    const pinner = await fresh({ onNotice: ({ message }) => notices.push(message) })
    await deploy('one', {}, pinner)
    const { cid } = await deploy('two', {}, pinner)
    await pinner.unpin('site~1')
    expect(notices).toEqual([])
    await pinner.unpin('site')
    expect(notices).toEqual([expect.stringContaining(`(live) still points to ${cid}`)])
  })

  test('is refused bad options before anything is sent', async () => {
    const { provider, deploy, fresh } = await site(ipns())
    for (const options of [{ publish: 'constructor' }, { publish: [] }, { wait: 'accepted' }, { owner: 'token:1' }]) {
      await expect(deploy('one', options)).rejects.toMatchObject({ code: 'invalid_argument' })
    }
    await expect((await fresh()).publish('site~1', { to: 'live' })).rejects.toMatchObject({ code: 'not_found' })
    await expect(fresh({ publishers: { live: { type: 'dnslink' } } })).rejects.toMatchObject({ code: 'invalid_config' })
    expect(provider.pins.size).toBe(0)
  })

  const kinds = {
    ipns: async () => ipns(),
    dnslink: async () => atCloudflare(await forTest(startCloudflare())),
  }
  test.each(Object.keys(kinds))('of %s keeps its target, and its last for the TTL, from any home', async (kind) => {
    const { deploy, fresh, held } = await site(await kinds[kind]())
    const [one, two] = [await deploy('one', { keep: 1 }), await deploy('two', { keep: 1 })]
    expect(two.pruning.held).toMatchObject([{ cid: one.cid, publisher: 'live' }])
    await deploy('two', { keep: 1 })
    expect(held()).toEqual([one.cid, two.cid])

    await (await fresh()).publish('site~1', { to: 'live' })
    const three = await deploy('three', { keep: 1, publish: undefined })
    expect(held()).toEqual([one.cid, two.cid, three.cid])
    later(302_000)
    const four = await deploy('four', { keep: 1, publish: undefined })
    expect(held()).toEqual([one.cid, four.cid])
  })

  test('that cannot be read or moved keeps every version', async () => {
    const { router, deploy, held } = await site(ipns({ ttl: 0 }))
    await deploy('one')
    await deploy('two', { publish: undefined })
    router.inject('error', { on: 'any', times: always })
    expect((await deploy('three', { keep: 1, publish: undefined })).pruning.error).toContain(
      'what live points to cannot be read',
    )
    expect((await deploy('three', { keep: 1 })).pruning.error).toContain('not published yet')
    expect(held()).toHaveLength(3)
    router.clearFaults()
    const { cid } = await deploy('three', { keep: 1 })
    expect(held()).toEqual([cid])
  })
})

const atCloudflare = ({ token, api }, domain = 'www.example.org') => ({
  live: { type: 'dnslink', domain, cloudflare: { token, url: api } },
})

describe('dnslink', () => {
  const name = '_dnslink.www.example.org'

  test("changes its one record, as Cloudflare's own client sees it", async () => {
    const double = await forTest(startCloudflare())
    const { DNS } = await import('cloudflare/resources/dns/dns')
    const { Zones } = await import('cloudflare/resources/zones/zones')
    const client = new Cloudflare({ apiToken: double.token, baseURL: double.api, maxRetries: 0 })
    const { records } = new DNS(client)
    const [{ id: zone_id }] = (await new Zones(client).list({ name: 'example.org' })).result
    const txt = (name, content) => records.create({ zone_id, type: 'TXT', name, content, ttl: 1 })
    const others = [
      await txt(name, '"verification=1"'),
      await txt('_dnslink.example.org', '"dnslink=/ipns/elsewhere.org"'),
    ]
    async function listed(query) {
      const found = []
      for await (const record of records.list({ zone_id, per_page: 2, ...query })) found.push(record)
      return found
    }

    const { deploy } = await site(atCloudflare(double))
    double.inject('drop-answer')
    const one = await deploy('one')
    expect(one.publications).toMatchObject([{ state: 'published', address: 'ipns://www.example.org' }])
    const [, made] = await listed({ type: 'TXT', name: { exact: name } })
    expect(made.content).toBe(`"dnslink=/ipfs/${one.cid}"`)
    const own = { ttl: 120, comment: 'the home page', tags: ['team:web'] }
    await records.update(made.id, { zone_id, type: 'TXT', name, content: made.content, ...own })
    const two = await deploy('two')
    expect(await listed()).toEqual([
      ...others,
      expect.objectContaining({ id: made.id, content: `"dnslink=/ipfs/${two.cid}"`, ...own }),
    ])
    // With the user's comment there, a fresh home cannot tell what the last target was.
    expect((await deploy('three', { keep: 1, publish: undefined })).pruning.dropped).toEqual([])

    await txt(name, '"dnslink=/ipns/elsewhere.org"')
    const before = await listed()
    expect((await deploy('four')).publications[0].error).toContain('has 2 DNSLink records')
    expect(await listed()).toEqual(before)
    const stranger = new Cloudflare({ apiToken: 'wrong', baseURL: double.api, maxRetries: 0 })
    await expect(new Zones(stranger).list()).rejects.toMatchObject({ status: 403, errors: [{ code: 10_000 }] })
  })

  test('without a token gives the record to set, and spares what DNS says', async () => {
    const zone = {}
    const names = { dnsServers: [await serveDns(zone)] }
    const { deploy, fresh, held } = await site({ live: { type: 'dnslink', domain: 'www.example.org' } }, { names })
    const pinner = await fresh()
    const one = await deploy('one', { keep: 1 }, pinner)
    const record = { name, type: 'TXT', value: `dnslink=/ipfs/${one.cid}` }
    expect(one.publications).toMatchObject([{ state: 'manual', record }])
    zone[name] = [record.value]
    expect(await pinner.publish('site', { to: 'live' })).toMatchObject([{ state: 'published' }])
    const two = await deploy('two', { keep: 1 })
    zone[name] = [two.publications[0].record.value]
    await deploy('two', { keep: 1 }, pinner)
    expect(held()).toEqual([one.cid, two.cid])
    later(302_000)
    await deploy('two', { keep: 1 }, pinner)
    expect(held()).toEqual([two.cid])
  })
})

test('ens gives the content hash of EIP-1577, and prunes nothing without a node to ask', async () => {
  const { provider, fresh, deploy } = await site({ live: { type: 'ens', name: 'example.eth' } })
  const cid = 'QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4'
  provider.pins.set(cid, { state: 'pinned' })
  const value = '0xe3010170122029f2d17be6139079dc48696d1f582a8530eb9805b561eda517e22a892c7e3f1f'
  expect(await (await fresh()).publish(cid, { to: 'live' })).toMatchObject([{ state: 'manual', record: { value } }])
  expect((await deploy('one', { keep: 1 })).pruning.error).toContain('what live points to cannot be read')
})
