// The limits on a request to the server and on a site: at each, and just past it.
import { once } from 'node:events'
import { connect } from 'node:http2'
import * as dagCbor from '@ipld/dag-cbor'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Activity } from '../../packages/server/src/context/activity.ts'
import { resolveSettings } from '../../packages/server/src/context/settings.ts'
import { applyRules, parseRules } from '../../packages/server/src/sites/redirects.ts'
import { labelOf } from '../../packages/server/src/sites/site-host.ts'
import { makeCertificate } from '../support/certificates.js'
import { blockOf, chunksOf } from '../support/dags.js'
import { formOf, openRequest, patience, rawRequest, startServer } from '../support/server.js'
import { dirOf, symlinkOf, wholeCarOf } from '../support/unixfs.js'
import { accepted, atLimit, MiB, nested, times } from './support.js'

const leaf = blockOf('0123456789'.repeat(4))

async function start(settings) {
  const server = await startServer(settings)
  return {
    ...server,
    ask: (path, options) => rawRequest(server.url + path, options),
    async store(root) {
      await server.pinner.pinCar(chunksOf(wholeCarOf(root)))
      return `/ipfs/${root.cid}`
    },
  }
}

test.each([
  ['JSON', '/collections', 'application/json', (size) => '{"name":"a"}'.padEnd(size)],
  ['a form', '/get', 'application/x-www-form-urlencoded', (size) => 'cid=bafkqaaa&a='.padEnd(size, 'a')],
])('a body of %s may have 1 MB', async (_, path, type, bodyOf) => {
  const { ask } = await start()
  const post = (size) => accepted(ask(path, { method: 'POST', headers: { 'content-type': type }, body: bodyOf(size) }))
  await atLimit(1_000_000, /^413 .*1\.0 MB/, post)
})

test('an upload may declare 32 GiB', async () => {
  const { url } = await start()
  await atLimit(32 * 2 ** 30, /^413 /, async (size) => {
    const headers = { 'content-length': size, expect: '100-continue' }
    const { sending, reply } = openRequest(`${url}/upload`, { method: 'POST', headers })
    sending.flushHeaders()
    await Promise.race([once(sending, 'continue'), accepted(reply)]).finally(() => sending.destroy())
  })
})

test('an upload may reach the size that it does not declare, and the number of parts', async () => {
  const { url, fetch } = await start({ limits: { maxBodySize: 1000, maxParts: 2 } })
  await atLimit(1000, /^413 /, (size) => {
    const { sending, reply } = openRequest(`${url}/upload`, { method: 'POST' })
    sending.write(Buffer.alloc(size))
    sending.end()
    return accepted(reply)
  })
  const filesOf = (count) => Object.fromEntries(times(count, (n) => [n, 'a']))
  await atLimit(2, /^413 /, (count) => accepted(fetch('/upload', formOf(filesOf(count)))))
})

test('an HTTP/2 connection runs 128 requests at a time, and the next waits for one to end', async () => {
  const { ca, ...pair } = makeCertificate()
  const { url } = await startServer(pair)
  const session = connect(url, { ca }).on('error', () => {})
  const observer = connect(url, { ca }).on('error', () => {})
  onTestFinished(() => [session, observer].map((each) => each.destroy()))
  expect((await once(session, 'remoteSettings'))[0].maxConcurrentStreams).toBe(128)
  const streams = times(129, () => session.request({ ':method': 'POST', ':path': '/cid' }).resume())
  const replies = streams.map((stream) => once(stream, 'response'))
  const metrics = async () => (await observer.request({ ':path': '/metrics' }).toArray()).join('')
  await vi.waitUntil(async () => (await metrics()).includes('{direction="upload"} 128\n'), patience)
  for (const stream of streams) stream.end('a')
  expect((await Promise.all(replies)).map(([headers]) => headers[':status'])).toEqual(Array(129).fill(200))
})

test('a page of a listing may have 10,000 entries', async () => {
  const { ask, store } = await start()
  const path = await store(dirOf(times(10_001, (n) => [`${n}`, leaf])))
  const page = await atLimit(10_000, /^400 /, (limit) => accepted(ask(`${path}/?format=json&limit=${limit}`)))
  expect(JSON.parse(page).entries).toHaveLength(10_000)
})

test('a path may have 1,024 names', async () => {
  const { ask, store } = await start()
  for (const route of ['/ipfs/', '/get?cid=']) {
    const read = async (names) => {
      const root = nested(names, (a) => dirOf({ a }), leaf)
      await store(root)
      return accepted(ask(route + root.cid + '/a'.repeat(names)))
    }
    expect(await atLimit(1024, /^400 /, read)).toBe(String(leaf.bytes))
  }
})

