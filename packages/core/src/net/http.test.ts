import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { inspect, promisify } from 'node:util'
import { build } from 'esbuild'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { temporaryFolder } from '../../../../test/support/files.js'
import { CarpinError } from '../util/errors.ts'
import { createAddressGuard } from './addresses.ts'
import { request, requestOk } from './http.ts'
import { multipart } from './multipart.ts'
import { Watchdog } from './watchdog.ts'

async function serve(handle) {
  const seen = []
  const server = createServer({ keepAliveTimeout: 3_600_000 }, (incoming, outgoing) => {
    seen.push(incoming)
    Promise.resolve(handle(incoming, outgoing)).catch(() => {})
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const { port } = server.address()
  return { server, seen, port, url: `http://127.0.0.1:${port}` }
}
const answering = (text) => serve((_, outgoing) => outgoing.end(text))
const redirecting = (to) => serve((incoming, outgoing) => outgoing.writeHead(302, { location: to(incoming) }).end())
const failureOf = (promise) => promise.then(expect.unreachable, (error) => error)

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
})

describe('bodies', () => {
  test('multipart declares its exact length, and keeps fields and names as text', async () => {
    const { url } = await serve(async (incoming, outgoing) => {
      const form = await new Response(await buffer(incoming), { headers: incoming.headers }).formData()
      const file = form.get('file')
      outgoing.end(JSON.stringify([incoming.headers['content-length'], form.get('name'), file.name, file.size]))
    })
    const file = { filename: 'a"\r\nb', chunks: [Buffer.alloc(700_000)], size: 700_000 }
    const body = multipart({ name: 'é "x"\r\n--', absent: undefined, file })
    expect(await (await request(url, { body })).json()).toEqual([`${body.size}`, 'é "x"\r\n--', file.filename, 700_000])
  })

  test('NDJSON is read across any cuts, and the trailer after it', async () => {
    const { url } = await serve((_, outgoing) => {
      for (const byte of Buffer.from('{"a":"é"}\r\n\n{"b":2}')) outgoing.write(Buffer.of(byte))
      outgoing.addTrailers({ 'X-Stream-Error': 'late' })
      outgoing.end()
    })
    const [response, values] = [await request(url), []]
    for await (const value of response.ndjson()) values.push(value)
    expect([values, response.trailer('X-Stream-Error')]).toEqual([[{ a: 'é' }, { b: 2 }], 'late'])
  })

  test('readers stop at their cap, though the body has no end', async () => {
    const { url } = await serve((_, outgoing) => outgoing.write('x'.repeat(5000)))
    expect((await failureOf((await request(url)).text(1000))).code).toBe('limit_exceeded')
    expect((await failureOf((await request(url)).ndjson(1000).next())).code).toBe('limit_exceeded')
  })

  test('a body that is cut short is an error', async () => {
    const { url } = await serve((incoming, outgoing) =>
      outgoing.writeHead(200, { 'content-length': 9 }).write('abc', () => incoming.socket.end()),
    )
    const error = await failureOf(request(url).then((response) => response.text()))
    expect(error).toMatchObject({ code: 'unreachable', retryable: true })
  })

  test("a failure of the upload's source is passed on as it is", async () => {
    const { url } = await serve((incoming) => incoming.resume())
    const failure = new CarpinError('io_error', 'the disk failed')
    async function* chunks() {
      yield Buffer.alloc(10)
      throw failure
    }
    expect(await failureOf(request(url, { body: { chunks: chunks(), size: 20 } }))).toBe(failure)
  })

  test('a connection is reused, and does not keep the process alive', async () => {
    const { url, seen } = await answering('ok')
    const outfile = join(temporaryFolder(), 'client.cjs')
    const get = `await (await request('${url}')).text()`
    const contents = `import { request } from './http.ts'; (async () => { for (let i = 0; i < 6; i++) ${get} })()`
    const resolveDir = fileURLToPath(new URL('.', import.meta.url))
    await build({ stdin: { contents, resolveDir }, outfile, bundle: true, platform: 'node' })
    await promisify(execFile)(process.execPath, [outfile])
    expect(seen).toHaveLength(6)
    expect(new Set(seen.map(({ socket }) => socket)).size).toBeLessThan(4)
  })
})

