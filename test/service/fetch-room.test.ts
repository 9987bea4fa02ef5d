// A token's fetches and downloads share the room in its quota.
import { openIntake } from '@carpin/core/internal'
import { expect, onTestFinished, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { blockOf } from '../support/dags.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { gate } from '../support/pinner.js'
import { dirOf } from '../support/unixfs.js'
import { fileOf, startGateway, startService, startSite, until } from './support.js'

const firstBlock = 1_100_000
const quota = 1_600_000

const served = (block, held) => ({ cid: String(block.cid), bytes: block.bytes, held })
const stagedBytes = async (pinner) => (await contextOf(pinner).store.staged()).reduce((sum, { size }) => sum + size, 0)

/** Four DAGs that each begin with most of the quota, and of which only the last one fits. */
async function startCrowd(place) {
  const [firsts, lasts] = [gate(), gate()]
  const dags = [600_000, 600_000, 600_000, 10].map((size, at) => {
    const [a, b] = [blockOf(fileOf(`a${at}`, firstBlock).bytes), blockOf(fileOf(`b${at}`, size).bytes)]
    return [served(dirOf({ a, b })), served(a, firsts), served(b, lasts)]
  })
  const gateway = await startGateway(dags.flat())
  const options = { ...place, gateways: [gateway.url], retry: { attempts: 1 } }
  const [{ caller, pinner }] = [await startService(options), await startService(options)]
  const ci = await caller('ci', { quota })
  let peak = 0
  const watch = setInterval(async () => (peak = Math.max(peak, await stagedBytes(pinner))), 5)
  onTestFinished(() => clearInterval(watch))

  async function letThrough() {
    await until(() => expect(dags.every(([, a]) => gateway.requests.some(({ url }) => url.includes(a.cid)))).toBe(true))
    firsts.open()
    await until(() => expect(peak).toBeGreaterThan(firstBlock))
    const upload = await ci.post('/upload', fileOf('upload', 600_000).bytes)
    expect([upload.status, upload.headers.get('retry-after')]).toEqual([503, '1'])
    lasts.open()
  }
  async function expectNothingHeld() {
    await until(async () => expect(await stagedBytes(pinner)).toBe(0))
    // One of them, with the block that showed it to be too large.
    expect(peak).toBeLessThan(1_701_000)
    await until(async () => expect((await ci.post('/upload', fileOf('rest', 499_000).bytes)).status).toBe(200))
  }
  return { ci, cids: dags.map(([root]) => root.cid), letThrough, expectNothingHeld }
}

describeOnEachLedger("a token's quota", (newHome) => {
  test('bounds what its fetches stage together on two servers, and the pin that fits is made', async () => {
    const { ci, cids, letThrough, expectNothingHeld } = await startCrowd(await newHome())
    for (const cid of cids) await ci.post('/pins', { cid })
    await letThrough()
    await ci.reaches('/usage', { pins: { pinned: 1, failed: 3 } })
    expect((await ci.read('/pins')).results[0].pin.cid).toBe(cids[3])
    await expectNothingHeld()
  })

  test('bounds its reads that pin in the same way', async () => {
    const { ci, cids, letThrough, expectNothingHeld } = await startCrowd(await newHome())
    const replies = Promise.all(cids.map((cid) => ci.get(`/ipfs/${cid}?pin=true&format=raw`)))
    await letThrough()
    expect((await replies).map(({ status }) => status)).toEqual([413, 413, 413, 200])
    await expectNothingHeld()
  })

  test('lets a download wait for room that another holds, or start again', async () => {
    const [begun, broken] = [gate(), gate()]
    const site = await startSite(async ({ url }, response) => {
      if (url !== '/broken') return begun.then(() => response.end(fileOf('same', 10_000).bytes))
      response.writeHead(200, { 'content-length': 20_000 }).write('the start')
      await broken
      response.destroy()
    })
    const { caller, pinner } = await startService({ ...(await newHome()), retry: { attempts: 1 } })
    const ci = await caller('ci', { quota: 25_000 })
    const { db } = contextOf(pinner).ledger
    const { id } = (await ci.post('/jobs', { sources: ['broken', 'a', 'b'].map((name) => `${site.url}/${name}`) })).body
    await until(async () => expect(await db.selectFrom('reservations').selectAll().execute()).toHaveLength(1))
    begun.open()
    await until(async () => {
      const { items } = await ci.read(`/jobs/${id}`)
      expect(site.requests).toHaveLength(3)
      expect(items.filter(({ state }) => state === 'fetching').length).toBeLessThan(3)
    })
    broken.open()
    const { items } = await ci.reaches(`/jobs/${id}`, { state: 'failed' })
    expect(items.map(({ state }) => state)).toEqual(['failed', 'pinned', 'pinned'])
  })
})

test('blocks that wait for another round hold room, and make way for a fetch that needs it', async () => {
  const [part, missing] = [blockOf(fileOf('part', 10_000).bytes), blockOf('its gateway is down')]
  const [root, file] = [dirOf({ part, missing }), fileOf('file', 10_000)]
  const blocks = [served(root), served(part), file]
  const { url } = await startSite(({ url }, response) => {
    const block = blocks.find(({ cid }) => url.includes(cid))
    response.writeHead(block ? 200 : 503, { 'content-type': 'application/vnd.ipld.raw' }).end(block?.bytes)
  })
  const { caller, pinner } = await startService({
    gateways: [url],
    retry: { attempts: 2, minDelay: 1, maxDelay: '1h' },
  })
  const ci = await caller('ci', { quota: 15_000 })
  const parked = (await ci.post('/pins', { cid: String(root.cid) })).body.requestid
  await until(async () => expect(JSON.stringify(await ci.read(`/pins/${parked}`))).toContain('Cannot get'))
  expect([await stagedBytes(pinner), (await ci.post('/upload', file.bytes)).status]).toEqual([
    expect.toSatisfy((size) => size > 10_000),
    403,
  ])
  const { requestid } = (await ci.post('/pins', { cid: file.cid })).body
  await ci.reaches(`/pins/${requestid}`, { status: 'pinned' })
  await until(async () => expect(await stagedBytes(pinner)).toBe(0))
})

test('a refusal says that it is for the quota, and what holds the room', async () => {
  const large = served(blockOf(fileOf('large', 5000).bytes))
  const gateway = await startGateway([large])
  const { caller, pinner } = await startService({ gateways: [gateway.url] })
  const ci = await caller('ci', { quota: 3000 })
  const refusalOf = async (size) => (await ci.post('/upload', fileOf('upload', size).bytes)).body.error

  expect((await ci.get(`/ipfs/${large.cid}?pin=true`)).body.error).toContain("3.0 kB, which is what the token's quota")
  expect(await refusalOf(3001)).toContain('has 3000 bytes left, and this needs at least 3001 bytes')
  const intake = await openIntake(pinner)
  const [{ id }] = await pinner.tokens.list()
  await intake.reserve(`token:${id}`, 2000, async () => {
    expect(await refusalOf(2000)).toContain('has 1.0 kB left beside what its unfinished uploads and pins have reserved')
  })
})
