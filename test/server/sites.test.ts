// Hosts that serve a site from an origin of its own.
import { once } from 'node:events'
import { realpathSync } from 'node:fs'
import { request } from 'node:http'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseCid } from '@carpin/core'
import { expect, onTestFinished, test } from 'vitest'
import { serveDns } from '../sets/support.js'
import { writeTree } from '../support/files.js'
import { findProgram } from '../support/programs.js'
import { rawRequest, startServer } from '../support/server.js'

const chromiumBin = findProgram('chromium')

const rules = ['/old/:name /docs/:name 302', '/gone/* /gone.html 410', '/app/* /index.html 200', '/lost /none 200']
const site = [
  { path: 'index.html', content: 'home' },
  { path: 'gone.html', content: 'gone' },
  { path: 'app/real.txt', content: 'real' },
  { path: 'health', content: 'a file of the site' },
  { path: '_redirects', content: rules.join('\n') },
]

async function serveSite(settings = {}, files = site) {
  const records = {}
  const server = await startServer({ pinner: { names: { dnsServers: [await serveDns(records)] } }, ...settings })
  const { cid } = await server.pinner.pin(files)
  records['_dnslink.my-site.example'] = [`dnslink=/ipfs/${cid}`]
  const ask = (host, path, { headers, ...options } = {}) =>
    rawRequest(server.url + path, { headers: { host, ...headers }, ...options })
  return { ...server, cid, ask }
}

test('a subdomain or a DNSLink host serves the site, with no sandbox and no route of the API', async () => {
  const settings = { subdomainHosts: ['gw.example'], dnslinkHosts: ['my-site.example'], allowedHosts: ['*'] }
  const { ask, cid, server, pinner } = await serveSite(settings)
  const routes = server.table.flatMap(({ routes }) => routes).filter(({ path }) => !['/', '/health'].includes(path))
  const hosts = [
    `${cid}.ipfs.localhost:1`,
    `${cid}.ipfs.gw.example`,
    'my--site-example.ipns.localhost',
    'my-site.example',
  ]
  for (const host of hosts) {
    const home = await ask(host, '/')
    expect([host, home.text, home.headers['content-security-policy']]).toEqual([host, 'home', undefined])
    expect((await ask(host, '/health')).text).toBe('a file of the site')
  }
  for (const host of [hosts[0], hosts[3]]) {
    for (const { path, methods } of routes) {
      for (const method of methods) {
        const { status } = await ask(host, path.replace(/:\w+|\*/g, cid), { method })
        expect([method, path, status]).toEqual([method, path, ['GET', 'HEAD'].includes(method) ? 404 : 405])
      }
    }
  }
  await ask('bafkqaaa.ipfs.localhost', '/?pin=true', { headers: { 'sec-fetch-site': 'same-origin' } })
  expect(await pinner.count()).toBe(1)
})

test('a site needs a token where the gateway does', async () => {
  for (const publicReads of [false, true]) {
    const { ask, cid } = await serveSite({ token: 'secret', publicReads })
    const statusWith = async (authorization) =>
      (await ask(`${cid}.ipfs.localhost`, '/', { headers: { authorization } })).status
    const { status, text } = await ask(`${cid}.ipfs.localhost`, '/')
    expect([status, text]).toEqual(publicReads ? [200, 'home'] : [401, expect.stringContaining('--public-reads')])
    expect([await statusWith('Bearer secret'), await statusWith('Bearer of-the-app')]).toEqual([200, status])
  }
})

test("a site's pages are not renamed, saved or listed by a query of their own", async () => {
  const { ask, cid } = await serveSite()
  const host = `${cid}.ipfs.localhost`
  for (const path of ['/', '/app/view']) {
    const { text, headers } = await ask(host, `${path}?filename=report.pdf&download=true&format=json`)
    expect([text, headers['content-type'], headers['content-disposition']]).toEqual([
      'home',
      'text/html; charset=utf-8',
      undefined,
    ])
  }
  expect((await ask(host, '/app/real.txt?download=true')).headers['content-disposition']).toContain('attachment')
  expect(JSON.parse((await ask(host, '/app/?format=json')).text).entries).toMatchObject([{ name: 'real.txt' }])
  expect(JSON.parse((await ask('localhost', `/ipfs/${cid}/?format=json`)).text).cid).toBe(cid)
})