describe('time', () => {
  const endless = {
    *[Symbol.iterator]() {
      for (;;) yield Buffer.alloc(2 ** 20)
    },
  }

  test.each([
    ['before the headers', () => {}, {}],
    ['in the response', (_, outgoing) => outgoing.write('a'), {}],
    ['in the upload', () => {}, { body: { chunks: endless } }],
  ])('a stall %s times out', async (_, handle, options) => {
    const { url } = await serve(handle)
    const error = await failureOf(request(url, { stallMs: 100, ...options }).then((response) => response.text()))
    expect(error).toMatchObject({ code: 'timeout', retryable: true })
  })

  test('a transfer that moves, a slow source and a slow reader never time out', async () => {
    let reply
    const { url } = await serve(async (incoming, outgoing) => {
      await buffer(incoming)
      reply = outgoing
      outgoing.write('.')
    })
    await (await request((await answering('')).url)).text()
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const pass = async (ms) => {
      vi.advanceTimersByTime(ms)
      await sleep(2)
    }
    async function* chunks() {
      for (let index = 0; index < 3; index++) {
        yield Buffer.alloc(10)
        await pass(20_000)
      }
    }
    let received = 0
    for await (const _ of (await request(url, { stallMs: 1000, body: { chunks: chunks() } })).body) {
      await pass(20_000)
      if (++received < 3) reply.write('.')
      else reply.end()
    }
    expect(received).toBe(3)
  })

  test('the wait for the reply grows with the upload', async () => {
    const { url } = await serve(async (incoming, outgoing) => outgoing.end(`${(await buffer(incoming)).length}`))
    const waits = vi.spyOn(Watchdog.prototype, 'expect')
    await (await request(url, { body: Buffer.alloc(4e6) })).text()
    expect(waits).toHaveBeenCalledWith(62_000, 'did not answer')
    waits.mockRestore()
  })

  test('a refusal in mid-upload is read, and the source is closed', async () => {
    const { url } = await serve((_, outgoing) => outgoing.writeHead(413).end('too large'))
    let isClosed = false
    function* chunks() {
      try {
        yield* endless
      } finally {
        isClosed = true
      }
    }
    expect((await failureOf(requestOk(url, { body: { chunks: chunks() } }))).message).toContain('413: too large')
    await expect.poll(() => isClosed, { timeout: 120_000 }).toBe(true)
  })

  test('an abort ends a read in progress', async () => {
    const { url } = await serve((_, outgoing) => outgoing.write('a'))
    const controller = new AbortController()
    const reading = (await request(url, { signal: controller.signal })).text()
    controller.abort()
    expect((await failureOf(reading)).code).toBe('aborted')
  })
})

describe('credentials', () => {
  test('an error shows none that the server echoes', async () => {
    const { port } = await serve(({ headers, url }, outgoing) => {
      outgoing.writeHead(429, { 'retry-after': '3' }).end(`${headers.authorization} url-password ${url}`)
    })
    const error = await failureOf(requestOk(`http://me:url-password@127.0.0.1:${port}/?api_key=query-secret`))
    expect(error).toMatchObject({
      message: `127.0.0.1:${port} answered 429: Basic *** *** /?api_key=***`,
      retryAfterMs: 3000,
    })
  })

  test('a token with a line break is refused without being shown', async () => {
    const { url } = await answering('')
    const error = await failureOf(request(url, { headers: { authorization: 'Bearer secret\r\nX: y' } }))
    expect(error).toMatchObject({ code: 'invalid_argument', retryable: false })
    expect(inspect(error)).not.toContain('secret')
  })

  test('they follow a redirect within the origin only', async () => {
    const target = await answering('there')
    const first = await redirecting(({ url }) => (url === '/' ? '/next' : target.url))
    const headers = { authorization: 'Bearer secret', 'x-private': 'secret', range: 'bytes=0-' }
    expect(await (await request(first.url, { headers, redirects: 2 })).text()).toBe('there')
    expect(first.seen[1].headers).toMatchObject(headers)
    expect(target.seen[0].headers.range).toBe('bytes=0-')
    expect(JSON.stringify(target.seen[0].headers)).not.toContain('secret')
  })

  test('redirects are off by default, limited, and to http only', async () => {
    const loop = await redirecting(() => '/')
    await expect(requestOk(loop.url)).rejects.toThrow('answered 302')
    await expect(request(loop.url, { redirects: 3 })).rejects.toThrow('too many')
    await expect(request((await redirecting(() => 'data:,x')).url, { redirects: 3 })).rejects.toThrow(
      'no http or https',
    )
  })
})

