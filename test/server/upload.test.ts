import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { CarpinError, computeCid } from '@carpin/core'
import { scratchFolderOf } from '@carpin/core/internal'
import { expect, test, vi } from 'vitest'
import { blockOf, carOf, folderOf } from '../support/dags.js'
import { collect, seededBytes } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate } from '../support/pinner.js'
import { formOf, openRequest, patience, rawRequest, startServer } from '../support/server.js'

const disk = vi.hoisted(() => ({ full: false }))
vi.mock('node:fs/promises', async (original) => {
  const fs = await original()
  const write = () => Promise.reject(Object.assign(new Error('no space left'), { code: 'ENOSPC' }))
  const open = async (...args) => Object.assign(await fs.open(...args), disk.full && { write, writev: write })
  return { ...fs, open }
})

const cidOf = (content) => String(blockOf(content).cid)
const linesOf = async (response) => (await response.text()).trimEnd().split('\n').map(JSON.parse)
const multipart = { method: 'POST', headers: { 'content-type': 'multipart/form-data; boundary=edge' } }
const partHead = (name) => `--edge\r\nContent-Disposition: form-data; name="any"; filename="${name}"\r\n\r\n`
const uploading = (fetch, count) =>
  vi.waitUntil(async () => (await (await fetch('/metrics')).text()).includes(`"upload"} ${count}\n`), patience)

async function expectNothingLeft(pinner) {
  expect(await pinner.count()).toBe(0)
  expect(readdirSync(await scratchFolderOf(pinner), { recursive: true })).toEqual([])
  expect(readdirSync(pinner.home, { recursive: true }).filter((name) => name.endsWith('.car'))).toEqual([])
}

test('every file part counts, whatever its field, and gets a line in order', async () => {
  const { fetch, pinner } = await startServer()
  const body = new FormData()
  body.append('note', 'not a file')
  body.append('one', new Blob(['first']), 'same.txt')
  body.append('two', new Blob([seededBytes(200_000)]), 'same.txt')
  body.append('one', new Blob([]), 'empty.txt')
  const cids = [cidOf('first'), cidOf(seededBytes(200_000)), cidOf('')]

  expect(await linesOf(await fetch('/cid', { method: 'POST', body }))).toEqual(cids.map((cid) => ({ cid })))
  await expectNothingLeft(pinner)
  expect((await linesOf(await fetch('/upload', { method: 'POST', body }))).map(({ cid }) => cid)).toEqual(cids)
  expect(await pinner.count({ name: 'same.txt', owner: 'user' })).toBe(2)
})

test('takes a raw body of any type, under the profile and name that are asked for', async () => {
  const { fetch, pinner } = await startServer()
  for (const type of ['application/json', 'text/plain', 'application/x-www-form-urlencoded']) {
    const response = await fetch('/upload', { method: 'PUT', body: '{ raw', headers: { 'content-type': type } })
    expect((await response.json()).cid).toBe(cidOf('{ raw'))
  }
  const body = seededBytes(1_500_000)
  const { cid } = await (await fetch('/upload?profile=unixfs-v1-2025&name=big', { method: 'POST', body })).json()
  expect(cid).toBe(String(await computeCid(body, { profile: 'unixfs-v1-2025' })))
  expect(await pinner.count({ name: 'big' })).toBe(1)
})

test('pins a CAR under its own root, and refuses one with a block missing', async () => {
  const { fetch, pinner } = await startServer()
  const leaf = blockOf('leaf')
  const root = folderOf({ leaf })
  const post = (blocks) =>
    fetch('/upload', {
      method: 'POST',
      body: carOf([root.cid], blocks),
      headers: { 'content-type': 'application/vnd.ipld.car; version=1' },
    })

  const broken = await post([root])
  expect([broken.status, (await broken.json()).error]).toEqual([400, expect.stringContaining(String(leaf.cid))])
  await expectNothingLeft(pinner)
  expect((await (await post([leaf, root])).json()).cid).toBe(String(root.cid))

  const asPart = formOf({ 'a.car': carOf([leaf.cid], [leaf]) })
  expect((await (await fetch('/upload?car=true', asPart)).json()).cid).toBe(String(leaf.cid))
  expect((await (await fetch('/upload', asPart)).json()).cid).toBe(cidOf(carOf([leaf.cid], [leaf])))
})

test('the refusal of a large CAR does not name the file that it waited in', async () => {
  const { fetch } = await startServer()
  const [large, missing] = [blockOf(seededBytes(500_000)), blockOf('missing')]
  const root = folderOf({ large, missing })
  const refused = await fetch('/upload?car=true', formOf({ 'a.car': carOf([root.cid], [root, large]) }))
  const { error } = await refused.json()
  expect(error).toContain(String(missing.cid))
  expect(error).not.toContain('.spool')
})

