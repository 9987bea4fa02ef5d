// Takes docs/dashboard.png: a real server, whose providers are the tests' doubles over a real Kubo.
// Run `npm run setup` first. A folder as argument gets the other views too, for looking them over.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { createPinner, createServer } from '../dist/index.js'
import { startDouble } from '../test/doubles/index.js'
import { repository, seededBytes, temporaryFolder } from '../test/support/files.js'
import { startKubo } from '../test/support/kubo.js'
import { findProgram } from '../test/support/programs.js'

const { chromium } = createRequire(join(repository, 'test', 'package.json'))('playwright-core')
const [others] = process.argv.slice(2)

const kubo = await startKubo()
const doubles = {}
for (const type of ['pinata', 'pinion', 'storj', 'kubo']) doubles[type] = await startDouble(type, kubo)
const providers = Object.fromEntries(Object.entries(doubles).map(([name, { config }]) => [name, config]))
const pinner = await createPinner({ home: temporaryFolder(), providers, gateways: [kubo.gateway], indexers: [] })
const server = await createServer({ pinner, port: 0 })
const { url } = await server.listen()

const folder = (name, files, size) =>
  Array.from({ length: files }, (_, n) => ({ path: `${n}.json`, content: seededBytes(size, name + n) }))
await pinner.pin(seededBytes(2_400_000), { name: 'whitepaper.pdf' })
await pinner.pin(folder('metadata', 30, 900), { name: 'collection-metadata' })
await pinner.pin(folder('images', 12, 410_000), { name: 'collection-images', to: ['pinata', 'pinion', 'kubo'] })
await pinner.pin(folder('draft', 3, 20_000), { name: 'site' })
await pinner.audit()
doubles.pinion.quota = 0
await pinner.pin(seededBytes(7_300_000, 'video'), { name: 'launch-video.mp4' })
doubles.pinion.quota = Number.POSITIVE_INFINITY
const held = doubles.storj.inject('pause', { on: 'upload', afterBytes: 1 })
await pinner.pin(folder('site', 8, 60_000), { name: 'site', wait: false })
await held.reached

const browser = await chromium.launch({ executablePath: findProgram('chromium'), args: ['--disable-quic'] })
const page = await browser.newPage({ viewport: { width: 1100, height: 750 }, deviceScaleFactor: 1.5 })
page.setDefaultTimeout(200_000)
await page.goto(url)
for (const name of ['pinata', 'pinion', 'kubo'])
  await page.locator(`tr:first-child [data-label=${name}] .good`).waitFor()
await page.getByText('…', { exact: true }).waitFor({ state: 'detached' })
await page.screenshot({ path: join(repository, 'docs', 'dashboard.png'), fullPage: true })

async function shootViews(prefix) {
  const shoot = (name, fullPage = true) =>
    page.screenshot({ path: join(others, `${prefix}-${name}.png`), fullPage, scale: 'css' })
  await page.getByRole('link', { name: 'Pins', exact: true }).click()
  await page.getByLabel('Encryption').selectOption('passphrase')
  await page.getByRole('button', { name: 'Pin a CID' }).click()
  await page.getByRole('button', { name: 'site' }).first().waitFor()
  await shoot('pins')
  await page.getByRole('button', { name: 'site' }).first().click()
  await page.getByRole('region', { name: 'Files' }).getByRole('table').waitFor()
  await shoot('pin', false)
  await page.keyboard.press('Escape')
  await page.getByRole('link', { name: 'Health' }).click()
  await page.getByRole('row', { name: /^kubo/ }).getByRole('button', { name: 'Audit' }).click()
  await page.getByText('has finished').waitFor()
  await shoot('health')
  await page.getByRole('link', { name: 'Tokens' }).click()
  await page.getByLabel('Name').fill(prefix)
  await page.getByRole('button', { name: 'Create token' }).click()
  await page.getByRole('row', { name: prefix }).waitFor()
  await shoot('tokens')
}

if (others) {
  await shootViews('desktop')
  await page.setViewportSize({ width: 375, height: 700 })
  await page.emulateMedia({ colorScheme: 'dark' })
  await shootViews('phone')
}

await browser.close()
await pinner.close()
await server.close()
await Promise.all([...Object.values(doubles), kubo].map((running) => running.stop()))
