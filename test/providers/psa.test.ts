import { expect, onTestFinished, test } from 'vitest'
import { startPsa } from '../doubles/psa.js'
import { seededBytes } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { describeProvider } from './conformance.ts'
import { exported } from './harness.ts'

describeProvider('psa', { start: startPsa })

test.skipIf(!kuboBin)('psa fetches from the provider that took the upload, over a swarm on loopback', async () => {
  const [near, far] = await Promise.all([startKubo({ online: true }), startKubo({ online: true })])
  const service = await startPsa(far)
  onTestFinished(() => Promise.all([near.stop(), far.stop(), service.stop()]))
  const pinner = await openPinner({
    providers: { service: { ...service.config, url: `${service.url}/pins` }, near: { type: 'kubo', url: near.url } },
  })

  const pin = await pinner.pin(seededBytes(3_000_000), { name: 'relayed' })
  expect(pin.copies.map(({ state }) => state)).toEqual(['pinned', 'pinned'])
  const { Addresses: origins } = await (await near.rpc('id')).json()
  expect(service.pins).toMatchObject([{ cid: String(pin.cid), name: 'relayed', origins }])
  expect((await exported(far, String(pin.cid))).equals(await exported(near, String(pin.cid)))).toBe(true)
})
