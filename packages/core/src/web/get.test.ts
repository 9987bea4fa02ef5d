import { once } from 'node:events'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { behaviours, startGateway } from '../../../../test/doubles/gateways.js'
import { bitswapPeer, httpPeer, startRouter } from '../../../../test/doubles/router.js'
import { collect, seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { kuboBin, startKubo } from '../../../../test/support/kubo.js'
import { pack } from '../pack/pack.ts'
import { get } from './get.ts'
import { maySendTo } from './read/router.ts'

const chunk = 4096
const repeated = seededBytes(2 * chunk, 'repeated')
const file = Buffer.concat([repeated, seededBytes(9 * chunk), repeated, seededBytes(100, 'tail')])

test.each([
  ['https://router.example', 'https://holder.example', true],
  ['https://router.example', 'http://holder.example', false],
  ['https://router.example', 'http://router.example', false],
  ['https://router.example', 'https://10.0.0.1', false],
  ['https://router.example', 'https://0x7f.1', false],
  ['https://router.example', 'https://[::ffff:10.0.0.1]', false],
  ['https://router.example', 'https://localhost', false],
  ['https://router.example', 'https://a.localhost.', false],
  ['https://router.example', 'https://printer.local', false],
  ['http://10.0.0.1:8080', 'http://10.0.0.1:9090', true],
  ['http://10.0.0.1:8080', 'http://10.0.0.2', false],
])('%s may send a page to %s: %s', (router, stranger, may) => {
  expect(maySendTo(new URL(router), new URL(stranger))).toBe(may)
})

describe.skipIf(!kuboBin)('get', () => {
  let kubo, root, path
  beforeAll(async () => {
    const output = join(temporaryFolder(), 'site.car')
    const others = Array.from({ length: 1001 }, (_, index) => ({ path: `many/${index}`, content: `entry ${index}` }))
    const entries = [{ path: 'many/a b#?.bin', content: file }, { path: 'empty', content: '' }, ...others]
    root = String((await pack(entries, { output, chunkSize: chunk, width: 3, shard: 'entries' })).root)
    path = `${root}/many/a b#?.bin`
    kubo = await startKubo({ prepare: (node) => node.run('dag', 'import', output) })
  })
  afterAll(() => kubo?.stop())

  async function gateway(behaviour, options) {
    const started = await startGateway(behaviour, { upstream: kubo.gateway, roots: [root], ...options })
    onTestFinished(started.stop)
    return started
  }
  async function router(...args) {
    const started = await startRouter(...args)
    onTestFinished(started.stop)
    return started
  }
  const patient = { hedgeDelay: '10m', stallTimeout: '10m' }
  const open = (gateways, options, what = path) =>
    get(what, { gateways: gateways.map(({ url }) => url), retrieval: patient, ...options })
  const read = (...args) => collect(open(...args))

  test('reads a path through a sharded folder in one request, with progress', async () => {
    const honest = await gateway('honest')
    const told = []
    expect(await read([honest], { onProgress: (progress) => told.push(progress) })).toEqual(file)
    expect(honest.requests).toHaveLength(1)
    expect(told.at(-1)).toEqual({ phase: 'fetch', bytes: file.length, total: file.length })
    expect(await read([honest], {}, `ipfs://${root}/empty`)).toHaveLength(0)
  })

  test.each([
    [5, 6],
    [chunk - 1, 3 * chunk + 1],
    [12 * chunk, undefined],
    [13 * chunk, 99 * chunk],
    [99 * chunk, undefined],
    [7, 7],
  ])('reads from %s to %s, and is sent little else', async (start, end) => {
    const [part, whole] = [await gateway('honest'), await gateway('honest')]
    expect(await read([part], { range: { start, end } })).toEqual(file.subarray(start, end))
    await read([whole])
    expect(part.sent).toBeLessThan(whole.sent - 8 * chunk)
  })

  test.each(['reverse', 'repeat', 'label-raw', 'raw-only', 'roots-only'])('needs no more than: %s', async (kind) => {
    expect(await read([await gateway(kind)])).toEqual(file)
  })

  test.each(['flip-bit', 'stop-halfway', 'end-halfway', 'html', 'plain', 'flood', 'absent', 'error', 'sunset'])(
    'gets past: %s',
    async (kind) => {
      const bad = await gateway(kind)
      expect(await read([bad, await gateway('honest')])).toEqual(file)
      expect(bad.requests.length).toBeGreaterThan(0)
    },
  )

  test('resumes at the block where a gateway broke off, though that serves only roots', async () => {
    const second = await gateway('roots-only')
    expect(await read([await gateway('flip-bit'), second])).toEqual(file)
    expect(second.requests.at(-1).url).toMatch(new RegExp(`^/ipfs/${root}/.*entity-bytes=[1-9]`))
  })

  test.each(['hang', 'stall-halfway'])('races a gateway that would %s, and gives it up in the end', async (kind) => {
    const [silent, honest] = [await gateway(kind), await gateway('honest')]
    expect(await read([silent, honest], { retrieval: { ...patient, hedgeDelay: 20 } })).toEqual(file)
    await expect(read([silent], { retrieval: { stallTimeout: 200 } })).rejects.toThrow(/: it .* for 200ms$/)
  })

  test('waits for a gateway that asks for time, but not past maxWait', async () => {
    expect(await read([await gateway('fetching', { times: 2 })])).toEqual(file)
    const limited = await gateway('rate-limit', { retryAfter: 600 })
    await expect(read([limited])).rejects.toMatchObject({ code: 'unretrievable', retryable: true })
    expect(limited.requests).toHaveLength(1)
  })

  test('gives only true bytes from a liar, asks it no more, and says what each source did', async () => {
    const [liar, absent] = [await gateway('flip-bit'), await gateway('absent')]
    const given = []
    const gateways = [liar.url, `${absent.url.replace('//', '//user:secret@')}/ipfs/%s?key=secret`]
    const error = await (async () => {
      for await (const bytes of open([], { gateways })) given.push(bytes)
    })().catch((thrown) => thrown)
    const got = Buffer.concat(given)
    expect(got.length).toBeGreaterThan(0)
    expect(got).toEqual(file.subarray(0, got.length))
    expect(error.code).toBe('unretrievable')
    expect(error.message.split('\n').slice(1)).toEqual([
      `  ${liar.url}: it sent bytes that do not match their hash`,
      `  ${absent.url}: it answered 404`,
    ])
    expect(liar.requests).toHaveLength(1)
    expect(absent.requests[0].headers.authorization).toBe(`Basic ${btoa('user:secret')}`)
  })

  test.each(['ndjson', 'json', 'endless'])('asks those that a router names, in %s', async (answers) => {
    const [liar, holder] = [await gateway('flip-bit'), await gateway('raw-only')]
    const named = await router({ [root]: [bitswapPeer, null, httpPeer(holder.url), httpPeer(liar.url)] }, { answers })
    expect(await read([await gateway('absent')], { routers: [named.url] })).toEqual(file)
    expect(named.asked[0]).toBe(root)
  })

  test('a stranger may not redirect, nor be at another private name', async () => {
    const honest = await gateway('honest')
    const redirecting = await gateway('redirect', { to: honest.url })
    const peers = [redirecting.url, honest.url.replace('127.0.0.1', 'localhost')].map(httpPeer)
    const routers = [(await router({ [root]: peers })).url]
    await expect(read([], { routers })).rejects.toThrow(`the provider at ${redirecting.url}: it answered 302`)
    expect(honest.requests).toEqual([])
    expect(await read([redirecting])).toEqual(file)
  })

  test('whoever sets gateways gets no routers', async () => {
    await expect(read([])).rejects.toThrow('There is no gateway or router to ask')
  })

  test.each([
    ['/many', {}, 'invalid_argument'],
    ['/nothing', {}, 'not_found'],
    ['/empty', { range: { start: 2, end: 1 } }, 'invalid_argument'],
    ['/many/1', { retrieval: { limits: { maxSize: 2 } } }, 'limit_exceeded'],
    ['/empty', { gateways: 'http://127.0.0.1:9' }, 'invalid_argument'],
    ['/empty', { routers: ['ftp://127.0.0.1'] }, 'invalid_config'],
  ])('%s with %o is %s', async (tail, options, code) => {
    await expect(read([await gateway('honest')], options, root + tail)).rejects.toMatchObject({ code })
  })

  test.each(['abort', 'cancel'])('%s ends a request that has stalled', async (how) => {
    let closed
    const stalling = await gateway((call) => {
      closed = once(call.response, 'close')
      return behaviours['stall-halfway'](call)
    })
    const controller = new AbortController()
    const reader = open([stalling], { signal: controller.signal }).getReader()
    await reader.read()
    const rest = (async () => {
      while (!(await reader.read()).done);
    })()
    if (how === 'cancel') await Promise.all([reader.cancel(), rest])
    else {
      controller.abort('enough')
      await expect(rest).rejects.toMatchObject({ code: 'aborted' })
    }
    await closed
  })
})