test('a browser gets a page for an error that matches no route', async () => {
  const { ask, cid } = await serveSite()
  for (const [host, path, method, status] of [
    [`${cid}.ipfs.localhost`, '/100%', 'GET', 400],
    [`${cid}.ipfs.localhost`, '/contact', 'POST', 405],
    ['localhost', `/ipfs/${cid}/100%`, 'GET', 400],
  ]) {
    const reply = await ask(host, path, { method, headers: { accept: 'text/html' } })
    expect([reply.status, reply.headers['content-type']]).toEqual([status, 'text/html; charset=utf-8'])
  }
})

test('paths redirect to subdomains only under a name that the API does not answer to', async () => {
  const { ask, cid } = await serveSite({ subdomainHosts: ['gw.example', 'api.example'], allowedHosts: ['api.example'] })
  const v0 = parseCid(cid).toV0()
  for (const host of ['localhost', 'api.example']) {
    const { text, headers } = await ask(host, `/ipfs/${cid}/`, {
      headers: { 'x-forwarded-host': `${cid}.ipfs.localhost` },
    })
    expect([text, headers['content-security-policy']]).toEqual(['home', expect.stringContaining('sandbox')])
  }
  const moved = await ask('gw.example:8080', `/ipfs/${v0}/a%20b?c`, { headers: { 'x-forwarded-proto': 'https' } })
  expect([moved.status, moved.headers.location]).toEqual([301, `https://${cid}.ipfs.gw.example:8080/a%20b?c`])
  const named = await ask('gw.example', '/ipns/my-site.example')
  expect(named.headers.location).toBe('http://my--site-example.ipns.gw.example/')
  expect((await ask('gw.example', '/metrics')).status).toBe(404)
  expect(await ask(`${v0}.ipfs.localhost`, '/')).toMatchObject({ status: 400, text: expect.stringContaining('bafy') })
  expect(await ask(`${cid}.ipfs.other.example`, '/')).toMatchObject({
    status: 403,
    text: expect.stringContaining('under other.example, add that to --subdomain-hosts'),
  })
})

test('_redirects answers for what a site lacks, and only on its own origin', async () => {
  const { ask, cid, pinner, logs } = await serveSite()
  const host = `${cid}.ipfs.localhost`
  expect(await ask(host, '/old/a?b=c')).toMatchObject({ status: 302, headers: { location: '/docs/a?b=c' } })
  expect(await ask(host, '/gone/a')).toMatchObject({ status: 410, text: 'gone' })
  expect(await ask(host, '/app/a/b')).toMatchObject({ status: 200, text: 'home' })
  expect(await ask(host, '/app/real.txt')).toMatchObject({ status: 200, text: 'real' })
  for (const path of ['/lost', '/other', '/app/a?format=raw']) expect((await ask(host, path)).status).toBe(404)
  expect((await ask(host, '/lost')).text).toContain('_redirects leads from /lost to /none')
  expect((await ask('localhost', `/ipfs/${cid}/app/a`)).status).toBe(404)
  expect(logs[0]).toMatchObject({ site: host, path: '/old/a', status: 302 })
  const { location } = (await ask(host, '//app')).headers
  expect(new URL(location, `http://${host}//app`).host).toBe(host)

  const statusWith = async (size, path) => {
    const { cid } = await pinner.pin([site[0], { path: '_redirects', content: '/* /index.html 200'.padEnd(size) }])
    return (await ask(`${cid}.ipfs.localhost`, path)).status
  }
  expect([await statusWith(65_536, '/a'), await statusWith(65_537, '/a'), await statusWith(65_537, '/')]).toEqual([
    200, 500, 200,
  ])
})

test('a tunnel leads back to the server, whatever it names', async () => {
  const { url, cid } = await serveSite()
  const [, socket] = await once(request(url, { method: 'CONNECT', path: 'localhost:1' }).end(), 'connect')
  const options = { agent: undefined, createConnection: () => socket, headers: { host: `${cid}.ipfs.localhost` } }
  expect((await rawRequest(url, options)).text).toBe('home')
})

