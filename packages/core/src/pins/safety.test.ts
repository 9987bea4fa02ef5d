// Orders of events in which content could be lost, or a copy called pinned that is not.
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import { expect, onTestFinished, test, vi } from 'vitest'
import { collect, seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { memoryProvider } from '../../../../test/support/memory-provider.js'
import { listOf, openPinner } from '../../../../test/support/pinner.js'
import { CarpinError, computeCid } from '../index.ts'
import { openLedger } from '../ledger/open.ts'

const content = seededBytes(3000)
const states = (pin) => Object.fromEntries(pin.copies.map((copy) => [copy.provider, copy.state]))
const failing = (code, options) => () => {
  throw new CarpinError(code, `it said ${code}`, options)
}
const outage = failing('unreachable', { retryable: true })
const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 })

/** While `damaged` it says that it has the pin and gives no block, and an upload changes nothing. */
function stubbornProvider() {
  const provider = Object.assign(memoryProvider(), {
    damaged: false,
    async readBlock(cid, { root }) {
      return provider.damaged ? undefined : CarBufferReader.fromBytes(provider.pins.get(root).car).get(cid)?.bytes
    },
  })
  return provider
}

/** Flips a bit in the only stored CAR, with no pinner open on it. */
function rot(home) {
  const [name] = readdirSync(home, { recursive: true }).filter((file) => file.endsWith('.car'))
  const bytes = readFileSync(join(home, name))
  bytes[bytes.length - 1] ^= 1
  writeFileSync(join(home, name), bytes)
}

test('a damaged copy that was sent again allows no eviction until an audit has found it whole', async () => {
  const a = stubbornProvider()
  const pinner = await openPinner({ providers: { a } })
  const { cid } = await pinner.pin(content)
  a.damaged = true
  await pinner.audit()
  await pinner.pin(content)
  expect(a.count('put')).toBe(2)
  expect(await pinner.evict(cid)).toEqual({ evicted: false, reason: 'only_copy' })

  a.damaged = false
  expect(await pinner.audit()).toMatchObject({ short: 0 })
  expect(await pinner.evict(cid)).toMatchObject({ evicted: true })
})

test('a repair that mends nothing leaves the CAR in a store that keeps nothing it need not', async () => {
  const [home, a] = [temporaryFolder(), stubbornProvider()]
  const first = await openPinner({ home, providers: { a } })
  await first.pin(content)
  await first.close()
  a.damaged = true
  const pinner = await openPinner({ home, providers: { a }, store: { keep: false } })
  expect(await pinner.audit({ repair: true })).toMatchObject({ short: 1 })
  expect(await listOf(pinner.list())).toMatchObject([{ stored: true, copies: [{ state: 'lost' }] }])
})

test.each(['a', 'b'])('evicted content that is wanted at %s while its removal is retried is not lost', async (to) => {
  const providers = { a: memoryProvider(), b: memoryProvider() }
  const pinner = await openPinner({ providers })
  const { cid } = await pinner.pin(content, { to: ['a'] })
  await pinner.evict(cid)
  let again
  providers.a.before.remove.push(async () => {
    again = await pinner.pinCid(cid, { to: [to], wait: false })
    outage()
  })
  await pinner.unpin(cid)
  expect(states(await pinner.retry(again.id))).toEqual({ [to]: 'pinned' })
  expect(await collect(pinner.get(cid))).toEqual(content)
})

test('the last copy is not removed on the strength of a stored CAR that has rotted', async () => {
  const options = { home: temporaryFolder(), providers: { a: memoryProvider() } }
  const first = await openPinner(options)
  const { cid } = await first.pin(content)
  await first.close()
  rot(options.home)
  const pinner = await openPinner(options)
  expect((await pinner.unpin(cid, { from: ['a'] })).copies).toMatchObject([{ outcome: 'removed' }])
  expect(await collect(pinner.get(cid))).toEqual(content)
})

test('a stored CAR that has rotted never becomes a cold copy', async () => {
  const [a, cold] = [memoryProvider(), memoryProvider({ limits: { servesIpfs: false } })]
  const options = { home: temporaryFolder(), providers: { a, cold } }
  const first = await openPinner(options)
  const { cid } = await first.pin(content, { to: ['a'] })
  await first.close()
  rot(options.home)
  expect(states(await (await openPinner(options)).pinCid(cid, { to: ['cold'] }))).toEqual({
    a: 'pinned',
    cold: 'pinned',
  })
  expect(Buffer.from(cold.pins.get(cid).car).equals(a.pins.get(cid).car)).toBe(true)
})

test('a pin that expires is still renewed after its provider once refused to say', async () => {
  const a = memoryProvider({ limits: { expiresAfterMs: 1000 } })
  const pinner = await openPinner({ providers: { a } })
  await pinner.pin(content)
  a.before.status.push(failing('forbidden'))
  a.pins.clear()
  pinner.work()
  await eventually(() => expect(a.pins.size).toBe(1))
})

