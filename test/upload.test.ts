// `upload` of carpin/web as it is built, against a real server: in Node, and in Chromium from a page of another origin.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid } from '@carpin/core'
import { generateX25519Identity, identityToRecipient } from 'age-encryption'
import { build } from 'esbuild'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { upload } from '../dist/web/index.js'
import { fileOf, startService, startSite, until } from './service/support.js'
import { chromiumBin, lanHost, launchChromium } from './support/chromium.js'
import { collect, repository, seededBytes, temporaryFolder } from './support/files.js'
import { memoryProvider } from './support/memory-provider.js'
import { listOf } from './support/pinner.js'
import { startServer } from './support/server.js'

const identity = await generateX25519Identity()
const encryptTo = await identityToRecipient(identity)
const large = seededBytes(1_300_000, 'large')
const failureOf = (work) =>
  work.then(
    (result) => result,
    ({ name, code, message }) => ({ name, code, message }),
  )

async function* inPieces(bytes) {
  const reused = new Uint8Array(70_000)
  for (let at = 0; at < bytes.length; at += reused.length) {
    const piece = bytes.subarray(at, at + reused.length)
    reused.set(piece)
    yield reused.subarray(0, piece.length)
  }
}

describe('in Node', () => {
  test('a File is pinned under its name, at the providers that were asked for', async () => {
    const { url, pinner } = await startServer({ pinner: { providers: { a: memoryProvider(), b: memoryProvider() } } })
    const seen = []
    const options = { server: `${url}/`, to: ['b'], onProgress: (progress) => seen.push(progress) }
    const { cid, id, size } = await upload(new File([large], 'a b&c.bin'), options)
    expect(cid).toBe(String(await computeCid(large)))
    expect(await listOf(pinner.list())).toMatchObject([
      { cid, id, size, name: 'a b&c.bin', copies: [{ provider: 'b' }] },
    ])
    expect(seen[0].phase).toBe('pack')
    expect(seen.at(-1)).toEqual({ phase: 'send', bytes: size, total: size, cid })
  })

  test('every kind of input is encrypted as a pinner decrypts it, and gives the pin no name', async () => {
    const { url: server, pinner } = await startServer()
    const files = [new File([large], 'secret'), large, inPieces(large), new Blob([large]).stream()]
    for (const input of files) {
      const { cid } = await upload(input, { server, encryptTo })
      expect((await collect(pinner.get(cid, { identity }))).equals(large)).toBe(true)
    }
    const empty = await upload(inPieces(new Uint8Array()), { server, encryptTo, profile: 'unixfs-v0-2015' })
    expect(empty.cid).toMatch(/^Qm/)
    expect(await collect(pinner.get(empty.cid, { identity }))).toHaveLength(0)

    const entries = [{ path: 'secret', content: large }]
    const folders = [[entries], [{ entries }], [new File([large], 'secret'), { wrap: true }]]
    for (const [input, options] of folders) {
      const output = join(temporaryFolder(), 'out')
      await pinner.extract((await upload(input, { server, encryptTo, ...options })).cid, output, { identity })
      expect(readFileSync(join(output, 'secret')).equals(large)).toBe(true)
    }
    expect(new Set((await listOf(pinner.list())).map(({ name }) => name))).toEqual(new Set(['']))
  })

  test('it fails unless the answer is from a carpin server, and names our root', async () => {
    const { bytes, cid } = fileOf('ours')
    const answers = [
      [200, { cid: fileOf('other').cid, id: 'a' }, 'root_mismatch'],
      [200, { cid: 'nonsense', id: 'a' }, 'root_mismatch'],
      [200, '<h1>Welcome</h1>', 'remote_error'],
      [200, null, 'remote_error'],
      [413, '<h1>Too large</h1>', 'limit_exceeded'],
      [502, { cid, id: 'a', code: 'timeout', error: 'A provider stalled' }, 'timeout'],
    ]
    for (const [status, body, code] of answers) {
      const site = await startSite((_, response) => response.writeHead(status).end(JSON.stringify(body)))
      expect(await failureOf(upload(bytes, { server: `${site.url}/under` }))).toMatchObject({ code })
      expect(site.requests[0].url).toBe('/under/upload')
    }
  })

  test('a bad key, setting or source sends nothing, and no error repeats a secret', async () => {
    const site = await startSite((_, response) => response.end())
    const bad = [
      { encryptTo: identity },
      { encryptTo: [] },
      { passphrase: '' },
      { passphrase: null },
      { encryptTo, passphrase: 'hunter2' },
      { encryptTo, preserveMode: true },
      { token: 'hunter2\n' },
      { server: 'http://user:hunter2@127.0.0.1:9' },
      { server: undefined },
      { encrypt: encryptTo },
      { password: 'hunter2' },
      { to: 'shelf' },
    ]
    for (const options of bad) {
      const { code, message } = await failureOf(upload(large, { server: site.url, ...options }))
      expect([options, code]).toEqual([options, 'invalid_argument'])
      expect(message).not.toMatch(/hunter2|AGE-SECRET/)
    }
    expect(await failureOf(upload(large))).toMatchObject({ code: 'invalid_argument' })
    expect(await failureOf(upload('a/path', { server: site.url, encryptTo }))).toMatchObject({
      code: 'invalid_argument',
    })
    async function* broken() {
      yield large
      throw new Error('The source broke')
    }
    expect(await failureOf(upload(broken(), { server: site.url, encryptTo }))).toMatchObject({ code: 'io_error' })
    expect(site.requests).toEqual([])
  })

  test('an upload token outlasts a refusal and an abort, and is then spent', async () => {
    const { url: server, pinner, caller } = await startService()
    const { owner } = await caller('app')
    const { secret: token } = await pinner.tokens.createUpload({ owner, maxSize: '2MB' })
    const tooLarge = upload(seededBytes(3_000_000), { server, token })
    expect(await failureOf(tooLarge)).toMatchObject({
      name: 'CarpinError',
      code: 'limit_exceeded',
      message: expect.stringMatching(/takes 3000\d{3} bytes/),
    })
    await expect(upload(new Blob(['a']), { server: `${server}/upload`, token })).rejects.toMatchObject({
      code: 'not_found',
      hint: expect.stringContaining('/upload is added'),
    })
    for (const [phase, keys] of [['send'], ['pack', { encryptTo }]]) {
      const stop = new AbortController()
      const onProgress = (progress) => progress.phase === phase && stop.abort('enough')
      const aborted = upload(large, { server, token, ...keys, signal: stop.signal, onProgress })
      expect(await failureOf(aborted)).toMatchObject({ code: 'aborted' })
    }
    await upload(large, { server, token })
    expect(await failureOf(upload(large, { server, token }))).toMatchObject({ code: 'unauthorized' })
  })
})

