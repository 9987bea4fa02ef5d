import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, loadConfig } from '@carpin/core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { startServer as startDouble } from './doubles/server.js'
import { collect, temporaryFolder } from './support/files.js'
import { listOf, openPinner } from './support/pinner.js'
import { startServer } from './support/server.js'

const bytes = Buffer.from('hello')
const cid = String(await computeCid(bytes))
const key = '9aa3d95b3bc440fa88ea12eaa4456161'

async function urlOf(handle) {
  const server = await startDouble({ handle, isUpload: () => false })
  onTestFinished(() => server.stop())
  return server.url
}

describe('a key in a URL, at a server whose errors repeat the URL', () => {
  const echo = () => urlOf(({ url }) => ({ status: 500, text: `Cannot serve ${url}` }))
  const failure = async (promise) => (await promise.catch((error) => error)).message

  test.each([`/${key}/ipfs/%s`, `/ipfs/%s?k=${key}`])('stays out of errors and the ledger: %s', async (tail) => {
    const pinner = await openPinner({ gateways: [(await echo()) + tail] })
    const name = 'k51qzi5uqu5dlvj2baxnqndepeb86cbk3ng7n3i46uzyxzyqj2xjonzllnv0v8'
    const texts = [await failure(collect(pinner.get(cid))), await failure(pinner.resolveName(name))]
    for (const text of [...texts, JSON.stringify(await pinner.gatewayHealth())]) {
      expect(text).toContain('Cannot serve')
      expect(text).not.toContain(key)
    }
  })

  test('stays out of what is said of a provider, a set and an ENS name', async () => {
    const url = await echo()
    const pinner = await openPinner({
      providers: { node: { type: 'kubo', url: `${url}/${key}` } },
      names: { ethereumRpc: `${url}/?k=${key}` },
    })
    const texts = [
      (await pinner.pin(bytes)).copies[0].error,
      await failure(pinner.sync(`${url}/${key}/cids.txt?k=${key}`)),
      await failure(pinner.resolveName('name.eth')),
    ]
    for (const text of texts) {
      expect(text).toContain('Cannot serve')
      expect(text).not.toContain(key)
    }
  })

  test("stays out of a set's name, which still tells two sets apart", async () => {
    const url = await urlOf(() => ({ text: cid }))
    const pinner = await openPinner()
    await pinner.pin(bytes)
    for (const one of [key, `${key}0`]) await pinner.sync(`${url}/${one}/cids.txt`)
    const pins = await listOf(pinner.list())
    expect(new Set(pins.map(({ owner }) => owner)).size).toBe(3)
    expect(JSON.stringify(pins)).not.toContain(key)
  })
})

test.each([
  { providers: { node: { type: 'kubo', url: 'http://127.0.0.1:9', token: key } } },
  { service: { key } },
  { names: { ethereumRpc: `http://127.0.0.1:9/v3/${key}` } },
  { gateways: ['http://127.0.0.1:9/ipfs/%s?pinataGatewayToken=short'] },
  { gateways: [`http://${key}@127.0.0.1:9`] },
])('a configuration that holds a secret is never packed with its folder: %j', async (settings) => {
  const cwd = temporaryFolder()
  mkdirSync(join(cwd, 'site'))
  writeFileSync(join(cwd, 'site/index.html'), bytes)
  const clean = String(await computeCid(join(cwd, 'site')))
  writeFileSync(join(cwd, 'site/carpin.json'), JSON.stringify(settings))
  writeFileSync(join(cwd, 'pins.yaml'), 'pins:\n  site: ./site\n')
  const config = await loadConfig({ cwd: join(cwd, 'site'), home: temporaryFolder(), env: {} })
  const pinner = await openPinner({ ...config, providers: {}, gateways: [] })
  expect((await pinner.pin(join(cwd, 'site'))).cid).toBe(clean)
  expect(await pinner.sync('pins.yaml', { cwd })).toMatchObject({ ok: true, pins: [{ cid: clean }] })
})

describe("a caller's own provider", () => {
  class Own {
    #held = new Map()
    async put(car) {
      this.#held.set(String(car.root), { cid: car.root, state: 'pinned' })
      return this.status(String(car.root))
    }
    status = async (root) => this.#held.get(root) ?? null
    list = async () => [...this.#held.values()]
    remove = async (root) => this.#held.delete(root)
  }

  test('may give CID objects, null, and a promise of an array', async () => {
    const pinner = await openPinner({ providers: { own: new Own() } })
    expect((await pinner.pin(bytes)).copies).toMatchObject([{ state: 'pinned', cid }])
    expect(await listOf(pinner.listProvider('own'))).toEqual([{ cid, state: 'pinned' }])
  })

  test('is told what a wrong result should be', async () => {
    const own = Object.assign(new Own(), { status: async () => 'missing' })
    const [copy] = (await (await openPinner({ providers: { own } })).pin(bytes)).copies
    expect(copy).toMatchObject({ state: 'failed', error: expect.stringMatching(/own's status.*\{ cid, state \}/) })
  })
})

test('a caller with no token learns nothing of which routes exist', async () => {
  const { fetch } = await startServer({ token: key })
  const statuses = (headers) =>
    Promise.all(['/upload', '/nothing'].map(async (path) => (await fetch(path, { headers })).status))
  expect(await statuses({})).toEqual([401, 401])
  expect(await statuses({ authorization: `Bearer ${key}` })).toEqual([405, 404])
})

test('a database password that breaks its URL is not shown', async () => {
  const error = await openPinner({ databaseUrl: `postgres://localhost:9/${key}@127.0.0.1:9/pins` }).catch((e) => e)
  expect(error).toMatchObject({ code: 'invalid_config', message: expect.not.stringContaining(key) })
})

test("a provider's allowInsecure covers its gateway", async () => {
  for (const name of ['HTTP_PROXY', 'http_proxy']) vi.stubEnv(name, '')
  onTestFinished(() => vi.unstubAllEnvs())
  // This spelling reaches loopback, and is not known for it. No request is made without the setting.
  const url = (await urlOf(() => ({ text: 'hello' }))).replace('127.0.0.1', '[::ffff:127.0.0.1]')
  const read = async (allowInsecure) => {
    const pinner = await openPinner({ providers: { lan: { type: 'pinion', token: key, url, allowInsecure } } })
    return String(await collect(pinner.get(cid)))
  }
  await expect(read(false)).rejects.toThrow('clear text')
  // A machine without IPv6 gets as far as dialling.
  expect(await read(true).catch(String)).toMatch(/^hello$|^(?!.*clear text).*Cannot get/s)
})