test('refuses a folder whose paths climb out or clash', async () => {
  const { fetch, pinner } = await startServer()
  for (const files of [{ '../a': 'a' }, { a: 'a', 'a/b': 'b' }]) {
    expect((await fetch('/upload?folder=true', formOf(files))).status).toBe(400)
  }
  await expectNothingLeft(pinner)
})

test('answers once the providers have accepted, with the state of each copy', async () => {
  const providers = { quick: memoryProvider(), late: memoryProvider({ putState: 'accepted' }) }
  const { fetch } = await startServer({ pinner: { providers } })
  const { cid, copies } = await (await fetch('/upload', formOf({ a: 'both' }))).json()
  expect(copies).toHaveLength(2)
  expect(copies).toContainEqual({ provider: 'quick', state: 'pinned' })
  expect(copies).toContainEqual({ provider: 'late', state: 'accepted' })
  expect(providers.late.pins.has(cid)).toBe(true)
  expect((await (await fetch('/upload?to=quick', formOf({ a: 'one' }))).json()).copies).toHaveLength(1)
  expect((await fetch('/upload?to=nobody', formOf({ a: 'none' }))).status).toBe(400)
})

test("a provider's refusal is an error that still gives the CID", async () => {
  const providers = { good: memoryProvider(), full: memoryProvider() }
  providers.full.before.put.push(() => Promise.reject(new CarpinError('quota_exceeded', 'the plan is "full"')))
  const { fetch } = await startServer({ pinner: { providers } })
  const response = await fetch('/upload', formOf({ a: 'a' }))
  expect([response.status, await response.json()]).toMatchObject([
    502,
    { error: expect.stringContaining('full: the plan is "full"'), cid: cidOf('a') },
  ])
  expect(providers.good.pins.has(cidOf('a'))).toBe(true)
})

test('wait=false answers before the provider does, and the copy follows', async () => {
  const provider = memoryProvider()
  const held = gate()
  provider.before.put.push(() => held)
  const { fetch } = await startServer({ pinner: { providers: { provider } } })
  const { cid } = await (await fetch('/upload?wait=false', formOf({ a: 'later' }))).json()
  expect(provider.pins.size).toBe(0)
  held.open()
  await vi.waitUntil(() => provider.pins.has(cid), patience)
})

test('uploads that wait on a provider hold up no others', async () => {
  const slow = memoryProvider({ limits: { concurrency: 1 } })
  const held = gate()
  slow.before.put.push(() => held)
  const { fetch, pinner } = await startServer({ pinner: { providers: { slow } }, limits: { uploadTimeout: '5m' } })
  const waiting = ['', 'folder=true', 'car=true'].flatMap((query) =>
    [1, 2, 3, 4, 5].map((seed) => {
      const block = blockOf(seededBytes(200_000, query + seed))
      return fetch(`/upload?${query}`, formOf({ a: carOf([block.cid], [block]) }))
    }),
  )
  await vi.waitUntil(async () => (await pinner.count()) === waiting.length, patience)
  held.open()
  for (const response of await Promise.all(waiting)) expect(response.status).toBe(200)
})

test('200 uploads at once all arrive', async () => {
  const provider = memoryProvider()
  const { fetch, pinner } = await startServer({ pinner: { providers: { provider } }, limits: { uploadTimeout: '5m' } })
  const contents = Array.from({ length: 200 }, (_, index) => seededBytes(index % 10 === 0 ? 200_000 : 500, index))
  const replies = await Promise.all(contents.map(async (file) => (await fetch('/upload', formOf({ file }))).json()))
  expect(replies.map(({ cid, error }) => error ?? cid)).toEqual(contents.map(cidOf))
  expect(provider.pins.size).toBe(200)
  for (const content of contents) expect((await collect(pinner.get(cidOf(content)))).equals(content)).toBe(true)
})

test.each(['', '?folder=true'])(
  'an upload%s that is broken off leaves nothing, not even its whole parts',
  async (query) => {
    const { url, fetch, pinner } = await startServer()
    const { sending } = openRequest(`${url}/upload${query}`, multipart)
    sending.write(`${partHead('whole')}whole\r\n${partHead('half')}`)
    sending.write(seededBytes(6_000_000))
    await vi.waitUntil(async () => readdirSync(await scratchFolderOf(pinner)).length > 0, patience)
    sending.destroy()
    await uploading(fetch, 0)
    await expectNothingLeft(pinner)
  },
)

