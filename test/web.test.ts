// carpin/web as users get it: built by Vite with no configuration and run in Chromium, and bundled for workerd.
import { execFile, spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { computeCid, pack, profileNames } from '@carpin/core'
import { generateX25519Identity, identityToRecipient } from 'age-encryption'
import { build } from 'esbuild'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { behaviours, startGateway } from './doubles/gateways.js'
import { httpPeer, startRouter } from './doubles/router.js'
import { chromiumBin, lanHost, launchChromium } from './support/chromium.js'
import { collect, repository, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { startServer } from './support/server.js'
import { cases, entriesOf, expected, variants, vectors, writeCases } from './support/vectors.js'

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
const film = seededBytes(3_300_000, 'film')
const sources = {}

/** A project that has the built package installed. */
function projectOf(files) {
  const project = writeTree({ 'package.json': '{ "type": "module" }', ...files })
  mkdirSync(join(project, 'node_modules'))
  symlinkSync(repository, join(project, 'node_modules', 'carpin'), 'junction')
  return project
}

async function bundle(contents) {
  const options = { bundle: true, write: false, minify: true, format: 'esm', platform: 'browser' }
  return (await build({ ...options, stdin: { contents, resolveDir: projectOf({}) } })).outputFiles[0].text
}

const forPages = (kind) => (call) => {
  call.response.setHeader('access-control-allow-origin', '*')
  return behaviours[kind](call)
}

beforeAll(async () => {
  const output = join(temporaryFolder(), 'film.car')
  sources.root = String((await pack([{ path: 'film', content: film }], { output })).root)
  sources.car = readFileSync(output)
  if (!kuboBin) return
  sources.kubo = await startKubo({ prepare: (node) => node.run('dag', 'import', output) })
  sources.liar = await startGateway(forPages('flip-bit'), { upstream: sources.kubo.gateway })
})
afterAll(() => Promise.all([sources.kubo?.stop(), sources.liar?.stop()]))

test('it exports just these', async () => {
  const exported = Object.keys(await import('../dist/web/index.js'))
  expect(exported.sort()).toEqual(['CarpinError', 'computeCid', 'get', 'pack', 'upload'])
})

test('computeCid and pack are under 40 kB gzipped, with all that they may load', async () => {
  expect(gzipSync(await bundle("export { computeCid, pack } from 'carpin/web'")).length).toBeLessThan(40_000)
})

describe.skipIf(!chromiumBin)('in Chromium, from a Vite build', () => {
  /** What the page may fetch, besides the build. */
  const served = new Map()
  let server, browser, page

  async function open(host) {
    const opened = await browser.newPage()
    opened.setDefaultTimeout(0)
    await opened.goto(`http://${host}:${server.address().port}/index.html`)
    return opened
  }

  beforeAll(async () => {
    const project = projectOf({
      'index.html': '<input type="file"><script type="module" src="/main.js"></script>',
      'main.js': "import * as carpin from 'carpin/web'\nwindow.carpin = carpin",
    })
    const vite = join(repository, 'test/node_modules/vite/bin/vite.js')
    const { stderr } = await promisify(execFile)(process.execPath, [vite, 'build'], { cwd: project })
    // It would warn of any module of Node's.
    expect(stderr).toBe('')
    server = createServer(({ url }, response) => {
      const path = join(project, 'dist', url)
      response.setHeader('content-type', url.endsWith('.js') ? 'text/javascript' : 'text/html')
      response.end(served.get(url) ?? (existsSync(path) ? readFileSync(path) : ''))
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    browser = await launchChromium()
    page = await open('127.0.0.1')
  })
  afterAll(async () => {
    await browser?.close()
    server?.close()
  })

  describe.skipIf(!vectors)('the public vectors', () => {
    let folder
    beforeAll(() => {
      folder = writeCases()
    })

    /** Runs in the page. The content is in Blobs, but for the folders of thousands of files. */
    async function packCase({ name, listing, settings }) {
      const bytes = new Uint8Array(await (await fetch('/case')).arrayBuffer())
      const entries = JSON.parse(listing)
      const contentOf = (span) =>
        entries?.length > 100 ? bytes.subarray(...span) : new Blob([bytes.subarray(...span)])
      const input = entries?.map(({ span, ...entry }) => ({ ...entry, content: span && contentOf(span) }))
      const whole = input ?? new File([bytes], name)
      const roots = {}
      for (const [key, options] of Object.entries(settings)) {
        roots[key] = String(await carpin.computeCid(whole, { ...options, wrap: options.wrap && name }))
      }
      const car = await new Response((await carpin.pack(whole)).stream()).arrayBuffer()
      const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', car))
      return { ...roots, carSha256: Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('') }
    }

    test.each(cases)('%s has its roots and its CAR', async (name) => {
      const path = join(folder, name)
      const entries = lstatSync(path).isFile() ? null : [...entriesOf(path)]
      served.set('/case', entries ? Buffer.concat(entries.flatMap(({ content }) => content ?? [])) : readFileSync(path))
      let end = 0
      const placed = entries?.map(({ content, ...entry }) => {
        end += content?.length ?? 0
        return { ...entry, span: content && [end - content.length, end] }
      })
      const { also = {}, ...wanted } = expected[name]
      const settings = Object.fromEntries([
        ...profileNames.filter((profile) => profile in wanted).map((profile) => [profile, { profile }]),
        ...Object.keys(also).map((variant) => [variant, variants[variant]]),
      ])
      const listing = JSON.stringify(placed ?? null)
      expect(await page.evaluate(packCase, { name, listing, settings })).toEqual({ ...wanted, ...also })
    })
  })

  test('a page with no WebCrypto packs a chosen file, until that file changes or goes', async () => {
    const lan = await open(lanHost)
    const path = join(writeTree({ film }), 'film')
    await lan.setInputFiles('input', path)
    const packed = await lan.evaluate(async () => {
      window.car = await carpin.pack(document.querySelector('input').files[0], { wrap: true, ignore: ['*.log'] })
      const { size } = await new Response(car.stream()).blob()
      return { subtle: typeof crypto.subtle, root: String(car.root), size }
    })
    expect(packed).toEqual({ subtle: 'undefined', root: sources.root, size: sources.car.length })
    const failure = () =>
      lan.evaluate(() =>
        car
          .stream()
          .pipeTo(new WritableStream())
          .catch((error) => error instanceof carpin.CarpinError && error.code),
      )
    writeFileSync(path, seededBytes(film.length, 'another'))
    expect(await failure()).toBe('input_changed')
    rmSync(path)
    expect(await failure()).toBe('input_changed')
  })

  test('a file that went before its size was read is not taken for an empty one', async () => {
    const folder = writeTree({ gone: 'content', empty: '' })
    const rootsOf = () =>
      page.evaluate(() => {
        const [file] = document.querySelector('input').files
        const roots = [carpin.computeCid(file), carpin.computeCid([{ path: 'a', content: file }], { trickle: true })]
        return Promise.all(roots.map((root) => root.then(String, ({ code }) => code)))
      })
    await page.setInputFiles('input', join(folder, 'gone'))
    rmSync(join(folder, 'gone'))
    expect(await rootsOf()).toEqual(['input_changed', 'input_changed'])
    await page.setInputFiles('input', join(folder, 'empty'))
    expect((await rootsOf())[0]).toBe(String(await computeCid(join(folder, 'empty'))))
  })

  test("the manual's drop handler gives the command's CID, and a folder given as a File is told why not", async () => {
    const manual = readFileSync(join(repository, 'docs/browser.md'), 'utf8')
    const [, recipe] = /```js\n([^\n]*\n\nasync function\* entriesOf.*?)```/s.exec(manual)
    const site = writeTree({ 'index.html': 'hi', 'a/b/é #.txt': 'deep', '.env': 'secret' })
    mkdirSync(join(site, 'empty'))
    const zone = await open('127.0.0.1')
    await zone.addScriptTag({ type: 'module', content: await bundle(recipe) })
    await zone.waitForFunction('document.ondrop')
    const devtools = await zone.context().newCDPSession(zone)
    async function drop(path) {
      const data = { items: [], files: [path], dragOperationsMask: 1 }
      for (const type of ['dragEnter', 'dragOver', 'drop']) {
        await devtools.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data })
      }
    }
    for (const path of [site, join(site, 'empty'), join(site, 'index.html')]) {
      const [logged] = await Promise.all([zone.waitForEvent('console'), drop(path)])
      expect(logged.text()).toBe(String(await computeCid(path)))
    }

    await zone.evaluate(() => {
      document.ondrop = async (event) => {
        event.preventDefault()
        const [file] = event.dataTransfer.files
        const tries = [carpin.computeCid(file), carpin.upload(file, { server: '/', passphrase: 'a' })]
        console.log((await Promise.allSettled(tries)).map(({ reason }) => reason?.message).join())
      }
    })
    const [logged] = await Promise.all([zone.waitForEvent('console'), drop(site)])
    expect(logged.text()).toMatch(/or is a folder,.*or is a folder$/)
  })

  describe.skipIf(!kuboBin)('a read', () => {
    const read = (options) =>
      page.evaluate(
        async ([path, given]) => {
          const bytes = await new Response(carpin.get(path, given)).arrayBuffer()
          return [...new Uint8Array(await crypto.subtle.digest('SHA-256', bytes))]
        },
        [`${sources.root}/film`, { retrieval: { hedgeDelay: '10m' }, ...options }],
      )

    test('gets the right bytes past a lying gateway, and one that bars pages', async () => {
      const barring = await startGateway('honest', { upstream: sources.kubo.gateway })
      onTestFinished(barring.stop)
      const asked = sources.liar.requests.length
      const digest = await read({ gateways: [barring.url, sources.liar.url, sources.kubo.gateway] })
      expect(Buffer.from(digest).toString('hex')).toBe(sha256(film))
      expect(sources.liar.requests).toHaveLength(asked + 1)
    })

    test('gets a range from those that a router names', async () => {
      const peers = [sources.liar.url, sources.kubo.gateway].map(httpPeer)
      const router = await startRouter({ [sources.root]: peers })
      onTestFinished(router.stop)
      const digest = await read({ gateways: [], routers: [router.url], range: { start: 1e6, end: 3e6 } })
      expect(Buffer.from(digest).toString('hex')).toBe(sha256(film.subarray(1e6, 3e6)))
    })
  })
})

const worker = `
import { computeCid, get, pack, upload } from 'carpin/web'

export default {
  async fetch(request) {
    const { pathname, searchParams } = new URL(request.url)
    if (pathname === '/cid') return new Response(String(await computeCid([{ path: 'film', content: request.body }])))
    if (pathname === '/car') return new Response((await pack(await request.blob(), { wrap: 'film' })).stream())
    if (pathname === '/upload') return Response.json(await upload(request.body, Object.fromEntries(searchParams)))
    return new Response(get(pathname, { gateways: searchParams.getAll('gateway'), retrieval: { hedgeDelay: '10m' } }))
  },
}`

/** It has no `nodejs_compat`, and can reach only loopback. */
const workerdConfig = `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (modules = [(name = "main", esModule = embed "main.js")], compatibilityDate = "2025-01-01")),
    (name = "internet", network = (allow = ["127.0.0.1/32"])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`

// It tells its port through a file descriptor, which Windows does not hand on.
describe.skipIf(process.platform === 'win32')('in workerd', () => {
  let workerd, origin
  beforeAll(async () => {
    const cwd = writeTree({ 'main.js': await bundle(worker), 'config.capnp': workerdConfig })
    const program = createRequire(import.meta.url)('workerd').default
    const stdio = ['ignore', 'inherit', 'inherit', 'pipe']
    workerd = spawn(program, ['serve', 'config.capnp', '--control-fd=3'], { cwd, stdio })
    const failed = once(workerd, 'exit').then(() => [])
    const [message] = await Promise.race([once(workerd.stdio[3], 'data'), failed])
    if (!message) throw new Error('workerd did not start')
    origin = `http://127.0.0.1:${JSON.parse(message).port}`
  })
  afterAll(() => workerd?.kill('SIGKILL'))

  const call = async (path, body) =>
    Buffer.from(await (await fetch(origin + path, { method: body ? 'POST' : 'GET', body })).arrayBuffer())

  test("it gives Node's root and CAR", async () => {
    expect(String(await call('/cid', film))).toBe(sources.root)
    expect(sha256(await call('/car', film))).toBe(sha256(sources.car))
  })

  test('it uploads, plain or encrypted', async () => {
    const { url: server, pinner } = await startServer()
    const identity = await generateX25519Identity()
    const upload = async (options) =>
      JSON.parse(await call(`/upload?${new URLSearchParams({ server, ...options })}`, film))
    expect((await upload({ wrap: 'film' })).cid).toBe(sources.root)
    const { cid } = await upload({ encryptTo: await identityToRecipient(identity) })
    expect(sha256(await collect(pinner.get(cid, { identity })))).toBe(sha256(film))
  })

  test.skipIf(!kuboBin)('it reads past a lying gateway', async () => {
    const asked = sources.liar.requests.length
    const bytes = await call(`/ipfs/${sources.root}/film?gateway=${sources.liar.url}&gateway=${sources.kubo.gateway}`)
    expect(sha256(bytes)).toBe(sha256(film))
    expect(sources.liar.requests).toHaveLength(asked + 1)
  })
})
