// Which versions count towards those that `keep` leaves, and what a home that did not pin them shows of them.
import { expect, onTestFinished, test, vi } from 'vitest'
import { runCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf, openPinner } from '../support/pinner.js'

const folder = () => ({ type: 'directory', path: temporaryFolder() })
const pinText = (pinner, text) => pinner.pin(Buffer.from(text), { name: 'papers', keep: 2 })

async function textsOf(pinner) {
  const read = async ({ cid }) => Buffer.concat(await listOf(pinner.get(cid))).toString()
  return Promise.all((await pinner.versions('papers')).map(read))
}

test.each(['one home', 'empty homes'])('a night with an empty source costs no old version, from %s', async (homes) => {
  const providers = { disk: folder() }
  let pinner = await openPinner({ providers })
  async function night(text) {
    if (homes !== 'one home') pinner = await openPinner({ providers })
    await pinText(pinner, text)
  }
  for (const text of ['1', '2', '', '3']) await night(text)
  expect(await textsOf(pinner)).toEqual(['3', '', '2'])
  await night('4')
  expect(await textsOf(pinner)).toEqual(['4', '3'])
})

test('a version that one provider missed does not cost that provider an older one', async () => {
  const plain = memoryProvider()
  const pinner = await openPinner({ providers: { disk: folder(), plain } })
  const { put } = plain
  await pinText(pinner, '1')
  plain.put = async (car) => ({ cid: String(car.root), state: 'failed' })
  await pinText(pinner, '2')
  plain.put = put
  await pinText(pinner, '3')
  expect([await textsOf(pinner), plain.pins.size]).toEqual([['3', '2', '1'], 2])
  await pinText(pinner, '4')
  expect(await textsOf(pinner)).toEqual(['4', '3'])
})

test.skipIf(!kuboBin)('a version at Kubo has the date of its stamp, and a size only if another lists one', async () => {
  const kubo = await startKubo()
  onTestFinished(() => kubo.stop())
  const node = { type: 'kubo', url: kubo.url }
  const providers = { node, disk: folder() }
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2024-02-03T04:05:06Z'), shouldAdvanceTime: true })
  onTestFinished(() => vi.useRealTimers())
  const { size } = await pinText(await openPinner({ providers }), '1')
  vi.useRealTimers()

  const home = writeTree({ 'carpin.json': JSON.stringify({ providers: { node } }) })
  await runCli(['rebuild'], { home })
  expect((await runCli(['ls'], { home })).stdout).toMatch(/ - +2024-02-03T04:05Z +papers$/m)

  const second = await openPinner({ providers })
  await pinText(second, '2')
  expect((await second.versions('papers'))[1]).toMatchObject({ size })
})
