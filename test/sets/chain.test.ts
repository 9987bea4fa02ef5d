// Following another home's signed receipts, with none of its keys.
import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { collect, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { serveEns } from './ens.js'
import { addTo, pinnedIn, serveDns } from './support.js'

describe.skipIf(!kuboBin)('a signed chain', () => {
  let source
  let target
  let serial = 0
  beforeAll(async () => {
    ;[source, target] = await Promise.all([startKubo(), startKubo()])
  })
  afterAll(() => Promise.all([source?.stop(), target?.stop()]))

  const at = (kubo, more) =>
    openPinner({ gateways: [source.gateway], providers: { node: { type: 'kubo', url: kubo.url } }, ...more })

  /** Replaces the owner's site with a new version, and signs a receipt. */
  async function release(owner) {
    if ((await owner.count({ name: 'site' })) > 0) await owner.unpin('site')
    const { cid } = await owner.pin(Buffer.from(`site ${serial++}`), { name: 'site' })
    const receipt = await owner.signReceipt()
    return { cid, receipt, car: await collect(owner.exportReceipts()) }
  }

  it('is mirrored from a CAR, and refused when rolled back, forked or from another anchor', async () => {
    const home = temporaryFolder()
    const founder = await at(source, { home })
    const first = await release(founder)
    await founder.close()
    const twinHome = temporaryFolder()
    cpSync(home, twinHome, { recursive: true })

    const mirror = await at(target)
    const file = join(temporaryFolder(), 'receipts.car')
    const follow = ({ car }, options) => {
      writeFileSync(file, car)
      return mirror.sync(file, { anchor: first.receipt.cid, prune: true, ...options })
    }
    expect(await follow(first)).toMatchObject({ format: 'chain', ok: true })
    expect(await pinnedIn(target, first.cid, first.receipt.cid)).toEqual([true, true])

    const owner = await at(source, { home })
    await owner.rotateKey()
    const second = await release(owner)
    expect((await follow(second)).ok).toBe(true)
    await expect(follow(first)).rejects.toThrow('was rolled back')
    const twin = await at(source, { home: twinHome })
    await release(twin)
    await expect(follow(await release(twin))).rejects.toThrow('was forked')
    await expect(follow(await release(await at(source)))).rejects.toThrow('does not start at the anchor')
    expect(await pinnedIn(target, first.cid, second.cid, second.receipt.cid)).toEqual([false, true, true])
    expect((await follow(second)).steps).toEqual([])
  })

  it('is followed through a name that points to its newest receipt', async () => {
    const owner = await at(source)
    const records = {}
    const mirror = await at(target, { names: { dnsServers: [await serveDns(records)], timeout: '10m' } })
    const versions = []
    for (let round = 0; round < 2; round++) {
      const { cid, receipt } = await release(owner)
      await owner.pinReceipts()
      records['_dnslink.receipts.test'] = [`dnslink=/ipfs/${receipt.cid}`]
      versions.push(cid)
      expect((await mirror.sync('ipns://receipts.test', { anchor: receipt.anchor, prune: true, keep: 2 })).ok).toBe(
        true,
      )
    }
    expect(await pinnedIn(target, ...versions)).toEqual([true, true])
  })

  it('shows consortium members what each has audited', async () => {
    const [one, two] = await Promise.all([addTo(source, 'one'), addTo(source, 'two')])
    const manifest = `/ipfs/${await addTo(source, { type: 'manifest', pin: [one, two] })}`
    const ens = { 'a.eth': { consortiumManifest: manifest }, 'quiet.eth': { consortiumManifest: manifest } }
    const names = { ethereumRpc: await serveEns(ens), timeout: '10m' }
    const members = Object.keys(ens).map((ensname) => ({ ensname, quotum: '1000' }))
    const sync = (pinner) => {
      const cwd = writeTree({ 'group.json': JSON.stringify({ type: 'consortium', quotum: '1000', members }) })
      return pinner.sync('group.json', { cwd, name: 'group' })
    }
    const [member, peer] = [await at(source, { names }), await at(target, { names })]
    await sync(member)
    const publish = async () => {
      const receipt = await member.signReceipt()
      await member.pinReceipts()
      ens['a.eth'].consortiumReceipts = `/ipfs/${receipt.cid}`
      return receipt
    }
    const proofs = async () => (await sync(peer)).members.map(({ proof }) => proof)

    const unaudited = await publish()
    expect(await proofs()).toEqual([{ receipt: unaudited.cid, date: expect.any(String), held: 0, of: 2 }, undefined])
    await member.audit()
    await publish()
    expect((await proofs())[0]).toMatchObject({ held: 2, of: 2 })
    ens['a.eth'].consortiumReceipts = `/ipfs/${unaudited.cid}`
    expect((await proofs())[0]).toMatchObject({ held: 0, error: expect.stringContaining('was rolled back') })
    expect(await pinnedIn(target, one, two)).toEqual([true, true])
  })
})
