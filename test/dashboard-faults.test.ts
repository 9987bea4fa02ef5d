// What once went wrong in the dashboard.
import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError } from '@carpin/core'
import { generateIdentity, identityToRecipient } from 'age-encryption'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { chromiumBin } from './support/chromium.js'
import { button, chooseFile, phone, useChromium } from './support/dashboard.js'
import { collect, seededBytes, temporaryFolder } from './support/files.js'
import { memoryProvider } from './support/memory-provider.js'
import { gate, listOf } from './support/pinner.js'
import { patience, startServer } from './support/server.js'

const tab = (page, name) => page.getByRole('link', { name, exact: true }).click()
const row = (page, name) => page.getByRole('row', { name: new RegExp(`^${name}`) })
const toast = (page, text) => page.locator('.toast').getByText(text).waitFor()
const focused = (page) => page.evaluate(() => document.activeElement.textContent)
const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect()
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2))
  })

async function pinMany(pinner, amount) {
  for (let n = 0; n < amount; n++) await pinner.pin(Buffer.from(`${n}`), { name: `pin ${n}`, to: [] })
}

/** The page's requests from now on, as `METHOD /path`. */
function requestsOf(page) {
  const requests = []
  page.on('request', (request) => requests.push(`${request.method()} ${new URL(request.url()).pathname}`))
  return requests
}

/** Once this is answered, every earlier request of the page has been seen. */
const flush = (page) => page.evaluate(() => fetch('health').then(({ ok }) => ok))

/** Moves the page's clock on until something shows. Only for a wait that needs no answer from the server. */
async function skipUntil(page, locator, step) {
  await expect.poll(() => page.clock.fastForward(step).then(() => locator.isVisible()), patience).toBe(true)
}

