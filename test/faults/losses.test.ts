import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { runCli } from '../support/cli.js'
import { blockOf, carOf, chunksOf } from '../support/dags.js'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { gate, listOf, openPinner } from '../support/pinner.js'
import { formOf, patience, startServer } from '../support/server.js'

const shelfAt = (path = temporaryFolder()) => ({ type: 'directory', path })
const large = (seed) => seededBytes(3 * 2 ** 20, seed)
const storeFile = (pinner, cid, kind = 'car') => join(pinner.home, 'store', `${cid}.${kind}`)
const pinOf = async (pinner, cid) => (await listOf(pinner.list({ cids: [cid] })))[0]

function flipBit(path, fromEnd = 10) {
  const bytes = readFileSync(path)
  bytes[bytes.length - fromEnd] ^= 1
  writeFileSync(path, bytes)
}

async function audited(pinner, options = {}) {
  const results = []
  const summary = await pinner.audit({ ...options, onResult: (result) => results.push(result) })
  return { ...summary, results }
}

test.each([
  ['deleted', rmSync],
  ['damaged', flipBit],
])('a stored CAR that is %s shows as lost after an audit, until it is repaired', async (_, spoil) => {
  const { pinner, fetch } = await startServer({ pinner: { providers: { shelf: shelfAt() } } })
  const kept = await pinner.pin(large('kept'), { name: 'kept' })
  const local = await pinner.pin(large('local'), { name: 'local', to: [] })
  for (const { cid } of [kept, local]) spoil(storeFile(pinner, cid))
  for (let audits = 0; audits < 2; audits++)
    expect(await pinner.audit()).toMatchObject({ verdicts: { lost: 2, held: 1 } })

  const lost = { stored: false, storeLoss: expect.any(String) }
  expect(await pinOf(pinner, kept.cid)).toMatchObject({ ...lost, state: 'pinned' })
  expect(await pinOf(pinner, local.cid)).toMatchObject({ ...lost, state: 'failed' })
  expect(await (await fetch(`/pins/${local.id}`)).json()).toMatchObject({ status: 'failed' })
  expect(await (await fetch('/dashboard/health')).json()).toMatchObject({ lostCars: 2 })
  const { home } = pinner
  expect((await runCli(['ls'], { home })).stdout).toMatch(/failed +local, store lost/)
  expect((await runCli(['status', 'kept', '--offline'], { home })).stdout).toMatch(/store +lost: /)
  expect((await pinner.retry(local.id)).state).toBe('failed')

  await pinner.pin(large('local'), { name: 'local', to: [] })
  expect(await pinner.audit({ repair: true })).toMatchObject({ short: 0, repaired: 1 })
  for (const pin of await listOf(pinner.list())) {
    expect([pin.state, pin.stored, pin.storeLoss]).toEqual(['pinned', true, undefined])
  }
})

test('a CAR that is put back is no longer lost at the next audit', async () => {
  const pinner = await openPinner()
  const { cid } = await pinner.pin(large(1))
  flipBit(storeFile(pinner, cid))
  await pinner.audit()
  expect((await pinOf(pinner, cid)).state).toBe('failed')
  flipBit(storeFile(pinner, cid))
  expect(await pinner.audit()).toMatchObject({ short: 0 })
  expect(await pinOf(pinner, cid)).toMatchObject({ state: 'pinned', stored: true })
})

test('a store that is not mounted is an outage, and no loss', async () => {
  const [home, url] = [temporaryFolder(), temporaryFolder()]
  const before = await openPinner({ home, store: { url } })
  const { cid } = await before.pin(large(1))
  await before.close()
  renameSync(url, `${url}-away`)
  const pinner = await openPinner({ home, store: { url } })
  expect(await pinner.audit({ repair: true })).toMatchObject({ short: 1, verdicts: { lost: 0, unreachable: 1 } })
  expect(await pinOf(pinner, cid)).toMatchObject({ state: 'pinned', stored: true })
})

test('the server goes on to a provider when a stored CAR turns out damaged in mid-stream', async () => {
  const shelf = shelfAt()
  const pinner = await openPinner({ providers: { shelf } })
  const { cid } = await pinner.pin(large(1))
  const car = await collect(pinner.getCar(cid))
  await pinner.close()
  flipBit(storeFile(pinner, cid))
  const again = await startServer({ pinner: { home: pinner.home, providers: { shelf } } })
  const read = async (path) => Buffer.from(await (await again.fetch(path)).arrayBuffer())
  expect((await read(`/ipfs/${cid}`)).equals(large(1))).toBe(true)
  expect((await read(`/get?cid=${cid}`)).equals(large(1))).toBe(true)
  expect((await read(`/ipfs/${cid}?format=car`)).equals(car)).toBe(true)
})

