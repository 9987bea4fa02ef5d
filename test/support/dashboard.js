// The dashboard in Chromium.
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { launchChromium } from './chromium.js'

export const phone = { viewport: { width: 360, height: 700 }, isMobile: true, hasTouch: true }

export const button = (within, name) => within.getByRole('button', { name, exact: true })

/** Starts a browser for the suite, and gives what opens a page in it. With `clock`, the test can move the page's time. */
export function useChromium() {
  let browser
  beforeAll(async () => {
    browser = await launchChromium()
  })
  afterAll(() => browser?.close())

  /** Any alert, script error, breach of the content security policy or request to another origin fails the test. */
  return async function open(url, { secret, clock, ...options } = {}) {
    const context = await browser.newContext(options)
    const page = await context.newPage()
    const { origin } = new URL(url)
    const faults = []
    context.setDefaultTimeout(200_000)
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('console', (line) => /Content Security Policy|Trusted/.test(line.text()) && faults.push(line.text()))
    page.on('dialog', (dialog) =>
      dialog.type() === 'alert' ? faults.push('alert') && dialog.dismiss() : dialog.accept(),
    )
    page.on('request', (request) => request.url().replace('blob:', '').startsWith(origin) || faults.push(request.url()))
    onTestFinished(async () => {
      await context.close()
      expect(faults).toEqual([])
    })
    if (clock) await page.clock.install()
    await page.goto(url)
    if (secret) {
      await page.getByLabel('Token').fill(secret)
      await page.keyboard.press('Enter')
      await page.getByRole('link', { name: 'Pins', exact: true }).waitFor()
    }
    return page
  }
}

export function chooseFile(page, name, content) {
  const file = { name, mimeType: 'text/plain', buffer: Buffer.from(content) }
  return page.locator('input[type=file]').first().setInputFiles(file)
}