describe.skipIf(!chromiumBin)('in Chromium', () => {
  const scripts = new Map()
  let browser
  beforeAll(async () => {
    browser = await launchChromium()
    const entryPoints = [join(repository, 'dist/web/index.js')]
    const options = { bundle: true, splitting: true, format: 'esm', outdir: '/', write: false }
    for (const { path, text } of (await build({ entryPoints, ...options })).outputFiles) scripts.set(path, text)
  })
  afterAll(() => browser?.close())

  /** A page that has `send(input, options)`, which gives the result or the error, and a server that allows its origin. */
  async function open({ allowed = true, host = '127.0.0.1' } = {}) {
    const site = await startSite(({ url }, response) => {
      const type = scripts.has(url) ? 'text/javascript' : 'text/html'
      response.writeHead(200, { 'content-type': type }).end(scripts.get(url) ?? '<input type="file">')
    })
    const origin = `http://${host}:${site.port}`
    const service = await startService({}, { allowedOrigins: allowed ? [origin] : [] })
    const { owner } = await service.caller('app')
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    await page.goto(origin)
    await page.addScriptTag({
      type: 'module',
      content: `import { upload } from '/index.js'
        window.send = (input, options) => upload(input, { server: '${service.url}', ...options }).catch(({ code, hint }) => ({ code, hint }))
        window.scratch = async () => (await navigator.storage.getDirectory()).getDirectoryHandle('carpin-uploads', { create: true })`,
    })
    await page.waitForFunction('window.send')
    await page.setInputFiles('input', { name: 'tax return.pdf', mimeType: 'application/pdf', buffer: large })
    const mint = async (maxSize = '5MB') => (await service.pinner.tokens.createUpload({ owner, maxSize })).secret
    const loadedAge = () => site.requests.some(({ url }) => scripts.get(url)?.includes('age-encryption.org'))
    return { ...service, page, mint, loadedAge }
  }

  test('a page of another origin uploads a folder once with a token, in any form of leaf', async () => {
    const { page, pinner, mint, loadedAge } = await open()
    for (const settings of [{}, { profile: 'unixfs-v0-2015' }, { preserveMode: true, trickle: true }]) {
      const [result, again, sent] = await page.evaluate(
        async (options) => {
          const entries = [
            { path: 'a/file', content: document.querySelector('input').files[0], mode: 0o600 },
            { path: 'text', content: 'hello', mode: 0o644 },
            { path: 'nothing', content: '' },
          ]
          const sent = []
          const onProgress = ({ phase, bytes }) => phase === 'send' && sent.push(bytes)
          return [await send(entries, { ...options, onProgress }), await send(entries, options), sent]
        },
        { ...settings, token: await mint() },
      )
      expect((await collect(pinner.get(`${result.cid}/a/file`))).equals(large)).toBe(true)
      expect([sent[0], sent.at(-1)]).toEqual([0, result.size])
      expect(again.code).toBe('unauthorized')
    }
    expect(loadedAge()).toBe(false)
  })

  test('the server sees neither the plaintext nor its names, and the browser is left with nothing', async () => {
    const { page, pinner, caller, loadedAge } = await open()
    const [file, folder, left] = await page.evaluate(
      async ({ token, encryptTo }) => {
        await (await scratch()).getFileHandle('left by a closed page', { create: true })
        const [file] = document.querySelector('input').files
        const results = [await send(file, { token, encryptTo }), await send(file, { token, encryptTo, wrap: true })]
        return [...results, await Array.fromAsync((await scratch()).keys())]
      },
      { token: (await caller('lasting')).secret, encryptTo },
    )
    expect([left, loadedAge()]).toEqual([[], true])
    for (const { cid, name } of await listOf(pinner.list())) {
      const stored = await collect(pinner.getCar(cid))
      expect([name, stored.includes('tax return'), stored.includes(large.subarray(0, 32))]).toEqual(['', false, false])
    }
    expect((await collect(pinner.get(file.cid, { identity }))).equals(large)).toBe(true)
    const output = join(temporaryFolder(), 'out')
    await pinner.extract(folder.cid, output, { identity })
    expect(readFileSync(join(output, 'tax return.pdf')).equals(large)).toBe(true)
  })

  test('an abort in the middle pins nothing and spares the token, and a refusal reaches the page', async () => {
    const { page, pinner, logs, mint } = await open()
    const sendFile = (options) =>
      page.evaluate((options) => send(document.querySelector('input').files[0], options), options)
    expect(await sendFile({ token: await mint('1KB') })).toMatchObject({ code: 'limit_exceeded' })

    const token = await mint()
    const devtools = await page.context().newCDPSession(page)
    const throttle = (uploadThroughput) =>
      devtools.send('Network.emulateNetworkConditions', {
        offline: false,
        latency: 0,
        downloadThroughput: -1,
        uploadThroughput,
      })
    await devtools.send('Network.enable')
    await throttle(50_000)
    const aborted = await page.evaluate((token) => {
      const stop = new AbortController()
      const onProgress = ({ phase, bytes }) => phase === 'send' && bytes > 0 && stop.abort()
      return send(document.querySelector('input').files[0], { token, signal: stop.signal, onProgress })
    }, token)
    expect(aborted.code).toBe('aborted')
    await until(() => expect(logs).toContainEqual(expect.objectContaining({ path: '/upload', status: 499 })))
    expect(await pinner.count()).toBe(0)
    await throttle(-1)
    expect((await sendFile({ token })).cid).toBe(String(await computeCid(large)))
  })

  test('a page that came over plain HTTP encrypts with a passphrase, and says why not to a recipient', async () => {
    const { page, pinner, mint } = await open({ host: lanHost })
    const sendText = (options) => page.evaluate((options) => send(new Blob(['hello']), options), options)
    const [token, passphrase] = [await mint(), 'correct hörse']
    expect(await sendText({ token, encryptTo })).toEqual({
      code: 'unsupported',
      hint: expect.stringContaining('HTTPS'),
    })
    const { cid } = await sendText({ token, passphrase })
    expect(String(await collect(pinner.get(cid, { passphrase })))).toBe('hello')
  })

  test('a page whose origin is not allowed is told what to configure', async () => {
    const { page, pinner, logs, mint } = await open({ allowed: false })
    const result = await page.evaluate((token) => send(new Blob(['hello']), { token }), await mint())
    expect(result).toEqual({ code: 'unreachable', hint: expect.stringContaining('allowedOrigins') })
    const error = expect.stringContaining(new URL(page.url()).origin)
    await until(() => expect(logs).toContainEqual(expect.objectContaining({ status: 403, error })))
    expect(await pinner.count()).toBe(0)
  })
})
