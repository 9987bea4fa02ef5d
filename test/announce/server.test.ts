// The server as a provider.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { restore } from '@carpin/core'
import { generateIdentity, identityToRecipient } from 'age-encryption'
import { expect, test, vi } from 'vitest'
import { copyStore } from '../../packages/core/src/store/copy.ts'
import { temporaryFolder } from '../support/files.js'
import { freePort } from '../support/ports.js'
import { patience, startServer } from '../support/server.js'
import { describeOnEachStore } from '../support/stores.js'
import { blocksOf, filesOf, newKey, openIndexer } from './support.js'

async function setUp() {
  const [indexer, port] = [await openIndexer(), await freePort()]
  const settings = { port, publicUrl: `http://127.0.0.1:${port}`, publicReads: true, key: newKey() }
  const serve = (pinner, more) => startServer({ ...settings, ...more, pinner: { indexers: [indexer.url], ...pinner } })
  const untilNamed = (cids, expected) =>
    vi.waitFor(async () => expect(await indexer.named(...cids)).toEqual(expected), patience)
  return { indexer, serve, untilNamed }
}

describeOnEachStore('a server with a public URL', (newPlace) => {
  test("announces what it serves of the operator's pins, and a token's if it opts in", async () => {
    const { indexer, serve, untilNamed } = await setUp()
    const providers = { cold: { type: 'directory', path: temporaryFolder() } }
    const { pinner, fetch } = await serve({ ...(await newPlace()), providers })
    const pin = async (word, options) => (await pinner.pin(filesOf(word), options)).cid
    const ownerOf = async (name, options) => (await pinner.tokens.create(name, options)).owner
    const withheld = [
      await pin('private', { owner: await ownerOf('private') }),
      await pin('secret', { encryptTo: await identityToRecipient(await generateIdentity()) }),
    ]
    const offered = [await pin('opted', { owner: await ownerOf('opted', { announce: true }) }), await pin('own')]
    const [evicted, unpinned] = [await pin('evicted'), await pin('unpinned')]
    const all = [...withheld, ...offered, evicted, unpinned]
    await untilNamed(all, all.slice(withheld.length))

    const [, leaf] = await blocksOf(pinner, offered[1])
    const route = (cid, headers) => fetch(`/routing/v1/providers/${cid}`, { headers })
    const [record] = indexer.providersOf(leaf)
    expect(await (await route(leaf)).json()).toEqual({ Providers: [record] })
    expect(await (await route(leaf, { accept: 'application/x-ndjson' })).text()).toBe(`${JSON.stringify(record)}\n`)
    const [{ announcements }] = await pinner.status(offered[1], { refresh: true })
    expect(announcements).toMatchObject([{ provider: undefined, indexers: [{ state: 'indexed' }] }])
    expect((await pinner.status(withheld[0], { refresh: true }))[0].announcements).toBeUndefined()

    await pinner.evict(evicted)
    await pinner.unpin(unpinned)
    await untilNamed(all, offered)
    for (const cid of [...withheld, evicted]) expect(await (await route(cid)).json()).toEqual({ Providers: [] })
    expect((await route('nonsense')).status).toBe(400)
    expect((await fetch('/ipni/v1/ad/head')).headers.get('cache-control')).toBe('no-store')
    for (const name of ['state', leaf, '..%2Fledger.db']) expect((await fetch(`/ipni/v1/ad/${name}`)).status).toBe(404)
  })

  test('keeps one chain with others on its ledger', async () => {
    const { indexer, serve, untilNamed } = await setUp()
    const place = await newPlace()
    const other = place.databaseUrl ? { ...place, home: temporaryFolder() } : place
    const servers = [await serve(place), await serve(other, { port: 0, work: false })]
    const pins = await Promise.all([0, 1, 2, 3].map((n) => servers[n % 2].pinner.pin(filesOf(`file-${n}`))))
    const cids = pins.map(({ cid }) => cid)
    await untilNamed(cids, cids)
    const previous = indexer.advertisements.map((ad) => ad.PreviousID?.toString())
    expect(previous).toEqual([undefined, ...indexer.advertisements.slice(0, 3).map(({ cid }) => cid)])
  })
})

test('a restored ledger carries the chain on, and exposes no pin whose owner it has forgotten', async () => {
  const { indexer, serve, untilNamed } = await setUp()
  const { pinner, server } = await serve({}, { key: undefined })
  const pin = async (word, options) => (await pinner.pin(filesOf(word), options)).cid
  const gone = await pin('gone')
  const backup = join(temporaryFolder(), 'backup')
  await pinner.backup(backup)
  const later = await pin('later')
  const hidden = await pin('hidden', { owner: (await pinner.tokens.create('hidden')).owner })
  await untilNamed([gone, later, hidden], [gone, later])
  await pinner.unpin(gone)
  await pinner.gc()
  await server.close()
  await pinner.close()

  await restore(backup, { home: pinner.home, force: true, gateways: [] })
  const restored = await serve({ home: pinner.home }, { key: undefined })
  const { cid } = await restored.pinner.pin(filesOf('new'))
  await untilNamed([gone, later, hidden, cid], [later, cid])
  expect(indexer.advertisements.filter((ad) => !ad.PreviousID)).toHaveLength(1)

  await restored.server.close()
  const url = temporaryFolder()
  await copyStore(undefined, { url }, pinner.home)
  const chainIn = (folder) => readdirSync(folder).filter((name) => name.startsWith('ipni-'))
  expect(chainIn(url)).toEqual(chainIn(join(pinner.home, 'store')))
  expect(chainIn(url)).toContain('ipni-head')
})

test('without public reads it says so and announces nothing, and a key that is none stops it', async () => {
  const { serve } = await setUp()
  const { logs, fetch } = await serve({}, { publicReads: false })
  expect(logs.map(({ message }) => message)).toContainEqual(expect.stringContaining('without --public-reads'))
  expect((await fetch('/ipni/v1/ad/head')).status).toBe(404)
  await expect(serve({}, { key: 'nonsense' })).rejects.toThrow('server.key is not an Ed25519 private key')
})