describe('through a proxy on loopback, which answers for the reserved name service.test', () => {
  async function useProxy() {
    const proxy = await answering('from the proxy')
    proxy.server.on('connect', (incoming, socket) => {
      proxy.seen.push(incoming)
      socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n')
    })
    for (const name of ['http_proxy', 'https_proxy', 'no_proxy', 'NO_PROXY']) vi.stubEnv(name, undefined)
    vi.stubEnv('HTTP_PROXY', `127.0.0.1:${proxy.port}`)
    vi.stubEnv('HTTPS_PROXY', `http://me:proxy-secret@127.0.0.1:${proxy.port}`)
    return proxy
  }

  test('http is forwarded, https is tunnelled, and loopback goes direct', async () => {
    const { seen } = await useProxy()
    expect(await (await request('http://service.test/a')).text()).toBe('from the proxy')
    const error = await failureOf(request('https://service.test/a'))
    expect(inspect(error)).not.toContain('proxy-secret')
    expect(await (await request((await answering('direct')).url)).text()).toBe('direct')
    expect(seen.map(({ method, url }) => `${method} ${url}`)).toEqual([
      'GET http://service.test/a',
      'CONNECT service.test:443',
    ])
    expect(seen[1].headers['proxy-authorization']).toBe(`Basic ${btoa('me:proxy-secret')}`)
  })

  test('NO_PROXY is heeded', async () => {
    const [proxy, target] = [await useProxy(), await answering('direct')]
    // This spelling of loopback is not exempt from the proxy, so it can stand for any host.
    const url = `http://[::ffff:127.0.0.1]:${target.port}`
    expect(await (await request(url)).text()).toBe('from the proxy')
    vi.stubEnv('NO_PROXY', '*')
    // A machine without IPv6 cannot dial it.
    const text = await request(url).then(
      (response) => response.text(),
      (error) => error.code,
    )
    expect([text, proxy.seen.length]).toEqual([expect.stringMatching(/^(direct|unreachable)$/), 1])
  })

  test('credentials do not go over http beyond loopback unless that is allowed', async () => {
    const { seen } = await useProxy()
    const headers = { authorization: 'Bearer secret' }
    expect((await failureOf(request('http://service.test', { headers }))).message).toContain('clear text')
    expect(seen).toEqual([])
    expect(await (await request('http://service.test', { headers, allowInsecure: true })).text()).toBe('from the proxy')
  })

  test.each(['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'])(
    'the guard still refuses %s',
    async (host) => {
      const [proxy, target] = [await useProxy(), await answering('private')]
      const error = await failureOf(request(`http://${host}:${target.port}`, { guard: createAddressGuard() }))
      expect(error).toMatchObject({ code: 'forbidden', retryable: false })
      expect([...proxy.seen, ...target.seen]).toEqual([])
    },
  )
})

test('the guard passes an allowed address, by name too, and is asked again at each redirect', async () => {
  const target = await answering('allowed')
  const allowing = createAddressGuard(['127.0.0.1'])
  expect(await (await request(`http://localhost:${target.port}`, { guard: allowing })).text()).toBe('allowed')

  const first = await redirecting(() => target.url)
  const error = await failureOf(request(first.url, { guard: () => first.seen.length === 0, redirects: 1 }))
  expect([error.code, first.seen.length, target.seen.length]).toEqual(['forbidden', 1, 1])
})
