// Compatible servers that have a protocol's main routes and no others.
import { expect, onTestFinished, test } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { startServer } from '../doubles/server.js'
import { failureOf, gather, newCall, providerFor } from './harness.ts'

const cids = Array.from({ length: 25 }, (_, index) => makeCar(`plain ${index}`, { leaves: 1, leafSize: 10 }).cid)
const [cid, other] = cids
const noRoute = { status: 404, text: 'no such route' }

async function providerAt(type, handle) {
  const server = await startServer({ handle: (request) => handle(request) ?? noRoute, isUpload: () => false })
  onTestFinished(() => server.stop())
  const keys = {
    token: 'a-token',
    username: 'u',
    password: 'p',
    bucket: 'cars',
    accessKeyId: 'i',
    secretAccessKey: 's',
  }
  return providerFor({ config: { type, url: server.url, ...keys } })
}

const stateAt = async (provider, root = cid) => (await provider.status(root, newCall()))?.state
const listed = async (provider) => (await gather(provider.list(newCall()))).map((pin) => pin.cid)
const noFiles = { json: { data: { files: [] } } }

test.each([{ status: 400 }, { status: 405 }, { status: 501 }, noFiles])('Pinata with no queue: %j', async (reply) => {
  const pinata = await providerAt('pinata', ({ path }) => (path === '/v3/files/public' ? noFiles : reply))
  expect([await stateAt(pinata), await listed(pinata)]).toEqual([undefined, []])
})

test.each([404, 400, 405, 200])('web3.storage with only /status and a bare list (others: %i)', async (status) => {
  const web3 = await providerAt('web3storage', ({ path }) => {
    if (path === `/status/${cid}`) return { json: { cid, pins: [{ status: 'Pinned' }] } }
    if (path.startsWith('/status/')) return noRoute
    return { status: path === '/user/uploads' ? 200 : status, json: [{ cid }] }
  })
  expect([await stateAt(web3), await stateAt(web3, other)]).toEqual(['pinned', undefined])
})

test('web3.storage is listed to the end with short pages and no count', async () => {
  const uploads = cids.map((cid, index) => ({ cid, created: new Date(1e12 - index * 1000).toISOString() }))
  const web3 = await providerAt('web3storage', ({ query }) => ({
    json: uploads.filter(({ created }) => created < (query.get('before') ?? '9')).slice(0, 10),
  }))
  expect(await listed(web3)).toEqual(cids)
})

test.each([true, false])('web3.storage with no route to delete an upload (it has /pins: %s)', async (hasPins) => {
  let held = [{ cid, pins: [{ status: 'Pinned' }] }]
  const web3 = await providerAt('web3storage', ({ method, path }) => {
    if (path === '/user/uploads') return { json: held }
    if (path === `/status/${cid}`) return held[0] && { json: held[0] }
    if (!hasPins || !path.startsWith('/pins')) return noRoute
    if (method === 'DELETE') held = []
    return {
      json: { count: held.length, results: held.map(() => ({ requestid: '1', status: 'pinned', pin: { cid } })) },
    }
  })
  const removal = web3.remove(cid, newCall())
  if (hasPins) expect([await removal, held]).toEqual([undefined, []])
  else expect((await failureOf(removal)).code).toBe('forbidden')
})

test.each(['storj', 'kubo'])("%s reads Kubo's list in its one-object form", async (type) => {
  let json = {}
  const provider = await providerAt(type, () => ({ json }))
  expect([await stateAt(provider), await listed(provider)]).toEqual([undefined, []])
  json = { Keys: { [cid]: { Type: 'recursive' }, [other]: { Type: 'indirect' } } }
  expect([await stateAt(provider), await listed(provider)]).toEqual(['pinned', [cid]])
  expect(await stateAt(provider, other)).toBeUndefined()
})

test("a cluster's 404 means that it has no such pin only where its list agrees", async () => {
  const cluster = await providerAt('cluster', ({ path }) => (path === '/pins' ? { json: [] } : noRoute))
  expect(await stateAt(cluster)).toBeUndefined()
  const stray = await providerAt('cluster', () => noRoute)
  expect((await failureOf(stateAt(stray))).message).toContain('404')
})

test('Filebase with S3 alone', async () => {
  const text = '<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>'
  const filebase = await providerAt('filebase', ({ path }) => (path.startsWith('/v1/') ? noRoute : { text }))
  expect([await stateAt(filebase), await listed(filebase)]).toEqual([undefined, []])
  await filebase.remove(cid, newCall())
})