test('16 ranges come as parts, and 17 as the whole file', async () => {
  const { ask, store } = await start()
  const path = await store(leaf)
  const withRanges = (count) => ask(path, { headers: { range: `bytes=${times(count, (n) => `${2 * n}-${2 * n}`)}` } })
  expect((await withRanges(16)).text.match(/Content-Range/g)).toHaveLength(16)
  expect(await withRanges(17)).toMatchObject({ status: 200, bytes: leaf.bytes })
})

test('a block of 256 KiB has a preview', async () => {
  const { ask, store } = await start()
  const pageOf = async (size) => {
    const path = await store(blockOf(dagCbor.encode('x'.repeat(size - 5)), dagCbor.code))
    return accepted(ask(`${path}/`, { headers: { accept: 'text/html' } }))
  }
  expect(await pageOf(256 * 1024)).toContain('<pre>')
  expect(await pageOf(256 * 1024 + 1)).toContain('It cannot be shown here')
})

describe('a TAR', () => {
  /** Its top folder is named by its CID. */
  const nameFor = (pathLength) => 'x'.repeat(pathLength - `${dirOf({}).cid}/`.length)
  const link = symlinkOf('a')
  const symlinks = (size) =>
    dirOf({ [nameFor(2042)]: dirOf(times(8192, (n) => [`${n}`.padEnd(n ? 5 : 5 + size - 16 * MiB, '-'), link])) })

  test.each([
    ['characters in a path', 4096, (length) => dirOf({ [nameFor(length)]: leaf }), {}],
    ['characters in the paths of its symlinks', 16 * MiB, symlinks, {}],
    ['levels', 256, (depth) => nested(depth, (a) => dirOf({ a }), leaf), {}],
    ['entries', 10, (count) => dirOf(times(count - 1, (n) => [`${n}`, leaf])), { maxEntries: 10 }],
    ['bytes', 50, (size) => dirOf({ a: leaf, b: blockOf(Buffer.alloc(size - 40)) }), { maxSize: 50 }],
  ])('may have as many %s as %i', async (_, limit, rootOf, limits) => {
    const { ask, store } = await start({ pinner: { retrieval: { limits } } })
    // A TAR that has begun can only be broken off.
    const read = async (amount) => accepted(ask(`${await store(rootOf(amount))}?format=tar`))
    expect((await atLimit(limit, /^4|aborted/, read)).slice(-1024)).toBe('\0'.repeat(1024))
  })
})

test('a CAR with dups=y may have as many blocks as maxEntries', async () => {
  const { ask, store } = await start({ pinner: { retrieval: { limits: { maxEntries: 10 } } } })
  await atLimit(10, /^413 .*10 entries/, async (blocks) => {
    const path = await store(dirOf(times(blocks - 1, (n) => [`${n}`, leaf])))
    return accepted(ask(`${path}?format=car&car-dups=y`))
  })
})

describe('by default', () => {
  function start() {
    vi.useFakeTimers()
    onTestFinished(() => vi.useRealTimers())
    const { limits } = resolveSettings({})
    const activity = new Activity(limits)
    const begin = (direction) =>
      new Promise((resolve, reject) => {
        activity.transfer(direction, (transfer) => new Promise(() => resolve(transfer))).catch(reject)
      })
    return { limits, activity, begin }
  }

  test.each(['upload', 'download'])('there may be 512 %ss at a time', async (direction) => {
    const { begin } = start()
    await Promise.all(times(511, () => begin(direction)))
    await atLimit(512, `limit of 512 ${direction}s`, () => begin(direction))
  })

  test.each([
    ['upload', 60_000],
    ['download', 12 * 60_000],
  ])('a stalled %s is stopped after %i ms', async (direction, ms) => {
    const { signal } = await start().begin(direction)
    const wait = (more) => vi.advanceTimersByTimeAsync(more).then(() => signal.throwIfAborted())
    await atLimit(ms - 1, 'Nothing moved', wait, 1)
  })

  test('requests get 60 s to end at shutdown', async () => {
    const { limits, activity } = start()
    const endsInTime = async (ms) => {
      setTimeout(activity.hold(), ms)
      const isIdle = activity.idle(limits.drainTimeout)
      await vi.advanceTimersByTimeAsync(ms)
      return isIdle
    }
    expect([await endsInTime(59_999), await endsInTime(60_001)]).toEqual([true, false])
  })
})

describe('a site', () => {
  test('may have a label of 63 characters', async () => {
    const label = await atLimit(63, 'too long for a host name', (n) => labelOf('ipns', '.org'.padStart(n, 'a')))
    expect(label).toHaveLength(63)
  })

  test('may redirect to a URL of 8,192 characters', async () => {
    const redirect = (length) => applyRules(parseRules('/* /:splat'), ['x'.repeat(length - 1)], '')
    expect((await atLimit(8192, 'over 8192 characters', redirect)).location).toHaveLength(8192)
  })
})
