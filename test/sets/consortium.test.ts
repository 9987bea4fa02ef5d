import { parseCid } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { seededBytes, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { serveEns } from './ens.js'
import { addTo, pinnedIn, savedOnWindows, serveHttp } from './support.js'

describe.skipIf(!kuboBin)('a consortium', () => {
  let source
  let target
  let serial = 0
  beforeAll(async () => {
    ;[source, target] = await Promise.all([startKubo(), startKubo()])
  })
  afterAll(() => Promise.all([source?.stop(), target?.stop()]))

  const content = (size) => addTo(source, seededBytes(size, serial++))
  const paths = (cids) => cids.map((cid) => `/ipfs/${cid}`)

  /** `quotas` maps each member to its figure. `propose` publishes a member's manifest. */
  async function setUp(total, quotas, gateway = source.gateway) {
    const members = Object.entries(quotas).map(([ensname, quota]) => ({ ensname, quotum: String(quota) }))
    const document = { type: 'consortium', quotum: String(total), members }
    const cid = await addTo(source, document)
    const ens = { 'group.eth': { consortium: `/ipfs/${cid}` } }
    const names = { ethereumRpc: await serveEns(ens), timeout: '10m' }
    const pinner = await openPinner({
      gateways: [gateway],
      providers: { node: { type: 'kubo', url: target.url } },
      names,
    })
    const propose = async (member, pin, unpin) => {
      const manifest = { type: 'manifest', quotum: '999999999999', pin: paths(pin), unpin: unpin && paths(unpin) }
      ens[member] = { consortiumManifest: `/ipfs/${await addTo(source, manifest)}` }
    }
    return {
      pinner,
      ens,
      cid,
      document,
      propose,
      sync: (options) => pinner.sync('group.eth', { prune: true, ...options }),
    }
  }

  it('refuses a member over quota, and one that is broken, while the others are pinned', async () => {
    const { ens, propose, sync } = await setUp(1e9, {
      'a.eth': 5000,
      'greedy.eth': 5000,
      'broken.eth': 5000,
      'absent.eth': 5000,
      'b.eth': 5000,
    })
    const [a, b, small, big] = await Promise.all([content(1000), content(4000), content(1000), content(600_000)])
    await propose('a.eth', [a])
    await propose('b.eth', [b])
    await propose('greedy.eth', [big, small])
    ens['broken.eth'] = { consortiumManifest: '/etc/hostname' }

    const { ok, problems, members } = await sync()
    expect(await pinnedIn(target, a, b, small, big)).toEqual([true, true, true, false])
    expect(ok).toBe(false)
    expect(problems.map(({ message }) => message).sort()).toEqual([
      'absent.eth: absent.eth is not registered in ENS, or has no resolver',
      'broken.eth: "/etc/hostname" is not an /ipfs/ or /ipns/ path',
      `greedy.eth: refused ${big}: it is larger than the 5.0 kB left of the member's quota of 5.0 kB`,
    ])
    expect(members.map(({ used }) => Math.floor(used / 1000))).toEqual([1, 1, 0, 0, 4])
  })

  it('weighs the blocks rather than what links claim, stops the fetch, and does not repeat it', async () => {
    const big = await content(3_000_000)
    const body = new FormData()
    body.append(
      'file',
      new Blob([
        JSON.stringify({ Data: { '/': { bytes: 'CAE' } }, Links: [{ Hash: { '/': big }, Name: 'x', Tsize: 1 }] }),
      ]),
    )
    const liar = (await (await source.rpc('dag/put', { 'store-codec': 'dag-pb' }, { body })).json()).Cid['/']
    const asked = []
    const gateway = await serveHttp(({ url }, response) => {
      asked.push(url)
      response.writeHead(307, { location: source.gateway + url }).end()
    })
    const { propose, sync } = await setUp(1e9, { 'a.eth': 400_000 }, gateway)
    await propose('a.eth', [liar])

    let fetched = 0
    const onProgress = ({ bytes }) => {
      fetched = Math.max(fetched, bytes)
    }
    expect((await sync({ onProgress })).problems).toMatchObject([
      { message: expect.stringContaining(`refused ${liar}`) },
    ])
    expect(fetched).toBeLessThan(1_000_000)
    expect(asked.join()).toContain(liar)
    asked.length = 0
    expect((await sync()).problems).toHaveLength(1)
    expect(asked.join()).not.toContain(liar)
  })

  it('holds all members to the total, counts shared content once, and lets nothing new push out the old', async () => {
    const { propose, sync } = await setUp(5000, { 'a.eth': 5000, 'b.eth': 5000 })
    const [shared, early, late] = await Promise.all([content(2000), content(2000), content(2000)])
    await propose('a.eth', [shared])
    await propose('b.eth', [shared, early])
    expect((await sync()).ok).toBe(true)
    await propose('a.eth', [late, shared])
    expect((await sync()).problems).toMatchObject([{ message: expect.stringContaining("the consortium's quota") }])
    expect(await pinnedIn(target, shared, early, late)).toEqual([true, true, false])
  })

  it('counts what it may not prune against the quota, and keeps old content when the new is refused', async () => {
    const { propose, sync } = await setUp(1e9, { 'a.eth': 3000 })
    const [old, next] = await Promise.all([content(2000), content(2000)])
    await propose('a.eth', [old])
    await sync()
    await propose('a.eth', [next])
    await sync({ prune: false })
    expect(await pinnedIn(target, old, next)).toEqual([true, false])
    await sync()
    expect(await pinnedIn(target, old, next)).toEqual([false, true])
    await propose('a.eth', [await content(4000)])
    expect((await sync()).steps).toMatchObject([{ action: 'hold', cid: next }])
  })

  it("drops neither what another member still pins, nor an unreadable member's content", async () => {
    const { ens, propose, sync } = await setUp(1e9, { 'a.eth': 9000, 'b.eth': 9000, 'c.eth': 9000 })
    const [shared, own, theirs] = await Promise.all([content(100), content(100), content(100)])
    await propose('a.eth', [shared, own])
    await propose('b.eth', [shared])
    await propose('c.eth', [theirs])
    await sync()
    await propose('a.eth', [], [shared, own, theirs])
    ens['c.eth'] = { consortiumManifest: `/ipfs/${await addTo(source, '{"type":"manifest"')}` }
    await sync()
    expect(await pinnedIn(target, shared, own, theirs)).toEqual([true, false, true])
  })

  it('stops trying a member whose failures take too long', async () => {
    let skippedMs = 0
    const [slow, untried, other] = await Promise.all([content(100), content(100), content(100)])
    const gateway = await serveHttp(({ url }, response) => {
      if (!url.includes(slow) && !url.includes(parseCid(slow).toV1()))
        return response.writeHead(307, { location: source.gateway + url }).end()
      skippedMs = 6 * 60_000
      response.writeHead(404).end()
    })
    const { propose, sync } = await setUp(1e9, { 'a.eth': 9000, 'b.eth': 9000 }, gateway)
    await propose('a.eth', [slow, untried])
    await propose('b.eth', [other])
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => process.uptime() * 1000 + skippedMs)
    onTestFinished(() => clock.mockRestore())
    expect((await sync()).problems.at(-1).message).toBe(
      'a.eth: its failed fetches took over 5m, so the rest were not tried',
    )
    expect(await pinnedIn(target, untried, other)).toEqual([false, true])
  })

  it('is read the same from a CID and from a file that Windows saved', async () => {
    const { pinner, cid, document, propose } = await setUp(1e9, { 'a.eth': 9000 })
    const a = await content(100)
    await propose('a.eth', [a])
    const cwd = writeTree({ 'group.json': savedOnWindows(JSON.stringify(document, null, 2)) })
    const expected = { format: 'consortium', ok: true, pins: [{ name: 'a.eth', cid: a }] }
    expect(await pinner.sync('group.json', { cwd, dryRun: true })).toMatchObject(expected)
    expect((await pinner.storeUsage()).cars).toBe(0)
    expect(await pinner.sync(`/ipfs/${cid}`)).toMatchObject(expected)
    expect(await pinnedIn(target, a)).toEqual([true])
  })
})