test('damage in the store does not make a good copy look lost', async () => {
  const options = { home: temporaryFolder(), providers: { shelf: shelfAt() } }
  const pinner = await openPinner(options)
  const entries = [
    { path: 'a', content: Buffer.from('first') },
    { path: 'b', content: Buffer.from('other') },
  ]
  const { cid } = await pinner.pin({ entries })
  await pinner.close()
  // In the CID of the last block.
  flipBit(storeFile(pinner, cid))
  const { results } = await audited(await openPinner(options))
  expect(results[0].copies.map(({ verdict }) => verdict)).toEqual(['lost', 'held'])
})

test("one evicted root's damaged index is reported and repaired, and stops no other", async () => {
  const pinner = await openPinner({ providers: { shelf: shelfAt() } })
  const pins = []
  for (let seed = 0; seed < 12; seed++) pins.push(await pinner.pin(seededBytes(1000, seed)))
  await pinner.gc({ all: true })
  const cid = pins.map((pin) => pin.cid).sort()[2]
  flipBit(storeFile(pinner, cid, 'idx'), 2)

  const { results, ...summary } = await audited(pinner)
  expect(summary).toMatchObject({ roots: 12, short: 1, verdicts: { held: 12, lost: 1 } })
  expect(results.find(({ short }) => short).cid).toBe(cid)
  expect((await collect(pinner.get(cid))).length).toBe(1000)
  expect(await pinner.audit({ repair: true })).toMatchObject({ roots: 12, short: 0, repaired: 1 })
  await pinner.gc({ all: true })
  expect(await pinner.audit()).toMatchObject({ roots: 12, short: 0 })
})

test('a file of the store that cannot be read stops neither audit, rebuild, sync, migrate nor a receipt', async () => {
  const providers = { shelf: shelfAt(), other: shelfAt() }
  const before = await openPinner({ providers })
  const pins = []
  for (let seed = 0; seed < 6; seed++) pins.push(await before.pin(seededBytes(1000, seed), { to: ['shelf'] }))
  await before.close()
  const bad = pins.map((pin) => pin.cid).sort()[0]
  rmSync(storeFile(before, bad))
  mkdirSync(storeFile(before, bad))

  const pinner = await openPinner({ home: before.home, providers })
  expect(await pinner.rebuild()).toMatchObject({ roots: 5, problems: [expect.stringContaining(bad)] })
  expect(await pinner.audit()).toMatchObject({ roots: 6, short: 1 })
  expect((await collect(pinner.get(bad))).length).toBe(1000)
  await pinner.newKey()
  await pinner.signReceipt()

  const list = join(temporaryFolder(), 'list.txt')
  const third = shelfAt()
  writeFileSync(list, pins.map(({ cid }) => cid).join('\n'))
  writeFileSync(join(pinner.home, 'carpin.json'), JSON.stringify({ providers: { ...providers, third } }))
  const carsAt = ({ path }) => readdirSync(path).filter((name) => name.endsWith('.car') && !name.includes(bad))
  await runCli(['sync', list, '--to', 'other'], { home: pinner.home })
  expect(carsAt(providers.other)).toHaveLength(5)
  await runCli(['migrate', '--from', 'shelf', '--to', 'third'], { home: pinner.home })
  expect(carsAt(third)).toHaveLength(5)
})

test('an audit leaves out a copy that is removed while it is being asked about', async () => {
  const [going, staying] = [memoryProvider(), memoryProvider()]
  const pinner = await openPinner({ providers: { going, staying } })
  const { cid } = await pinner.pin(seededBytes(100))
  const [asked, removed] = [gate(), gate()]
  going.before.status.push(() => {
    asked.open()
    return removed
  })
  const auditing = pinner.audit()
  await asked
  await pinner.unpin(cid, { from: ['going'] })
  removed.open()
  expect(await auditing).toMatchObject({ short: 0, verdicts: { lost: 0 } })
})