/** Vite as it comes, so with links from `/`. It is the one that Vitest brings. */
async function buildWithVite(files) {
  const root = writeTree(files)
  const vitest = realpathSync(createRequire(import.meta.url).resolve('vitest/package.json'))
  const { build } = await import(pathToFileURL(createRequire(vitest).resolve('vite')).href)
  await build({ root, configFile: false, logLevel: 'error' })
  return join(root, 'dist')
}

test.skipIf(!chromiumBin)(
  'in a browser, a Vite build works at CID.ipfs.localhost, and cannot use the API',
  async () => {
    const { pinner, port, logs } = await startServer({ allowedHosts: ['pinner.example'] })
    const dist = await buildWithVite({
      'index.html': '<!doctype html><body><script type="module" src="/main.js"></script>',
      'main.js': `import './style.css'
      localStorage.visits = Number(localStorage.visits ?? 0) + 1
      import('./view.js').then(({ show }) => show(location.pathname + ' ' + localStorage.visits))`,
      'view.js': "export const show = (text) => { document.body.innerHTML = '<output>' + text + '</output>' }",
      'style.css': 'output { color: rgb(1, 2, 3) }',
      'public/_redirects': '/* /index.html 200',
    })
    const { cid } = await pinner.pin(dist)
    const other = await pinner.pin(site)
    const { chromium } = await import('playwright-core')
    const hosts = 'MAP pinner.example 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE *localhost, EXCLUDE 127.0.0.1'
    const args = [`--host-resolver-rules=${hosts}`, '--no-proxy-server']
    const browser = await chromium.launch({ executablePath: chromiumBin, args, timeout: 0 })
    onTestFinished(() => browser.close())
    const tab = await browser.newPage()
    tab.setDefaultTimeout(0)

    await tab.goto(`http://${cid}.ipfs.localhost:${port}/`)
    expect(await tab.innerText('output')).toBe('/ 1')
    await tab.goto(`http://${cid}.ipfs.localhost:${port}/users/7`)
    expect(await tab.innerText('output')).toBe('/users/7 2')
    expect(await tab.evaluate("getComputedStyle(document.querySelector('output')).color")).toBe('rgb(1, 2, 3)')

    logs.length = 0
    const apis = [`http://localhost:${port}`, `http://127.0.0.1:${port}`]
    const read = await tab.evaluate(async (apis) => {
      await fetch('/upload', { method: 'POST', body: 'planted' })
      const tries = apis.flatMap((api) => [
        fetch(`${api}/upload`, { method: 'POST', body: 'planted', mode: 'no-cors' }),
        fetch(`${api}/ipfs/bafkqaaa?pin=true`, { mode: 'no-cors' }),
        fetch(`${api}/pins`, { mode: 'no-cors' }),
        fetch(`${api}/pins`),
        fetch(`${api}/tokens/a`, { method: 'DELETE' }),
        fetch(`${api}/`),
      ])
      return (await Promise.allSettled(tries)).filter(({ value }) => value?.ok).length
    }, apis)
    expect([read, await pinner.count()]).toEqual([0, 2])
    const statuses = () => logs.filter(({ path }) => path !== '/favicon.ico').map(({ status }) => status)
    await expect.poll(statuses).toEqual([405, ...Array(12).fill(403)])

    // To a name that is not loopback's, a browser sends no Sec-Fetch-Site.
    const pinByName = `http://pinner.example:${port}/ipfs/bafkqaaa?pin=true`
    await tab.evaluate((url) => fetch(url, { mode: 'no-cors', referrerPolicy: 'no-referrer' }).catch(String), pinByName)
    await expect.poll(() => logs.at(-1)).toMatchObject({ status: 403, error: expect.stringContaining('plain HTTP') })

    await tab.goto(`http://${other.cid}.ipfs.localhost:${port}/`)
    expect(await tab.evaluate('localStorage.length')).toBe(0)
  },
)
