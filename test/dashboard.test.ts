import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError, computeCid } from '@carpin/core'
import { generateIdentity, identityToRecipient } from 'age-encryption'
import { describe, expect, test } from 'vitest'
import { startIpnsRouter } from './publish/router.js'
import { forTest, newKey } from './publish/support.js'
import { chromiumBin, lanHost } from './support/chromium.js'
import { button, chooseFile, phone, useChromium } from './support/dashboard.js'
import { collect, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { memoryProvider } from './support/memory-provider.js'
import { gate, listOf } from './support/pinner.js'
import { startServer } from './support/server.js'

const hostile = '<img src=x onerror=alert(1)>'

describe.skipIf(!chromiumBin)('the dashboard in Chromium', () => {
  const open = useChromium()

  test('a dropped folder gets the CID that the command gives, and its copies turn green', async () => {
    const [fast, slow, finish] = [memoryProvider(), memoryProvider(), gate()]
    slow.before.put.push(() => finish)
    const { url, pinner } = await startServer({ pinner: { providers: { fast, slow } } })
    const folder = `${writeTree({ 'site/index.html': 'hi', 'site/img/é a.png': seededBytes(2_000_000), 'site/.env': 'secret' })}/site`
    const page = await open(url)
    await page.getByText('Nothing is pinned yet').waitFor()

    const devtools = await page.context().newCDPSession(page)
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await devtools.send('Input.dispatchDragEvent', {
        type,
        x: 300,
        y: 300,
        data: { items: [], files: [folder], dragOperationsMask: 1 },
      })
    }
    await page.locator('[data-label=fast] .good').waitFor()
    await page.locator('[data-label=slow] .busy').waitFor()
    finish.open()
    await page.locator('[data-label=slow] .good').waitFor()
    expect(await listOf(pinner.list())).toMatchObject([{ name: 'site', cid: String(await computeCid(folder)) }])

    await button(page, 'site').click()
    await button(page, 'img/').click()
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'é a.png').click()])
    expect((await collect(await download.createReadStream())).equals(seededBytes(2_000_000))).toBe(true)
  })

  test('a hostile name is text, and its pin can be retried, audited and unpinned by keyboard', async () => {
    const a = memoryProvider()
    a.before.put.push(() => Promise.reject(new CarpinError('quota_exceeded', `full ${hostile}`)))
    const { url, pinner } = await startServer({ pinner: { providers: { a } } })
    await pinner.pin([{ path: hostile, content: 'x' }], { name: hostile })
    await pinner.pin(seededBytes(1), { name: 'other', to: [] })
    const page = await open(url)
    const dialog = page.getByRole('dialog')

    await button(page, 'other').waitFor()
    await page.getByRole('searchbox').pressSequentially('ONERROR')
    await button(page, 'other').waitFor({ state: 'detached' })
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key)
    await dialog.getByText(`full ${hostile}`).waitFor()
    await button(dialog, hostile).waitFor()
    expect(await dialog.getByRole('heading').first().textContent()).toBe(hostile)
    expect(await page.locator('main img').count()).toBe(0)

    await button(dialog, 'Retry').press('Enter')
    await button(dialog, 'Retry').waitFor({ state: 'detached' })
    await dialog.locator('[data-label=Copy] .good').waitFor()
    await button(dialog, 'Audit').press('Enter')
    await dialog.locator('[data-label="Last audit"] .good').waitFor()
    await button(dialog, 'Unpin').press('Enter')
    await page.getByText('No pin matches').waitFor()
    await expect.poll(() => a.pins.size, { timeout: 200_000 }).toBe(0)
  })

  test('the first token signs the page in, and another token sees only its own pins', async () => {
    const { url, pinner, fetch } = await startServer()
    const { id } = await pinner.pin(seededBytes(1), { name: 'not yours' })
    const page = await open(`${url}/`)
    await page.getByRole('link', { name: 'Tokens' }).click()
    for (const name of ['boss', 'ci']) {
      await page.getByLabel('Name').fill(name)
      await button(page, 'Create token').click()
      await page.getByText(`The secret of ${name}.`).waitFor()
    }
    const secret = await page.locator('.notice code').textContent()

    const other = await open(url)
    await other.getByLabel('Token').fill('wrong')
    await other.keyboard.press('Enter')
    await other.locator('.card .error').waitFor()
    await other.getByLabel('Token').fill(secret)
    await other.keyboard.press('Enter')
    await other.getByText('Nothing is pinned yet').waitFor()
    await other
      .locator('input[type=file]')
      .first()
      .setInputFiles({ name: 'mine.txt', mimeType: 'text/plain', buffer: Buffer.from('x') })
    await button(other, 'mine.txt').waitFor()
    expect(await other.getByRole('navigation').textContent()).toBe('Pins')
    const headers = { authorization: `Bearer ${secret}` }
    for (const [method, tail] of [
      ['GET', ''],
      ['GET', '/files'],
      ['POST', '/retry'],
      ['POST', '/audit'],
      ['DELETE', ''],
    ]) {
      expect((await fetch(`/dashboard/pins/${id}${tail}`, { method, headers })).status).toBe(404)
    }

    await button(page.getByRole('row', { name: /^ci/ }), 'Revoke').click()
    await button(other, 'Sign in').waitFor()
  })

  test('every view fits a phone, in the dark too, and long lists page', async () => {
    const providers = Object.fromEntries(
      ['pinata', 'storj', 'web3storage', 'pinion'].map((name) => [name, memoryProvider()]),
    )
    const { url, pinner } = await startServer({ pinner: { providers, gateways: ['http://127.0.0.1:9'] } })
    await pinner.pin(seededBytes(1), { name: 'oldest' })
    for (let n = 0; n < 50; n++) await pinner.pin(seededBytes(1), { name: `${n}`.padEnd(200, 'w'), to: [] })
    const page = await open(url, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' })
    const width = () => page.evaluate(() => document.documentElement.scrollWidth)

    await button(page, 'Older').waitFor()
    expect(await width()).toBe(360)
    expect(await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor)).toBe(
      'rgb(14, 18, 19)',
    )
    await button(page, 'Older').click()
    await button(page, 'oldest').waitFor()
    for (const [tab, sign] of [
      ['Health', 'At providers: '],
      ['Tokens', 'No tokens yet'],
    ]) {
      await page.getByRole('link', { name: tab }).click()
      await page.getByText(sign).waitFor()
      expect(await width()).toBe(360)
    }
  })

  test('a pin shows its versions, and the name that is published for it, of which Unpin warns', async () => {
    const router = await forTest(startIpnsRouter())
    const publishers = { live: { type: 'ipns', key: newKey() } }
    const { url, pinner } = await startServer({
      pinner: { providers: { a: memoryProvider() }, routers: [router.url], publishers },
    })
    const old = await pinner.pin(Buffer.from('one'), { name: 'site', publish: 'live' })
    await pinner.pin(Buffer.from('theirs'), { name: 'site', owner: 'set:other' })
    const { id } = await pinner.pin(Buffer.from('two'), { name: 'site' })
    const page = await open(`${url}/#pins/${id}`)
    const dialog = page.getByRole('dialog')

    await dialog.getByText('No name points to it').waitFor()
    const versions = dialog.getByRole('region', { name: 'Versions' }).getByRole('button')
    expect(await versions.allTextContents()).toEqual(['Newest (shown)', '1 back'])
    await versions.last().click()
    await dialog.getByText(`${old.publications[0].address} by live`).waitFor()
    await dialog.getByText(old.cid).waitFor()
    const [question] = await Promise.all([page.waitForEvent('dialog'), button(dialog, 'Unpin').click()])
    expect(question.message()).toContain('Unpin site, which the operator added?')
    expect(question.message()).toContain(`${old.publications[0].address} still points to it`)
  })

  test('on a phone, a CID is fetched and pinned, and one that is mistyped is refused', async () => {
    const source = await startServer()
    const { cid } = await source.pinner.pin(Buffer.from('from afar'))
    const { url, pinner } = await startServer({ pinner: { gateways: [source.url] } })
    const page = await open(url, phone)

    await button(page, 'Pin a CID').tap()
    await page.getByLabel('CID to pin').fill(cid.slice(0, -5))
    await button(page, 'Fetch and pin').tap()
    await page
      .getByRole('status')
      .getByText(/not a CID\. .* or Qm\.\.\.$/)
      .waitFor()
    await page.getByLabel('CID to pin').fill(` ipfs://${cid}/ `)
    await page.getByLabel('Name', { exact: true }).fill('afar')
    // Another tap so soon would be a double tap.
    await page.keyboard.press('Enter')
    await page.getByRole('dialog').locator('header .good').waitFor()
    expect(await listOf(pinner.list())).toMatchObject([{ cid, name: 'afar', stored: true }])

    for (const link of [`http://${cid}.ipfs.localhost:9/`, `${source.url}/ipfs/${cid}?filename=a.txt`]) {
      await page.keyboard.press('Escape')
      await page.getByRole('dialog').waitFor({ state: 'detached' })
      await page.getByLabel('CID to pin').fill(link)
      await page.keyboard.press('Enter')
      await page.getByRole('dialog').locator('.facts').getByText(cid).waitFor()
    }
  })

  test('a phone on plain HTTP encrypts with a passphrase, and nothing leaves until that is typed twice', async () => {
    const { port, pinner, logs } = await startServer({ allowedHosts: [lanHost] })
    const page = await open(`http://${lanHost}:${port}/`, phone)
    expect(await page.evaluate(() => isSecureContext)).toBe(false)

    await page.getByLabel('Encryption').selectOption('passphrase')
    await page.getByLabel('Passphrase', { exact: true }).fill('correct horse')
    await chooseFile(page, 'diary.txt', 'dear diary')
    await page.getByText('The two passphrases differ.').waitFor()
    await page.getByLabel('Once more').fill('correct horse')
    for (const tab of ['Health', 'Pins']) await page.getByRole('link', { name: tab }).tap()
    await button(page, 'Choose files').waitFor()
    await chooseFile(page, 'diary.txt', 'dear diary')
    await page.getByText('Encrypted and uploaded.').waitFor()
    expect(await page.locator('.toast').textContent()).toBe('')

    const [pin, ...others] = await listOf(pinner.list())
    expect([pin.name, others, logs.filter(({ path }) => path === '/upload').length]).toEqual(['', [], 1])
    expect(String(await collect(pinner.get(pin.cid)))).toMatch(/^age-encryption\.org/)
    expect(String(await collect(pinner.get(pin.cid, { passphrase: 'correct horse' })))).toBe('dear diary')
    await button(page, 'Show').tap()
    await page.getByText(`carpin get ${pin.cid} -o PATH`).waitFor()
    expect(await page.getByRole('dialog').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0)
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  })

  test('a chosen folder is encrypted to a public key, under a name that is given for it', async () => {
    const { url, pinner } = await startServer()
    const identity = await generateIdentity()
    const page = await open(url)
    await page.getByLabel('Encryption').selectOption('recipients')
    await page.getByLabel('Public keys', { exact: true }).fill(await identityToRecipient(identity))
    await page.getByLabel("Pin's name").fill('2024')
    await page.locator('input[webkitdirectory]').setInputFiles(writeTree({ 'tax/a.txt': 'owed', '.env': 'secret' }))
    await page.getByText('Encrypted and uploaded. Left 1 dot file out.').waitFor()

    const [{ cid, name }] = await listOf(pinner.list())
    const target = join(temporaryFolder(), 'out')
    await pinner.extract(cid, target, { identity })
    expect([name, readFileSync(join(target, 'tax/a.txt'), 'utf8')]).toEqual(['2024', 'owed'])
  })
})
