import { parseCid } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { kuboBin, startKubo } from '../support/kubo.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { openPinner } from '../support/pinner.js'
import { serveEns } from './ens.js'
import { addTo, pinnedIn, serveDns, serveHttp } from './support.js'

// A lookup on an overloaded machine may take any time.
const timeout = '10m'

describe.skipIf(!kuboBin)('names', () => {
  let owner
  let mirror
  let serial = 0
  beforeAll(async () => {
    ;[owner, mirror] = await Promise.all([
      startKubo(),
      startKubo({
        online: true,
        configure: (config) => {
          config.Routing.Type = 'dhtserver'
        },
      }),
    ])
  })
  afterAll(() => Promise.all([owner?.stop(), mirror?.stop()]))

  /** A new key in a Kubo. `publish` points it at new content, and gives that CID and the signed record. */
  async function newName(kubo = owner, query = {}) {
    const key = `key${serial++}`
    const { Id: name } = await (await kubo.rpc('key/gen', { arg: key, ...query })).json()
    const publish = async (more = {}) => {
      const cid = await addTo(kubo, `version ${serial++}`)
      await (await kubo.rpc('name/publish', { arg: cid, key, 'allow-offline': true, ...more })).text()
      const response = await fetch(`${kubo.gateway}/ipns/${name}?format=ipns-record`)
      return { cid, record: Buffer.from(await response.arrayBuffer()) }
    }
    return { name, publish }
  }

  /** A gateway that gives whatever record the test chooses. */
  async function replay(record) {
    const gateway = { record, asked: 0 }
    gateway.url = await serveHttp((_, response) => {
      gateway.asked++
      response.end(gateway.record)
    })
    return gateway
  }

  it('follows an IPNS name as a real Kubo changes it, keeping the last two versions', async () => {
    const { name, publish } = await newName()
    const providers = { mirror: { type: 'kubo', url: mirror.url } }
    const pinner = await openPinner({ gateways: [`${owner.gateway}/ipfs/%s`], providers, names: { timeout } })
    const [versions, seen] = [[], []]
    for (let round = 0; round < 3; round++) {
      versions.push((await publish()).cid)
      expect(await pinner.sync(`ipns://${name}`, { prune: true, keep: 2 })).toMatchObject({ format: 'name', ok: true })
      seen.push(await pinnedIn(mirror, ...versions))
    }
    expect(seen).toEqual([[true], [true, true], [false, true, true]])
    expect((await pinner.sync(`/ipns/${name}`, { prune: true, keep: 2 })).steps).toEqual([])
  })

  it("reads a record from a Kubo provider's RPC, for an RSA key in the older spelling", async () => {
    const { name, publish } = await newName(mirror, { type: 'rsa', size: 2048, 'ipns-base': 'b58mh' })
    const { cid } = await publish()
    const pinner = await openPinner({ providers: { mirror: { type: 'kubo', url: mirror.url } }, names: { timeout } })
    expect(name).toMatch(/^Qm/)
    expect((await pinner.resolveName(`${name}/a/b`)).path).toBe(`/ipfs/${cid}/a/b`)
  })

  describeOnEachLedger('an older record', (newHome) => {
    it('loses to a newer one, and is refused from then on, over a restart', async () => {
      const { name, publish } = await newName()
      const [first, second] = [await publish(), await publish()]
      const [stale, current] = [await replay(first.record), await replay(second.record)]
      const settings = { ...(await newHome()), names: { timeout } }
      const pinner = await openPinner({ ...settings, gateways: [stale.url, current.url] })
      expect((await pinner.resolveName(name)).path).toBe(`/ipfs/${second.cid}`)
      await pinner.close()

      const again = await openPinner({ ...settings, gateways: [stale.url] })
      await expect(again.sync(`ipns://${name}`)).rejects.toThrow('sequence 0: it is older than the one already seen')
      const recalled = await again.resolveName(name, { offline: true })
      expect([recalled.path, Buffer.from(recalled.record)]).toEqual([`/ipfs/${second.cid}`, second.record])
    })
  })

  it("refuses a record that has expired, is changed, or is another key's", async () => {
    const { name, publish } = await newName()
    const { cid, record } = await publish({ lifetime: '1h' })
    const gateway = await replay(record)
    const pinner = await openPinner({ gateways: [gateway.url], names: { timeout } })
    const other = await (await newName()).publish()
    for (const bad of [
      other.record,
      Buffer.from(record.toString('latin1').replaceAll(cid, other.cid), 'latin1'),
      '<html>',
    ]) {
      gateway.record = bad
      await expect(pinner.resolveName(name)).rejects.toThrow("gave a record that the name's key did not sign")
    }
    gateway.record = record
    onTestFinished(() => vi.useRealTimers())
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * 3_600_000 })
    await expect(pinner.resolveName(name)).rejects.toThrow('gave a record that has expired')
  })

  it("asks once within a record's time to live", async () => {
    const { name, publish } = await newName()
    const gateway = await replay((await publish({ ttl: '1h' })).record)
    const pinner = await openPinner({ gateways: [gateway.url], names: { timeout } })
    await pinner.resolveName(name)
    await pinner.resolveName(`ipns://${name.toUpperCase()}`)
    expect(gateway.asked).toBe(1)
  })

  it('gives up on a gateway that never answers', async () => {
    const pinner = await openPinner({ gateways: [await serveHttp(() => {})], names: { timeout: 50 } })
    await expect(pinner.resolveName((await newName()).name)).rejects.toThrow('did not answer')
  })

  it('follows a DNSLink, through another name too, and keeps its pin when the record goes', async () => {
    const { name, publish } = await newName()
    const [first, { cid: second }] = [await addTo(owner, 'by DNS'), await publish()]
    const records = { '_dnslink.site.test': ['v=spf1', 'dnslink=/ipfs/broken', `dnslink=/ipfs/${first}`] }
    const names = { dnsServers: [await serveDns(records)], timeout }
    const pinner = await openPinner({
      gateways: [owner.gateway],
      providers: { mirror: { type: 'kubo', url: mirror.url } },
      names,
    })
    await pinner.sync('dnslink://Site.test', { prune: true })
    expect(await pinnedIn(mirror, first, second)).toEqual([true, false])
    records['_dnslink.site.test'] = [`dnslink=/ipns/${name}`]
    await pinner.sync('ipns://site.test', { prune: true })
    expect(await pinnedIn(mirror, first, second)).toEqual([false, true])

    records['_dnslink.site.test'] = []
    await expect(pinner.sync('ipns://site.test', { prune: true })).rejects.toThrow('site.test has no DNSLink')
    records['_dnslink.site.test'] = ['dnslink=/ipns/site.test']
    await expect(pinner.sync('ipns://site.test', { prune: true })).rejects.toThrow('leads to a loop')
    expect(await pinnedIn(mirror, second)).toEqual([true])
  })

  it("resolves an ENS name's content hash", async () => {
    const cid = parseCid(await addTo(owner, 'by ENS')).toV1()
    const ethereumRpc = await serveEns({
      'site.eth': { contenthash: `0xe301${Buffer.from(cid.bytes).toString('hex')}` },
    })
    const pinner = await openPinner({ names: { ethereumRpc, timeout } })
    expect((await pinner.resolveName('/ipns/Site.eth/x')).path).toBe(`/ipfs/${cid}/x`)
    await expect(pinner.resolveName('other.eth')).rejects.toThrow('not registered in ENS')
    await expect((await openPinner()).resolveName('site.eth')).rejects.toThrow('no Ethereum node is configured')
  })
})
