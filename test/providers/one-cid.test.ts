// One folder at three services that take it in three different ways.
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { startDouble } from '../doubles/index.js'
import { deadGateway, runCli } from '../support/cli.js'
import { repository, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort()
    .map((path) => [path, readFileSync(join(folder, path), 'base64')])

/** Each has a node of its own, so that none can serve what only another was given. */
async function startService(type, options) {
  const kubo = await startKubo()
  onTestFinished(() => kubo.stop())
  const double = await startDouble(type, kubo, options)
  onTestFinished(() => double.stop())
  return [type, double]
}

test.skipIf(!kuboBin)('a real folder has one CID at a free Pinata account, Lighthouse and Pinion', async () => {
  const services = await Promise.all([
    startService('pinata', { paid: false }),
    startService('lighthouse'),
    startService('pinion', { gatewayFormats: true }),
  ])
  const folder = writeTree({ 'media/film.bin': seededBytes(1_500_000) })
  for (const name of ['docs', 'examples']) cpSync(join(repository, name), join(folder, name), { recursive: true })
  const providers = Object.fromEntries(services.map(([type, { config }]) => [type, config]))
  const home = writeTree({ 'carpin.json': JSON.stringify({ providers }) })
  const env = { CARPIN_ROUTERS: deadGateway }

  const pinned = await runCli(['pin', folder, '--profile', 'kubo-v1'], { home, env })
  expect(pinned.code, pinned.stderr).toBe(0)
  const cid = pinned.stdout.trim()

  for (const [type, double] of services) {
    expect(await double.roots(), type).toEqual([cid])
    const output = join(temporaryFolder(), 'read')
    const read = await runCli(['get', cid, '--output', output], { env: { ...env, CARPIN_GATEWAYS: double.url } })
    expect(read.code, `${type}: ${read.stderr}`).toBe(0)
    expect(filesIn(output), type).toEqual(filesIn(folder))
  }
})