test('a migration does not count a copy that it has seen to be gone, though the target then falls silent', async () => {
  const [from, to] = [memoryProvider(), memoryProvider()]
  await (await openPinner({ providers: { from } })).pin(content, { name: 'x' })
  const pinner = await openPinner({ providers: { from, to } })
  await pinner.migrate({ from: 'from', to: ['to'] })
  // Whichever question it is that goes unanswered.
  for (const answered of [0, 1, 2, 3]) {
    to.pins.clear()
    to.before.status = [...Array(answered).fill(() => {}), outage]
    const { ok } = await pinner.migrate({ from: 'from', to: ['to'] })
    expect({ answered, ok, there: to.pins.size }).toEqual({ answered, ok: true, there: 1 })
  }
})

test('a migration keeps the CAR where an audit has found the source damaged', async () => {
  const [from, to] = [stubbornProvider(), memoryProvider({ limits: { expiresAfterMs: 86_400_000 } })]
  const pinner = await openPinner({ providers: { from, to } })
  const { cid } = await pinner.pin(content, { name: 'x', to: ['from'] })
  const other = seededBytes(3000, 'other')
  await (await openPinner({ providers: { from } })).pin(other, { name: 'y' })
  from.damaged = true
  await pinner.audit()
  from.damaged = false
  await pinner.migrate({ from: 'from', to: ['to'], maxDisk: 5000, concurrency: 1 })
  expect(await listOf(pinner.list({ cids: [cid] }))).toMatchObject([{ stored: true }])
})

test("a pin that was still pending at the provider before carpin is not carpin's to prune", async () => {
  const a = memoryProvider({ limits: { idempotent: true } })
  a.pins.set(String(await computeCid(content)), { state: 'accepted' })
  const pinner = await openPinner({ providers: { a } })
  const { cid, state } = await pinner.pin(content, { owner: 'set:x' })
  expect(state).toBe('pinned')
  expect((await pinner.unpin(cid, { owner: 'set:x' })).copies).toMatchObject([{ outcome: 'kept' }])
  expect(a.pins.size).toBe(1)
})

test('naming a provider that another has stood in for sends it there', async () => {
  const providers = { a: memoryProvider(), b: memoryProvider() }
  providers.a.before.put.push(failing('quota_exceeded'))
  const pinner = await openPinner({ providers })
  await pinner.pin(content, { copies: 1 })
  expect(states(await pinner.pin(content, { to: ['a'] }))).toEqual({ a: 'pinned', b: 'pinned' })
})

test('naming a provider sends it there, though another pin has a copy elsewhere', async () => {
  const pinner = await openPinner({ providers: { a: memoryProvider(), b: memoryProvider(), c: memoryProvider() } })
  await pinner.pin(content, { copies: 1 })
  await pinner.pin(content, { name: 'other', to: ['c'] })
  expect(states(await pinner.pin(content, { to: ['b'] }))).toEqual({ a: 'pinned', b: 'pinned' })
})

test('copies that waited for a fetch go on once the content is given by hand', async () => {
  const pinner = await openPinner({ providers: { a: memoryProvider(), b: memoryProvider() } })
  await pinner.pinCid(await computeCid(content), { to: ['a'], wait: false })
  expect(states(await pinner.pin(content, { to: ['b'] }))).toEqual({ a: 'pinned', b: 'pinned' })
})

test.skipIf(process.platform === 'win32')(
  'a ledger that once could not be synced is synced the next time',
  async () => {
    const home = temporaryFolder()
    const ledger = await openLedger({ home })
    onTestFinished(() => ledger.close())
    const log = join(home, 'ledger.db-wal')
    renameSync(log, `${log}.away`)
    await expect(ledger.durable()).rejects.toThrow('ENOENT')
    renameSync(`${log}.away`, log)
    await expect(ledger.durable()).resolves.toBeUndefined()
  },
)

test('a process that wakes from a stall does not finish an upload that another has made meanwhile', async () => {
  const a = memoryProvider()
  const pinner = await openPinner({ providers: { a } })
  const ledger = await openLedger({ home: pinner.home })
  onTestFinished(() => ledger.close())
  a.before.put.push(async ({ root }) => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 5000, shouldAdvanceTime: true })
    onTestFinished(() => void vi.useRealTimers())
    a.pins.set(String(root), { state: 'pinned', name: 'from the other process' })
    await ledger.db.updateTable('copies').set({ version: 1 }).execute()
  })
  const { cid, state } = await pinner.pin(content, { name: 'from this one' })
  expect([state, a.pins.get(cid).name]).toEqual(['pinned', 'from the other process'])
})

test('a refreshed status does not confirm a copy on the strength of another root', async () => {
  const stray = { cid: 'bafkqaaa', state: 'pinned' }
  const pinner = await openPinner({ providers: { a: Object.assign(memoryProvider(), { status: async () => stray }) } })
  const { cid, copies } = await pinner.pin(content)
  expect(copies).toMatchObject([{ state: 'failed', errorCode: 'root_mismatch' }])
  const [{ pins, providers }] = await pinner.status(cid, { refresh: true })
  expect([states(pins[0]), providers[0].state]).toEqual([{ a: 'failed' }, 'failed'])
})

test('background work gives a copy that was refused one more try when it begins', async () => {
  const a = memoryProvider()
  a.before.put.push(failing('unauthorized'))
  const pinner = await openPinner({ providers: { a } })
  expect(states(await pinner.pin(content))).toEqual({ a: 'failed' })
  const working = pinner.work()
  await eventually(async () => expect(await pinner.count({ states: ['pinned'] })).toBe(1))
  await pinner.close()
  await working
})
