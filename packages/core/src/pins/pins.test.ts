import { generateX25519Identity, identityToRecipient } from 'age-encryption'
import { CID } from 'multiformats/cid'
import { expect, test, vi } from 'vitest'
import { collect, seededBytes, writeTree } from '../../../../test/support/files.js'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { memoryProvider } from '../../../../test/support/memory-provider.js'
import { listOf, openPinner } from '../../../../test/support/pinner.js'
import { CarpinError, computeCid } from '../index.ts'
import { readTotals } from '../internal.ts'

const content = seededBytes(3000)
const names = async (pinner, filter) => (await listOf(pinner.list(filter))).map((pin) => pin.name)

describeOnEachLedger('pins', (newHome) => {
  const open = async (providers) => openPinner({ ...(await newHome()), providers })

  test('with no provider a pin is local, and is named after its path', async () => {
    const folder = writeTree({ 'site/index.html': 'hello' })
    const pin = await (await open({})).pin(`${folder}/site/`)
    expect(pin).toMatchObject({ name: 'site', state: 'pinned', stored: true, copies: [], blocks: 2 })
  })

  test('a File gives its pin its name, unless that would give away what is encrypted', async () => {
    const pinner = await open({})
    const file = new File([content], 'notes.txt')
    const encryptTo = await identityToRecipient(await generateX25519Identity())
    const pins = [
      await pinner.pin(file),
      await pinner.pin(file, { name: 'own' }),
      await pinner.pin(file, { encryptTo }),
    ]
    expect(pins.map(({ name }) => name)).toEqual(['notes.txt', 'own', ''])
  })

  test('retry, status and unpin each take a pin or its id, which names one owner of equal uploads', async () => {
    const pinner = await open({})
    const pinFor = (user) => pinner.pin(content, { owner: `app:${user}`, meta: { user } })
    const [ada, bob, eve] = [await pinFor('ada'), await pinFor('bob'), await pinFor('eve')]
    for (const target of [ada, ada.id]) {
      expect(await pinner.retry(target)).toMatchObject({ id: ada.id, meta: { user: 'ada' } })
      expect(await pinner.status(target)).toMatchObject([{ cid: ada.cid }])
    }
    await expect(pinner.unpin(ada.id, { owner: eve.owner })).rejects.toMatchObject({ code: 'not_found' })
    await pinner.unpin(ada.id)
    await pinner.unpin(bob)
    expect(await listOf(pinner.list())).toMatchObject([{ id: eve.id }])
    await expect(pinner.status(ada)).rejects.toMatchObject({
      code: 'not_found',
      message: expect.stringContaining(ada.id),
    })
  })

  test('a pin that is unpinned during its upload says so by its name', async () => {
    const a = memoryProvider()
    const pinner = await open({ a })
    let unpinning
    a.before.put.push(async () => {
      unpinning = pinner.unpin('note')
      await vi.waitFor(async () => expect(await pinner.count()).toBe(0), 20_000)
    })
    await expect(pinner.pin(content, { name: 'note' })).rejects.toMatchObject({
      code: 'not_found',
      message: 'note was unpinned while it was being sent',
    })
    await unpinning
    expect(a.pins.size).toBe(0)
  })

  test('bad options are refused before the content is read', async () => {
    const pinner = await open({ a: memoryProvider() })
    for (const options of [{ to: ['b'] }, { copies: 2 }, { copies: 0 }, { name: 'x'.repeat(256) }, { name: 'a\0b' }]) {
      await expect(pinner.pin('/no/such/path', options)).rejects.toMatchObject({ code: 'invalid_argument' })
    }
  })

  test('lists filter, and page in order of unique times', async () => {
    const pinner = await open({ a: memoryProvider() })
    await pinner.pin(content, { name: 'Über 100%', meta: { 'a"b': 'c', app: 'x' } })
    await pinner.pin(seededBytes(1), { name: 'uber_', to: [], owner: 'token:1', meta: { other: 'x' } })
    expect(await names(pinner, { name: 'über 100%', match: 'iexact' })).toEqual(['Über 100%'])
    expect(await names(pinner, { name: '%', match: 'partial' })).toEqual(['Über 100%'])
    expect(await names(pinner, { name: 'BER', match: 'partial' })).toEqual([])
    expect(await names(pinner, { name: 'BER', match: 'ipartial' })).toEqual(['uber_', 'Über 100%'])
    expect(await names(pinner, { meta: { 'a"b': 'c', app: 'x' } })).toEqual(['Über 100%'])
    expect(await names(pinner, { provider: 'a', states: ['pinned'] })).toEqual(['Über 100%'])
    expect(await names(pinner, { owner: 'token:1', name: 'uber_' })).toEqual(['uber_'])
    expect(await names(pinner, { cids: [] })).toEqual([])

    const cid = await computeCid(content)
    const ask = (_, n) =>
      pinner.pinCid(n % 2 ? cid : CID.createV1(0x71, cid.multihash), { to: [], distinct: true, wait: false })
    for (let batch = 0; batch < 51; batch++) await Promise.all(Array.from({ length: 10 }, ask))
    const times = (await listOf(pinner.list())).map((pin) => pin.created)
    expect(times).toEqual([...new Set(times)].sort().reverse())
    expect([times.length, await pinner.count(), (await names(pinner, { limit: 501 })).length]).toEqual([512, 512, 501])
  })

  test('a copy stays while any pin wants it', async () => {
    const a = memoryProvider()
    const pinner = await open({ a })
    await pinner.pin(content, { name: 'one' })
    const { cid } = await pinner.pin(content, { name: 'two' })
    expect((await pinner.unpin('one')).copies).toEqual([{ cid, provider: 'a', outcome: 'kept' }])
    expect(a.pins.size).toBe(1)
    expect((await pinner.unpin(cid)).copies).toEqual([{ cid, provider: 'a', outcome: 'removed' }])
    expect([a.pins.size, a.count('put'), await pinner.count()]).toEqual([0, 1, 0])
  })

  test('a copy that was there first goes only when the user unpins it', async () => {
    const a = memoryProvider()
    const cid = String(await computeCid(content))
    a.pins.set(cid, { state: 'pinned' })
    const pinner = await open({ a })
    expect((await pinner.pin(content, { owner: 'set:x' })).copies).toMatchObject([{ preexisting: true }])
    await pinner.unpin(cid, { owner: 'set:x' })
    expect([a.pins.size, a.count('put')]).toEqual([1, 0])
    await pinner.pin(content)
    await pinner.unpin(cid)
    expect(a.pins.size).toBe(0)
  })

  test('a Qm root is removed in its own spelling when the user gives the other', async () => {
    const a = memoryProvider()
    const pinner = await open({ a })
    const { cid } = await pinner.pin(content, { profile: 'unixfs-v0-2015' })
    expect([...a.pins.keys()]).toEqual([expect.stringMatching(/^Qm/)])
    await pinner.unpin(CID.parse(cid).toV1().toString())
    expect(a.pins.size).toBe(0)
  })

  test('a removal that failed is finished by unpinning again', async () => {
    const a = memoryProvider()
    a.before.remove.push(() => Promise.reject(new CarpinError('unauthorized', 'bad token')))
    const pinner = await open({ a })
    const { cid } = await pinner.pin(content)
    expect((await pinner.unpin(cid)).copies).toMatchObject([{ outcome: 'removing', error: 'bad token' }])
    expect((await pinner.unpin(cid)).copies).toMatchObject([{ outcome: 'removed' }])
    expect(a.pins.size).toBe(0)
  })

  test('removing the last copy of evicted content that is still wanted brings it back first', async () => {
    const a = memoryProvider()
    const pinner = await open({ a })
    const { cid } = await pinner.pin(content)
    await pinner.evict(cid)
    expect(await listOf(pinner.list())).toMatchObject([{ stored: false }])
    await pinner.unpin(cid, { from: ['a'] })
    expect(a.pins.size).toBe(0)
    expect(await listOf(pinner.list())).toMatchObject([{ stored: true, copies: [], state: 'pinned' }])
    expect(await collect(pinner.get(cid))).toEqual(content)
  })

  test('a name that several roots share is not unpinned by accident', async () => {
    const pinner = await open({})
    for (const size of [1, 2]) await pinner.pin(seededBytes(size), { name: 'site' })
    await expect(pinner.unpin('site')).rejects.toThrow(/Several roots have that name: "site" .*, "site~1" /)
    expect((await pinner.unpin('site', { all: true })).pins).toHaveLength(2)
  })

  test('status and unpin name the pins that hold a part', async () => {
    const pinner = await open({})
    const whole = await pinner.pin([{ path: 'a.bin', content }], { name: 'whole' })
    const part = await computeCid(content)
    expect(await pinner.status(part)).toMatchObject([{ pins: [], partOf: [{ id: whole.id }] }])
    await expect(pinner.unpin(part)).rejects.toThrow(`it is part of "whole" (${whole.cid})`)
    await expect(pinner.status('nothing')).rejects.toMatchObject({ code: 'not_found' })
  })

  test('a refreshed status records a loss, but not an outage', async () => {
    const [gone, down] = [memoryProvider(), memoryProvider()]
    const pinner = await open({ gone, down })
    const { cid, id } = await pinner.pin(content)
    gone.pins.clear()
    down.before.status.push(() => Promise.reject(new CarpinError('unauthorized', 'bad token')))
    const [status] = await pinner.status(cid, { refresh: true })
    expect(status.providers.map(({ state }) => state)).toEqual(['absent', 'unreachable'])
    expect(status.pins[0].copies.map(({ state }) => state)).toEqual(['lost', 'pinned'])
    expect((await pinner.retry(id)).state).toBe('pinned')
    expect((await readTotals(pinner)).providers[0]).toEqual({
      provider: 'gone',
      bytes: status.pins[0].size,
      copies: { pinned: 1 },
    })
  })

  test('content that cannot be fetched makes no pin, or a failed one if nobody waits', async () => {
    const a = memoryProvider()
    const pinner = await open({ a })
    const cid = await computeCid(content)
    await expect(pinner.pin(cid)).rejects.toBeInstanceOf(CarpinError)
    expect(await pinner.count()).toBe(0)

    const { id, state } = await pinner.pinCid(cid, { wait: false })
    expect(state).toBe('queued')
    pinner.work()
    await vi.waitFor(async () => expect(await pinner.count({ states: ['failed'] })).toBe(1), 120_000)
    expect(a.calls).toEqual([])
    await pinner.pin(content, { to: [], name: 'local' })
    expect(await pinner.retry(id)).toMatchObject({ state: 'pinned', copies: [{ state: 'pinned' }] })
  })

  test('a round trip pins, reads and leaves nothing', async () => {
    const a = memoryProvider()
    const pinner = await open({ a })
    const { ok, steps } = await pinner.checkProvider('a', { roundTrip: true })
    expect([ok, steps.map(({ outcome }) => outcome)]).toEqual([true, ['ok', 'ok', 'ok', 'ok']])
    expect([a.count('put'), a.pins.size, await pinner.count()]).toEqual([1, 0, 0])

    a.after.put.push((car) => void a.pins.get(String(car.root)).car.fill(0, 70))
    expect(await pinner.checkProvider('a', { roundTrip: true })).toMatchObject({ ok: false })
  })
})