describe.skipIf(!chromiumBin)('the dashboard', () => {
  const open = useChromium()

  describe('Health', () => {
    test('tells proved from claimed, says how old a proof is, and audits or repairs a provider or everything', async () => {
      const [path, other] = [temporaryFolder(), memoryProvider()]
      const { url, pinner } = await startServer({
        pinner: { providers: { shelf: { type: 'directory', path }, other } },
      })
      const pins = []
      for (const text of 'abcd') pins.push(await pinner.pin(Buffer.from(text)))
      for (const { cid } of pins) rmSync(join(path, `${cid}.car`))
      const page = await open(`${url}/#health`, { clock: true })
      const shelf = row(page, 'shelf')
      await shelf.getByText('4 only claimed').waitFor()
      expect(await shelf.locator('.good').count()).toBe(0)

      await button(shelf, 'Audit').click()
      await page.getByText('The audit of shelf has finished').waitFor()
      expect(await shelf.locator('.bad').allTextContents()).toEqual(['failing', '4 lost'])
      await row(page, 'other').getByText('4 only claimed').waitFor()

      await button(shelf, 'Repair').click()
      await page.getByText('The repair of shelf has finished').waitFor()
      expect(await shelf.locator('.good').allTextContents()).toEqual(['healthy', '4 proved'])
      await page.getByText('4 repaired').waitFor()

      other.pins.delete(pins[0].cid)
      await button(page, 'Repair everything').click()
      await page.getByText('The repair of everything has finished').waitFor()
      expect(other.pins.size).toBe(4)
      await row(page, 'other').getByText('4 proved').waitFor()
      await page.clock.fastForward(3 * 86_400_000)
      await shelf.getByText('Proved 3 days ago').waitFor()
    })

    test('heeds an audit that could not reach a provider, and a Check that failed, until it is back', async () => {
      const path = temporaryFolder()
      const { url, pinner } = await startServer({ pinner: { providers: { shelf: { type: 'directory', path } } } })
      await pinner.pin(seededBytes(1))
      await pinner.audit()
      const page = await open(`${url}/#health`)
      const shelf = row(page, 'shelf')
      await shelf.getByText('healthy').waitFor()

      renameSync(path, `${path}-away`)
      await button(page, 'Audit everything').click()
      await shelf.getByText('1 unreachable').waitFor()
      expect(await shelf.locator('.good').count()).toBe(0)
      await button(shelf, 'Check').click()
      await shelf.getByText('Its last check failed').waitFor()
      await shelf.getByText('failing').waitFor()

      renameSync(`${path}-away`, path)
      await button(shelf, 'Audit').click()
      await shelf.getByText('healthy').waitFor()
      expect(await page.getByText('Mount the disk').count()).toBe(0)
    })

    test('shows how far an audit has come, also after a reload, and stops it', async () => {
      const a = memoryProvider()
      const { url, pinner, fetch } = await startServer({ pinner: { providers: { a } } })
      for (const text of 'abc') await pinner.pin(Buffer.from(text))
      a.before.status.push((_, { signal }) => new Promise((_, reject) => signal.addEventListener('abort', reject)))
      const page = await open(`${url}/#health`)
      await button(page, 'Audit everything').click()
      await page.getByText('2 of 3 CIDs').waitFor()
      await page.reload()
      expect(await page.getByRole('progressbar', { name: 'CIDs audited' }).evaluate(({ value }) => value)).toBe(2)
      expect((await fetch('/dashboard/audit?repair=true', { method: 'POST' })).status).toBe(409)
      expect((await (await fetch('/dashboard/audit', { method: 'POST' })).json()).roots).toEqual({ done: 2, total: 3 })
      await button(page, 'Stop').click()
      await page.getByText('The audit of everything was stopped').waitFor()
    })
  })

  test("messages still show after one was shown in a pin's dialog, and an error goes once it is put right", async () => {
    const { url, pinner } = await startServer({ pinner: { providers: { a: memoryProvider() } } })
    const { id } = await pinner.pin(seededBytes(1))
    const page = await open(`${url}/#pins/${id}`, { permissions: ['clipboard-write'] })
    await button(page, 'Copy CID').click()
    await toast(page, 'Copied.')
    await button(page, 'Audit').click()
    await toast(page, 'Audited.')
    expect(await isInSight(page.locator('.toast'))).toBe(true)
    await button(page, 'Close').click()

    await tab(page, 'Health')
    await button(page, 'Check').click()
    await toast(page, 'a answers')
    await tab(page, 'Tokens')
    await page.getByLabel('Name').fill('ci')
    await page.getByLabel('Rate limit').fill('fast')
    await button(page, 'Create token').click()
    await toast(page, '"fast" is not a rate')
    await page.getByLabel('Rate limit').fill('')
    await page.keyboard.press('Enter')
    await page.getByText('The secret of ci.').waitFor()
    expect(await page.locator('.toast').textContent()).toBe('')
  })

  describe("a pin's content", () => {
    const script = `
      const attempt = async (work) => { try { return await work() } catch { return 'refused' } }
      document.title = JSON.stringify({
        data: await (await fetch('data/a b.txt')).text(),
        storage: await attempt(() => JSON.stringify(sessionStorage)),
        api: await attempt(async () => (await fetch('/whoami')).status),
        opener: String(opener),
        referrer: document.referrer,
        cookie: await attempt(() => document.cookie),
      })`
    const site = [
      { path: 'index.html', content: '<script type="module" src="app.js"></script><a href="data">More</a>' },
      { path: 'app.js', content: script },
      { path: 'data/a b.txt', content: 'relative' },
    ]
    async function follow(page, name) {
      const [opened] = await Promise.all([
        page.context().waitForEvent('page'),
        page.getByRole('link', { name, exact: true }).click(),
      ])
      return opened
    }

    test('opens from a link on a server that needs no token', async () => {
      const { url, pinner } = await startServer()
      const { id } = await pinner.pin(Buffer.from('Hi <h1>Hello</h1>'), { name: 'page.html' })
      const page = await open(`${url}/#pins/${id}`)
      await page.getByRole('link', { name: 'View' }).waitFor()
      const opened = await follow(page, 'Open')
      await opened.getByRole('heading', { name: 'Hello' }).waitFor()
    })

    test("opens when signed in, with its relative links, and the token is out of its scripts' reach", async () => {
      const { url, pinner, logs } = await startServer()
      const { secret } = await pinner.tokens.create('boss', { scopes: ['admin'] })
      const { id } = await pinner.pin(site, { name: 'example.org' })
      const page = await open(`${url}/#pins/${id}`, { secret })
      await button(page, 'data/').waitFor()
      const urls = []
      page.context().on('request', (request) => urls.push(request.url()))
      const opened = await follow(page, 'Open')
      await opened.waitForFunction(() => document.title.startsWith('{'))
      expect(JSON.parse(await opened.title())).toEqual({
        data: 'relative',
        storage: 'refused',
        api: 'refused',
        opener: 'null',
        referrer: '',
        cookie: 'refused',
      })
      await opened.getByRole('link', { name: 'More' }).click()
      await opened.getByRole('link', { name: 'a b.txt' }).click()
      await opened.getByText('relative').waitFor()

      await button(page, 'data/').click()
      const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'a b.txt').click()])
      expect(String(await collect(await download.createReadStream()))).toBe('relative')
      expect(urls.join()).not.toContain(secret)
      expect(JSON.stringify(logs)).not.toContain(opened.url().split('/')[5])
    })

    test('has a link that reads nothing else, and ends with its time, its rate, its token and its pin', async () => {
      const { pinner, fetch } = await startServer()
      const { cid: other } = await pinner.pin(Buffer.from('other'))
      async function linked(name, options) {
        const token = await pinner.tokens.create(name, options)
        const pin = await pinner.pin(site, { name, owner: token.owner })
        const reply = await fetch(`/dashboard/pins/${pin.id}`, { headers: { authorization: `Bearer ${token.secret}` } })
        const link = `/${(await reply.json()).link}`
        expect((await fetch(link)).headers.get('cache-control')).toBe('private, no-cache')
        return { pin, link, pass: link.split('/')[3] }
      }
      const status = async (...request) => (await fetch(...request)).status
      const [a, b, c] = [await linked('a'), await linked('b'), await linked('c', { rate: '2/d' })]

      expect(await status(`${a.link}..%2F${other}`)).toBe(404)
      expect(await status(`${a.link}?pin=true`)).toBe(401)
      expect(await status('/whoami', { headers: { authorization: `Bearer ${a.pass}` } })).toBe(401)
      expect(await status(`/dashboard/view/${b.pass.split('.')[0]}.${a.pass.split('.')[1]}/`)).toBe(401)
      expect(await status(c.link)).toBe(429)
      await pinner.tokens.revoke('b')
      expect(await status(b.link)).toBe(401)

      vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * 3_600_000 })
      onTestFinished(() => void vi.useRealTimers())
      expect(await status(a.link)).toBe(401)
      vi.useRealTimers()
      expect(await status(a.link)).toBe(200)
      await pinner.unpin({ id: a.pin.id })
      expect(await status(a.link)).toBe(401)
    })
  })

  describe('tokens', () => {
    test('a bare number means days or GB, 90 days show as that, and the only admin token stays', async () => {
      const { url, pinner } = await startServer()
      const { secret } = await pinner.tokens.create('boss', { scopes: ['admin'] })
      const page = await open(`${url}/#tokens`, { secret })
      for (const [name, quota, life] of [
        ['bare', '10', '90'],
        ['units', '500MB', '12h'],
      ]) {
        await page.getByLabel('Name').fill(name)
        await page.getByLabel('Quota (GB)').fill(quota)
        await page.getByLabel('Expires in').fill(life)
        await button(page, 'Create token').click()
        await row(page, name).waitFor()
      }
      const [, ...made] = await pinner.tokens.list()
      expect(made.map(({ quota, created, expires }) => [quota, Date.parse(expires) - Date.parse(created)])).toEqual([
        [1e10, 90 * 86_400_000],
        [5e8, 12 * 3_600_000],
      ])
      await row(page, 'bare').getByText('expires in 90 days').waitFor()
      await page.getByLabel('Name').fill('for ever')
      await page.getByLabel('Expires in').fill('0')
      await page.keyboard.press('Enter')
      await toast(page, 'lifetime is more than 0')

      await button(row(page, 'boss'), 'Revoke').click()
      await toast(page, 'boss is the only admin token')
      expect((await pinner.tokens.get('boss')).state).toBe('active')
      await pinner.tokens.create('deputy', { scopes: ['admin'] })
      await button(row(page, 'boss'), 'Revoke').click()
      await page.getByText('carpin token create NAME --scopes admin').waitFor()
    })

    test('a slow reply to the first Create still signs the page in, and shows the secret', async () => {
      const { url, pinner } = await startServer()
      const page = await open(`${url}/#tokens`, { clock: true })
      const [made, answer] = [gate(), gate()]
      await page.route('**/tokens', async (route) => {
        if (route.request().method() !== 'POST') return route.continue()
        const response = await route.fetch()
        made.open()
        await answer
        await route.fulfill({ response })
      })
      const refused = page.waitForResponse((response) => response.status() === 401)
      await page.getByLabel('Name').fill('boss')
      await page.getByLabel('Name').press('Enter')
      await made
      await page.getByLabel('Name').press('Enter')
      await page.clock.fastForward(5000)
      await refused
      await flush(page)
      expect(await button(page, 'Sign in').count()).toBe(0)
      answer.open()
      await page.getByText('The secret of boss.').waitFor()
      await row(page, 'boss').getByText('yours').waitFor()
      expect(await pinner.tokens.list()).toMatchObject([{ scopes: ['admin'], expires: undefined }])
    })

    test('a read token is told why it sees no pin', async () => {
      const { url, pinner } = await startServer()
      await pinner.pin(seededBytes(1))
      const { secret } = await pinner.tokens.create('viewer', { scopes: ['read'] })
      const page = await open(url, { secret })
      await page.getByText('a token sees only its own pins, and this one can make none').waitFor()
      await page.getByText('This token has no pins').waitFor()
    })

    test("a pin names its owner's token, and a token sees its quota", async () => {
      const { url, pinner } = await startServer({ token: 'the-secret-of-the-operator' })
      const { secret } = await pinner.tokens.create('alice', { quota: '1MB' })
      const hers = await open(url, { secret })
      await chooseFile(hers, 'hers.txt', 'x'.repeat(23))
      await hers
        .locator('.tiles')
        .getByText(/^119\sBpacked, of 1\sMB/)
        .waitFor()

      const page = await open(url, { secret: 'the-secret-of-the-operator' })
      await row(page, 'hers.txt').getByText('by the token alice').waitFor()
      await button(page, 'hers.txt').click()
      await page.getByRole('dialog').getByText('by the token alice').waitFor()
    })

    test('an idle tab uses little of a rate of 100/h, and asks nothing after a 429 until it may', async () => {
      const { url, pinner, fetch } = await startServer()
      const { secret } = await pinner.tokens.create('slow', { rate: '100/h' })
      const page = await open(url, { secret, clock: true })
      await page.getByText('Nothing is pinned yet').waitFor()
      const requests = requestsOf(page)
      const polls = () => requests.filter((request) => request.includes('/dashboard/')).length
      for (let minutes = 0; minutes < 60; minutes += 3) await page.clock.fastForward('03:00').then(() => flush(page))
      expect(polls()).toBeGreaterThan(2)
      expect(polls()).toBeLessThanOrEqual(20)

      const scarce = await pinner.tokens.create('scarce', { rate: '8/d' })
      const limited = await open(url, { secret: scarce.secret, clock: true })
      await limited.getByText('Nothing is pinned yet').waitFor()
      const headers = { authorization: `Bearer ${scarce.secret}` }
      await expect.poll(async () => (await fetch('/whoami', { headers })).status, patience).toBe(429)
      await button(limited, 'Refresh').click()
      await limited.getByRole('alert').getByText('over its limit').waitFor()
      await flush(limited)
      const later = requestsOf(limited)
      await button(limited, 'Refresh').click()
      await limited.clock.fastForward('02:00:00')
      await flush(limited)
      expect(later).toEqual(['GET /health'])
      await limited.clock.fastForward('02:00:00')
      await expect.poll(() => later, patience).toContain('GET /dashboard/pins')
    })
  })

  test('Back closes a pin, Forward opens it, and a double click acts once', async () => {
    const { url, pinner } = await startServer()
    await pinMany(pinner, 1)
    const page = await open(`${url}/#tokens`)
    const dialog = page.getByRole('dialog')
    await tab(page, 'Pins')
    await button(page, 'pin 0').click()
    await button(dialog, 'Audit').waitFor()
    await page.goBack()
    await dialog.waitFor({ state: 'detached' })
    expect(await focused(page)).toBe('pin 0')
    await page.goForward()
    await button(dialog, 'Audit').waitFor()
    expect(await dialog.evaluate((element) => element.matches(':modal'))).toBe(true)
    await page.keyboard.press('Escape')
    await dialog.waitFor({ state: 'detached' })

    const requests = requestsOf(page)
    await button(page, 'pin 0').dblclick({ position: { x: 2, y: 8 } })
    // The second click comes when the first has had its answer.
    await button(dialog, 'Audit').click()
    await toast(page, 'Audited.')
    for (const move of ['down', 'up']) await page.mouse[move]({ clickCount: 2 })
    await flush(page)
    expect(requests.filter((request) => request.startsWith('POST'))).toHaveLength(1)
  })

  test('paging by keyboard keeps the focus, and unpinning the last row of page 2 leads to page 1', async () => {
    const { url, pinner } = await startServer()
    await pinMany(pinner, 51)
    const page = await open(url)
    for (const [key, shown] of [
      ['Older', 'pin 0'],
      ['Newer', 'pin 50'],
      ['Older', 'pin 0'],
    ]) {
      await page.locator('.pager button[aria-disabled=false]', { hasText: key }).press('Enter')
      await button(page, shown).waitFor()
      expect([await focused(page), await isInSight(button(page, key))]).toEqual([key, true])
    }
    await button(page, 'pin 0').click()
    await button(page, 'Unpin').click()
    await button(page, 'pin 50').waitFor()
    expect(await page.getByText('Nothing is pinned yet').count()).toBe(0)
  })

  test('retrying and revoking by keyboard keep the focus and the scroll', async () => {
    const a = memoryProvider()
    a.before.put.push(() => Promise.reject(new CarpinError('quota_exceeded', 'full')))
    const { url, pinner } = await startServer({ pinner: { providers: { a } }, token: 'the-secret-of-the-operator' })
    const { id } = await pinner.pin(seededBytes(1))
    for (let n = 10; n < 30; n++) await pinner.tokens.create(`t${n}`)
    const page = await open(`${url}/#pins/${id}`, { secret: 'the-secret-of-the-operator' })
    await button(page, 'Retry').press('Enter')
    await button(page, 'Retry').waitFor({ state: 'detached' })
    expect(await page.evaluate(() => document.activeElement.matches('dialog *'))).toBe(true)
    await page.keyboard.press('Escape')

    await tab(page, 'Tokens')
    await button(row(page, 't25'), 'Revoke').focus()
    const scrolled = await page.evaluate(() => scrollY)
    await page.keyboard.press('Enter')
    await row(page, 't25').getByText('revoked').waitFor()
    expect([scrolled > 0, await page.evaluate(() => scrollY)]).toEqual([true, scrolled])
    await page.keyboard.press('Tab')
    expect(await button(row(page, 't26'), 'Revoke').evaluate((element) => element.matches(':focus'))).toBe(true)
  })

  describe('what hangs or is refused', () => {
    test('a server that hangs gets a banner that stays in sight, and an action gives up', async () => {
      const { url, pinner } = await startServer()
      await pinMany(pinner, 15)
      const page = await open(url, { clock: true })
      const banner = page.getByRole('alert')
      await button(page, 'pin 0').scrollIntoViewIfNeeded()
      await page.route('**/dashboard/**', () => {})
      await skipUntil(page, banner.getByText('The server gave no answer in 15 seconds.'), 15_000)
      expect([await page.evaluate(() => scrollY > 0), await isInSight(banner)]).toEqual([true, true])
      await page.unrouteAll()
      await button(page, 'Try now').click()
      await banner.waitFor({ state: 'detached' })

      await button(page, 'pin 0').click()
      await page.route('**/dashboard/pins/*', (route) => route.request().method() === 'GET' && route.continue())
      await button(page, 'Unpin').click()
      await page.locator('button[aria-busy=true]').waitFor()
      await skipUntil(page, page.locator('.toast').getByText('no answer in 60 seconds'), 60_000)
    })

    test('a provider that hangs is named, with how long', async () => {
      const [a, sending, finish] = [memoryProvider(), gate(), gate()]
      a.before.put.push(() => sending.open() ?? finish)
      const { url, pinner } = await startServer({ pinner: { providers: { a } } })
      onTestFinished(finish.open)
      await pinner.pin(seededBytes(1), { name: 'stuck', wait: false })
      await sending
      const page = await open(url, { clock: true })
      await button(page, 'stuck').waitFor()
      await page.clock.fastForward('03:00:00')
      await page.getByText('a has 1 copy in the state sending, the oldest for 3 hours.').waitFor()
      await button(page, 'stuck').click()
      await page.getByRole('dialog').locator('.warn', { hasText: 'sending for 3 hours' }).waitFor()
    })

    test('a removal that is refused shows, and Repair tries it again', async () => {
      const a = memoryProvider()
      a.before.remove.push(() => Promise.reject(new CarpinError('forbidden', 'the key may not unpin')))
      const { url, pinner } = await startServer({ pinner: { providers: { a } } })
      const { id } = await pinner.pin(seededBytes(1))
      const page = await open(`${url}/#pins/${id}`, { clock: true })
      await button(page, 'Unpin').click()
      await toast(page, 'Unpinned.')
      await expect.poll(() => a.count('remove'), patience).toBe(1)
      await page.clock.fastForward(5000)
      await page.getByText(/a has not removed 1 copy: .*the key may not unpin/).waitFor()
      await tab(page, 'Health')
      await row(page, 'a').getByText('failing').waitFor()
      await button(row(page, 'a'), 'Repair').click()
      await expect.poll(() => a.pins.size, patience).toBe(0)
    })

    test('an upload can be cancelled and retried, gives up on a stall, and shows under a filter', async () => {
      const { url, pinner } = await startServer()
      const page = await open(url, { clock: true })
      await page.getByRole('searchbox').fill('something else')
      await page.getByText('No pin matches').waitFor()
      await page.route('**/upload?*', () => {})
      await Promise.all([page.waitForRequest('**/upload?*'), chooseFile(page, 'note.txt', 'note')])
      await button(page, 'Cancel').click()
      await page.getByText('Cancelled.').waitFor()
      await Promise.all([page.waitForRequest('**/upload?*'), button(page, 'Retry').click()])
      await skipUntil(page, page.getByText('Nothing has moved for two minutes.'), 120_000)
      expect(await pinner.count()).toBe(0)

      await page.unrouteAll()
      await button(page, 'Retry').click()
      await page.getByText('Uploaded.').waitFor()
      await button(page, 'Show').click()
      await page.getByRole('dialog').getByRole('heading', { name: 'note.txt' }).waitFor()
      expect(await listOf(pinner.list())).toMatchObject([{ name: 'note.txt' }])
    })

    test('a retry encrypts as the form says by then, and never falls back to plaintext', async () => {
      const { url, pinner } = await startServer()
      const identity = await generateIdentity()
      const page = await open(url)
      const [mode, keys] = [page.getByLabel('Encryption'), page.getByLabel('Public keys', { exact: true })]
      const noAnswer = page.getByText('Check that the server is running, and that no file has changed.')
      await page.route('**/upload?*', (route) => route.abort())
      await chooseFile(page, 'diary.txt', 'dear diary')
      await noAnswer.waitFor()

      await mode.selectOption('recipients')
      await keys.fill('age1typo')
      await button(page, 'Retry').click()
      await page.getByText('age1typo is not a valid age recipient').waitFor()
      await keys.fill(await identityToRecipient(identity))
      await button(page, 'Retry').click()
      await noAnswer.waitFor()

      await page.unrouteAll()
      await mode.selectOption('')
      await button(page, 'Retry').click()
      await page.getByText('Encrypted and uploaded.').waitFor()
      const [{ cid, name }] = await listOf(pinner.list())
      expect([name, String(await collect(pinner.get(cid, { identity })))]).toEqual(['', 'dear diary'])
    })
  })

  test("sizes are labelled, advice is for a page's user, and a missing page is a page", async () => {
    const a = memoryProvider()
    const hint = 'Free some space there, then run the command again. Or ask with curl.'
    a.before.put.push(() => Promise.reject(new CarpinError('quota_exceeded', 'It is full', { hint })))
    const { url, pinner, fetch } = await startServer({ pinner: { providers: { a } } })
    await pinner.pin(seededBytes(23), { name: 'small' })
    const page = await open(url)
    const dialog = page.getByRole('dialog')
    expect(await page.locator('td[data-label="Packed size"]').textContent()).toMatch(/^119\sB$/)
    await button(page, 'small').click()
    expect(await dialog.locator('[data-label=Size]').textContent()).toMatch(/^23\sB$/)
    expect(await dialog.getByText('It is encrypted').count()).toBe(0)
    expect(await dialog.locator('.facts').textContent()).toMatch(/Packed size119\sB/)
    expect(await dialog.locator('.error').textContent()).toMatch(
      /It is full\. Free some space there, then try again\.$/,
    )

    expect((await page.goto(`${url}/no/such/page`)).status()).toBe(404)
    await page.getByRole('heading', { name: '404 Not Found' }).waitFor()
    await page.getByRole('link', { name: 'Open the dashboard' }).click()
    await button(page, 'small').waitFor()
    expect(await (await fetch('/no/such/page', { headers: { accept: 'text/html' } })).json()).toMatchObject({
      code: 'not_found',
    })
  })

  test('a search finds the start of a CID, and a name in either Unicode form', async () => {
    const { url, pinner } = await startServer()
    const names = { mac: 'Résumé.pdf'.normalize('NFD'), typed: 'café'.normalize('NFC') }
    await pinner.pin(Buffer.from('a'), { name: names.mac })
    await pinner.pin(Buffer.from('b'), { name: names.typed })
    const { cid } = await pinner.pin(Buffer.from('c'), { name: 'old', profile: 'unixfs-v0-2015' })
    const page = await open(url)
    for (const [text, name] of [
      ['résumé'.normalize('NFC'), names.mac],
      [cid.slice(0, 8), 'old'],
      ['CAFÉ'.normalize('NFD'), names.typed],
      [`${cid.slice(0, 12)}…${cid.slice(-6)}`, 'old'],
    ]) {
      await page.getByRole('searchbox').fill(text)
      await expect.poll(() => page.locator('tbody button').allTextContents(), patience).toEqual([name])
    }
  })

  test('on a phone names look tappable, and nothing scrolls sideways', async () => {
    const long = 'w'.repeat(100)
    const { url, pinner } = await startServer()
    const { secret, owner } = await pinner.tokens.create(long, { scopes: ['admin'] })
    await pinner.pin([{ path: `${long}/${long}.txt`, content: 'x' }], { name: long, owner })
    const page = await open(url, { ...phone, secret })
    const tooWide = () =>
      page.evaluate(
        () =>
          [...document.querySelectorAll('html, dialog, .scroll')].filter(
            (box) => box.scrollWidth > Math.min(360, box.clientWidth),
          ).length,
      )
    const look = await button(page, long).evaluate((name) => {
      const { color, textDecorationLine } = getComputedStyle(name)
      return [color === getComputedStyle(document.body).color, textDecorationLine]
    })
    expect([look, await tooWide()]).toEqual([[false, 'underline'], 0])
    await button(page, long).tap()
    await button(page, `${long}/`).click()
    await button(page, `${long}.txt`).waitFor()
    expect(await tooWide()).toBe(0)
    await button(page, 'Close').tap()
    await tab(page, 'Tokens')
    await button(page, 'Revoke').waitFor()
    expect(await tooWide()).toBe(0)
  })
})