test("rebuild takes the provider's dates and sizes, and keeps the order of versions", async () => {
  const shelf = shelfAt()
  const first = await openPinner({ providers: { shelf } })
  const expected = []
  for (const day of [1, 2, 3, 4]) {
    const { cid, size } = await first.pin(seededBytes(day * 100, day), { name: 'site' })
    const created = new Date(Date.UTC(2020, 0, day))
    utimesSync(join(shelf.path, `${cid}.car`), created, created)
    expected.unshift({ cid, size, created: created.toISOString() })
  }
  const fresh = await openPinner({ providers: { shelf } })
  await fresh.rebuild()
  expect(await listOf(fresh.list({ name: 'site' }))).toMatchObject(expected)
})

test('an upload of a good CAR and a bad one says which was pinned', async () => {
  const { pinner, fetch } = await startServer()
  const block = blockOf('good')
  const reply = await fetch(
    '/upload?car=true',
    formOf({ 'good.car': carOf([block.cid], [block]), 'bad.car': 'no CAR' }),
  )
  const [{ cid, id }] = await listOf(pinner.list())
  expect([reply.status, await reply.json()]).toMatchObject([
    400,
    {
      code: 'invalid_car',
      parts: [
        { name: 'good.car', pins: [{ cid, id }] },
        { name: 'bad.car', code: 'invalid_car' },
      ],
    },
  ])
})

test('a CAR of which only some roots can be pinned says which', async () => {
  const pinner = await openPinner()
  const [small, big] = [blockOf('small'), blockOf(seededBytes(1000))]
  const pinning = pinner.pinCar(chunksOf(carOf([small.cid, big.cid], [small, big])), { maxSize: 500 })
  await expect(pinning).rejects.toMatchObject({
    code: 'limit_exceeded',
    message: expect.stringContaining(`${small.cid}`),
  })
})

test('files that are pinned although their job is refused are named in the reply', async () => {
  const { pinner, fetch } = await startServer()
  const { id } = await pinner.collections.create('user', 'photos')
  // The collection goes between the upload and its job.
  const { create } = pinner.jobs
  vi.spyOn(pinner.jobs, 'create').mockImplementation(async (...args) => {
    await pinner.collections.remove('user', id)
    return create(...args)
  })
  const reply = await fetch(`/jobs/files?collection=${id}`, formOf({ a: 'first', b: 'other' }))
  const pins = [{ cid: expect.any(String) }]
  expect([reply.ok, await reply.json()]).toMatchObject([
    false,
    {
      parts: [
        { name: 'a', pins },
        { name: 'b', pins },
      ],
    },
  ])
})

test('a local pin whose CAR a rebuild does not find is not pinned, until one finds it', async () => {
  const pinner = await openPinner()
  const { cid } = await pinner.pin(seededBytes(100))
  const car = storeFile(pinner, cid)
  renameSync(car, `${car}-away`)
  await pinner.rebuild()
  expect((await pinOf(pinner, cid)).state).toBe('failed')
  renameSync(`${car}-away`, car)
  await pinner.rebuild()
  expect(await pinOf(pinner, cid)).toMatchObject({ state: 'pinned', stored: true })
})

test('background work sends and audits the other roots when one cannot be read', async () => {
  const options = { home: temporaryFolder(), providers: { shelf: shelfAt() }, audit: { every: 50 } }
  const before = await openPinner(options)
  const pins = []
  for (let seed = 0; seed < 4; seed++) pins.push(await before.pin(seededBytes(100, seed), { wait: false }))
  await before.close()
  rmSync(storeFile(before, pins[0].cid))
  mkdirSync(storeFile(before, pins[0].cid))
  const pinner = await openPinner(options)
  void pinner.work()
  const held = async () =>
    (await listOf(pinner.audits())).filter(({ provider, verdict }) => provider && verdict === 'held')
  await expect.poll(held, patience).toHaveLength(3)
})

test('Health calls a provider healthy only while audits and its last check bear that out', async () => {
  const shelf = shelfAt()
  const { pinner, fetch } = await startServer({ pinner: { providers: { shelf } } })
  const { cid } = await pinner.pin(seededBytes(100))
  const reaches = (state) =>
    expect.poll(async () => (await (await fetch('/dashboard/health')).json()).providers[0].state, patience).toBe(state)
  const check = () => fetch('/dashboard/providers/shelf/check', { method: 'POST' })
  await reaches('unproved')
  await pinner.audit()
  await reaches('healthy')

  renameSync(shelf.path, `${shelf.path}-away`)
  await pinner.audit()
  await reaches('unreachable')
  await check()
  renameSync(`${shelf.path}-away`, shelf.path)
  await pinner.audit()
  await reaches('failing')
  await check()
  await reaches('healthy')
  rmSync(join(shelf.path, `${cid}.car`))
  await pinner.audit()
  await reaches('failing')
})
