import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { makeCar, manyCids } from '../doubles/cars.js'
import { startDouble } from '../doubles/index.js'
import { seededBytes, writeTree } from '../support/files.js'
import { openPinner } from '../support/pinner.js'
import { describeProvider } from './conformance.ts'
import { exported, failureOf, gather, newCall, providerFor } from './harness.ts'

/** The SDK has no option for its hosts, so each one in its settings is replaced. */
function sdkAt(url) {
  const require = createRequire(import.meta.url)
  const { lighthouseConfig } = require('@lighthouse-web3/sdk/dist/lighthouse.config.js')
  for (const key of Object.keys(lighthouseConfig)) if (key.startsWith('lighthouse')) lighthouseConfig[key] = url
  return require('@lighthouse-web3/sdk')
}

describeProvider('lighthouse', {
  start: (kubo) => startDouble('lighthouse', kubo),
  lacks: ['parts', 'names'],
  more(context) {
    async function start(options) {
      const double = await startDouble('lighthouse', context.kubo, options)
      onTestFinished(() => double.stop())
      return { double, provider: await providerFor(double) }
    }
    const pagesRead = (double) => double.requests.filter(({ path }) => path.endsWith('files_uploaded')).length

    test("Lighthouse's own SDK uploads, lists, looks up and deletes at the double", async () => {
      const { double, provider } = await start()
      const [sdk, { token }, car] = [sdkAt(double.url), double.config, makeCar('sdk')]
      const { data } = await sdk.uploadCAR(join(writeTree({ 'site.car': car.bytes }), 'site.car'), token)
      expect(data.data.Hash).toBe(car.cid)
      expect((await exported(context.kubo, car.cid)).equals(car.bytes)).toBe(true)
      const { fileList } = (await sdk.getUploads(token)).data
      expect(fileList).toMatchObject([{ cid: car.cid, fileName: 'site.car' }])
      expect((await sdk.getUploads(token, fileList[0].id)).data.fileList).toEqual([])
      expect((await sdk.getFileInfo(car.cid)).data.cid).toBe(car.cid)
      expect(await provider.status(car.cid, newCall())).toMatchObject({ id: fileList[0].id, name: 'site' })
      await sdk.deleteFile(token, fileList[0].id)
      expect(await provider.status(car.cid, newCall())).toBeUndefined()
    })

    test('keeps a name, but for what a file name cannot hold', async () => {
      const { provider } = await start()
      await provider.put(makeCar('named'), newCall({ name: 'été 100% "a"/写真' }))
      await provider.put(makeCar('unnamed'), newCall())
      expect((await gather(provider.list(newCall()))).map(({ name }) => name)).toEqual([undefined, 'été 100% _a__写真'])
    })

    test("another account's file is not ours, and its key leads to another place", async () => {
      const [ours, theirs, rekeyed] = [
        await start(),
        await start({ publicKey: '0xB0B' }),
        await start({ token: 'new' }),
      ]
      const car = makeCar('theirs')
      await theirs.provider.put(car, newCall())
      expect(await ours.provider.status(car.cid, newCall())).toBeUndefined()
      const places = await Promise.all([ours, rekeyed, theirs].map(({ provider }) => provider.place(newCall())))
      expect(places).toEqual(['lighthouse:0xa11ce', 'lighthouse:0xa11ce', 'lighthouse:0xb0b'])
    })

    test('five new pins list a large account once', async () => {
      const { double } = await start({ maxPage: 50 })
      double.seed(manyCids(500).map((cid) => ({ cid })))
      const pinner = await openPinner({ providers: { lighthouse: double.config } })
      for (let index = 0; index < 5; index++)
        expect((await pinner.pin(seededBytes(50, `${index}`))).state).toBe('pinned')
      expect(pagesRead(double)).toBe(11)
    })

    test('what another process has sent since the last listing is neither lost nor sent again', async () => {
      const { double } = await start()
      double.seed(manyCids(500).map((cid) => ({ cid })))
      const providers = { lighthouse: double.config }
      const pinner = await openPinner({ providers })
      await pinner.pin(seededBytes(50, 'first'))
      await (await openPinner({ providers, home: pinner.home })).pin(seededBytes(50, 'second'))
      await pinner.pin(seededBytes(50, 'second'))
      expect(double.uploads).toHaveLength(2)
    })

    test('a file that was listed takes one page to confirm, and its loss is seen at once', async () => {
      const { double, provider } = await start({ maxPage: 50 })
      const cids = manyCids(500)
      double.seed(cids.map((cid) => ({ cid })))
      for (const cid of cids.slice(0, 21)) expect((await provider.status(cid, newCall())).state).toBe('pinned')
      expect(pagesRead(double)).toBe(11 + 20)
      await double.forget(cids[1])
      expect((await provider.status(cids[0], newCall())).state).toBe('pinned')
      await double.forget(cids[2])
      expect(await provider.status(cids[2], newCall())).toBeUndefined()
    })

    test('lists each file once where pages overlap, and fails where they do not move on', async () => {
      const { double, provider } = await start({ maxPage: 3, repeatsLastKey: true })
      const fileList = double.seed(manyCids(8).map((cid) => ({ cid })))
      expect((await gather(provider.list(newCall()))).map(({ cid }) => cid).reverse()).toEqual(manyCids(8))
      double.inject('reply', { on: 'any', times: 100, reply: { json: { fileList } } })
      expect((await failureOf(gather(provider.list(newCall())))).message).toContain('the same page')
    })

    test('a gateway that wants payment is no loss, and no reason to upload again', async () => {
      const { double } = await start({ paid: false })
      const pinner = await openPinner({ providers: { lighthouse: double.config } })
      await pinner.pin(seededBytes(50, 'unpaid'))
      const results = []
      await pinner.audit({ onResult: (result) => results.push(result) })
      expect(results[0].copies[1].verdict).toBe('unreachable')
      expect(double.uploads).toHaveLength(1)
    })
  },
})