test('a body with no closing boundary pins nothing', async () => {
  const { url, pinner } = await startServer()
  const body = `${partHead('whole')}whole\r\n${partHead('cut')}cut`
  expect((await rawRequest(`${url}/upload`, { ...multipart, body })).status).toBe(400)
  await expectNothingLeft(pinner)
})

test('a full disk gives 507 and leaves nothing', async () => {
  const { fetch, pinner } = await startServer()
  disk.full = true
  const response = await fetch('/upload', formOf({ a: seededBytes(1_000_000) })).finally(() => {
    disk.full = false
  })
  expect([response.status, (await response.json()).error]).toEqual([507, 'Cannot keep the upload: the disk is full'])
  await expectNothingLeft(pinner)
})

test('a declared size past the limit is refused before any of the body is sent', async () => {
  const { url } = await startServer({ limits: { maxBodySize: '1kB' } })
  const headers = { 'content-length': 1001, expect: '100-continue' }
  const refused = openRequest(`${url}/upload`, { method: 'POST', headers })
  const invited = vi.fn()
  refused.sending.on('continue', invited).flushHeaders()
  expect(await refused.reply).toMatchObject({ status: 413, text: expect.stringContaining('limits.maxBodySize') })
  expect(invited).not.toHaveBeenCalled()

  const taken = openRequest(`${url}/upload`, { method: 'POST', headers: { ...headers, 'content-length': 1000 } })
  taken.sending.flushHeaders()
  await once(taken.sending, 'continue')
  taken.sending.end(Buffer.alloc(1000))
  expect((await taken.reply).status).toBe(200)
})

test('an undeclared size, and too many parts, are refused as they pass the limit', async () => {
  const { url, fetch, pinner } = await startServer({ limits: { maxBodySize: '1kB', maxParts: 2 } })
  const { sending, reply } = openRequest(`${url}/upload`, { method: 'POST' })
  sending.write(Buffer.alloc(1001))
  expect((await reply).status).toBe(413)
  expect((await fetch('/upload', formOf({ a: 'a', b: 'b', c: 'c' }))).status).toBe(413)
  await expectNothingLeft(pinner)
})

test('an upload past the limit on concurrency is told to come back', async () => {
  const { url, fetch } = await startServer({ limits: { maxUploads: 1 } })
  const { sending, reply } = openRequest(`${url}/upload`, { method: 'POST' })
  sending.write('slow')
  await uploading(fetch, 1)
  const refused = await fetch('/cid', formOf({ a: 'a' }))
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1'])
  sending.end()
  await reply
  expect((await fetch('/cid', formOf({ a: 'a' }))).status).toBe(200)
})

test("a client that stalls gets ipfs-pinner's timeout message", async () => {
  const { url, pinner } = await startServer({ limits: { uploadTimeout: 50 } })
  const { sending, reply } = openRequest(`${url}/upload`, multipart)
  sending.write(`${partHead('a')}and then nothing`)
  const { status, text } = await reply
  expect([status, JSON.parse(text).error]).toEqual([504, 'context deadline exceeded'])
  await expectNothingLeft(pinner)
})

test('a provider that stalls gives the same, and its copy is still wanted', async () => {
  const provider = memoryProvider()
  const reached = gate()
  provider.before.put.push((_car, { signal }) => {
    reached.open()
    return once(signal, 'abort').then(() => signal.throwIfAborted())
  })
  const { url, pinner } = await startServer({ pinner: { providers: { provider } }, work: false })

  // The timer is fired by hand, since a short one could fire before the provider is reached.
  const timers = vi.spyOn(globalThis, 'setTimeout')
  const { sending, reply } = openRequest(`${url}/upload`, { method: 'POST' })
  sending.end('unanswered')
  await reached
  const [stalled] = timers.mock.calls.find(([callback]) => callback.name === 'stalled')
  timers.mockRestore()
  stalled()
  expect(await reply).toMatchObject({ status: 504, text: expect.stringContaining('context deadline exceeded') })
  expect(await pinner.count({ states: ['queued', 'pinning'] })).toBe(1)
})

test('closing stops an upload that outlasts the drain, and leaves nothing', async () => {
  const { url, fetch, pinner, server } = await startServer({ limits: { drainTimeout: 0 } })
  const { sending, reply } = openRequest(`${url}/upload`, { method: 'POST' })
  sending.write('never ends')
  await uploading(fetch, 1)
  await server.close()
  expect(await reply).toMatchObject({ status: 503, text: expect.stringContaining('shutting down') })
  await expectNothingLeft(pinner)
})
