import { expect, test, vi } from 'vitest'
import { seededBytes } from '../../../../test/support/files.js'
import { describeOnEachLedger } from '../../../../test/support/ledgers.js'
import { memoryProvider } from '../../../../test/support/memory-provider.js'
import { gate, listOf, openPinner } from '../../../../test/support/pinner.js'
import { CarpinError, computeCid } from '../index.ts'

const content = seededBytes(3000)
const states = (pin) => Object.fromEntries(pin.copies.map((copy) => [copy.provider, copy.state]))
const failing = (code, options) => () => {
  throw new CarpinError(code, `it said ${code}`, options)
}
const outage = failing('unreachable', { retryable: true })
const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 })

describeOnEachLedger('the reconciler', (newHome) => {
  const open = async (providers, options) => openPinner({ ...(await newHome()), providers, ...options })

  test('sends to providers at the same time, and each gets the same CAR and name', async () => {
    const [a, b] = [memoryProvider(), memoryProvider()]
    const [aStarted, bStarted] = [gate(), gate()]
    a.before.put.push(() => aStarted.open() ?? bStarted)
    b.before.put.push(() => bStarted.open() ?? aStarted)
    const pin = await (await open({ a, b })).pin(content, { name: 'both' })
    expect(pin).toMatchObject({ cid: String(await computeCid(content)), state: 'pinned', stored: true })
    expect(a.pins.get(pin.cid)).toEqual(b.pins.get(pin.cid))
    expect(a.pins.get(pin.cid).name).toBe('both')
    expect(a.pins.get(pin.cid).car.length).toBe(pin.size)
  })

  test.each(['unauthorized', 'quota_exceeded'])('%s is not retried, and a rerun sends only that copy', async (code) => {
    const [good, bad] = [memoryProvider(), memoryProvider()]
    bad.before.put.push(failing(code))
    const pinner = await open({ good, bad })
    const first = await pinner.pin(content)
    expect(first.state).toBe('failed')
    expect(first.copies).toMatchObject([{ state: 'pinned' }, { state: 'failed', errorCode: code }])
    expect(bad.count('put')).toBe(1)

    const second = await pinner.pin(content)
    expect(second).toMatchObject({ id: first.id, state: 'pinned' })
    expect([good.count('put'), bad.count('put')]).toEqual([1, 2])
  })

  test('an outage is retried up to the limit, and background work finishes later', async () => {
    const a = memoryProvider()
    a.before.put.push(outage, outage, outage, outage)
    const pinner = await open({ a })
    const retries = []
    const pin = await pinner.pin(content, { onProgress: (event) => event.phase === 'retry' && retries.push(event) })
    expect([pin.state, a.count('put'), retries.length]).toEqual(['failed', 3, 2])
    pinner.work()
    await eventually(async () => expect(await pinner.count({ states: ['pinned'] })).toBe(1))
  })

  test('waits as long as Retry-After asks', async () => {
    const a = memoryProvider()
    const times = []
    a.before.status.push(() => times.push(Date.now()) && failing('rate_limited', { retryAfterMs: 300 })())
    a.before.status.push(() => void times.push(Date.now()))
    expect((await (await open({ a })).pin(content)).state).toBe('pinned')
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(299)
  })

  test('a CAR that was stored although the answer was lost is not sent again, and stays ours', async () => {
    const a = memoryProvider()
    a.after.put.push(failing('timeout', { retryable: true }))
    const pin = await (await open({ a })).pin(content)
    expect(pin.copies).toMatchObject([{ state: 'pinned', preexisting: false }])
    expect(a.count('put')).toBe(1)
  })

  test('a CAR that shows up only a moment after its lost answer is not sent again either', async () => {
    const a = memoryProvider()
    a.after.put.push((car) => {
      const [cid, pin] = [String(car.root), a.pins.get(String(car.root))]
      a.pins.clear()
      a.after.status.push(() => void a.pins.set(cid, pin))
      outage()
    })
    expect((await (await open({ a })).pin(content)).state).toBe('pinned')
    expect(a.count('put')).toBe(1)
  })

  test('a rerun leaves alone a failed provider that it does not name, and forgets one that is gone', async () => {
    const home = await newHome()
    const [a, b] = [memoryProvider(), memoryProvider()]
    b.before.status.push(outage, outage, outage)
    const pinner = await openPinner({ ...home, providers: { a, b } })
    await pinner.pin(content)
    expect(states(await pinner.pin(content, { to: ['a'] }))).toEqual({ a: 'pinned', b: 'failed' })
    expect(b.calls).toHaveLength(3)
    const without = await (await openPinner({ ...home, providers: { a } })).pin(content)
    expect([without.state, states(without)]).toEqual(['pinned', { a: 'pinned' }])
  })

  test('a different root is a failed copy that says both CIDs', async () => {
    const a = memoryProvider()
    const other = String(await computeCid(seededBytes(1)))
    a.after.put.push(() => ({ cid: other, state: 'pinned' }))
    const pin = await (await open({ a })).pin(content)
    expect(pin.copies).toMatchObject([{ state: 'failed', errorCode: 'root_mismatch' }])
    expect(pin.copies[0].error).toContain(`gave the root ${other}, but ours is ${pin.cid}`)
  })

  test('an accepted copy is pinned only when the provider says so, and can fail late', async () => {
    const [slow, late] = [memoryProvider({ putState: 'accepted' }), memoryProvider({ putState: 'accepted' })]
    const nothing = () => {}
    slow.before.status.push(nothing, nothing, (cid) => void Object.assign(slow.pins.get(cid), { state: 'pinned' }))
    late.before.status.push(
      nothing,
      (cid) => void Object.assign(late.pins.get(cid), { state: 'failed', reason: 'bad CAR' }),
    )
    const pin = await (await open({ slow, late })).pin(content)
    expect(states(pin)).toEqual({ slow: 'pinned', late: 'failed' })
    expect(pin.copies[1].error).toContain('bad CAR')
    expect([slow.count('put'), slow.count('status')]).toEqual([1, 3])
  })

  test('a copy that is never confirmed is sent again only where that cannot make two', async () => {
    const once = memoryProvider({ putState: 'accepted' })
    const again = memoryProvider({ putState: 'accepted', limits: { idempotent: true } })
    const pinner = await open({ once, again }, { retry: { confirmTimeout: 50 } })
    const pin = await pinner.pin(content)
    expect(pin.copies).toMatchObject([
      { state: 'accepted', errorCode: 'timeout' },
      { state: 'failed', errorCode: 'timeout' },
    ])
    await pinner.pin(content)
    expect([once.count('put'), again.count('put')]).toEqual([1, 2])
  })

  test('an interrupted upload resumes from its checkpoint in the next process', async () => {
    const home = await newHome()
    const a = memoryProvider()
    const stop = new AbortController()
    a.before.put.push(async (_, call) => {
      await call.saveCheckpoint('half')
      stop.abort()
      call.signal.throwIfAborted()
    })
    const first = await openPinner({ ...home, providers: { a } })
    await expect(first.pin(content, { signal: stop.signal })).rejects.toMatchObject({ code: 'aborted' })
    expect((await listOf(first.list())).map(states)).toEqual([{ a: 'sending' }])
    await first.close()

    const checkpoints = []
    a.before.put.push((_, call) => void checkpoints.push(call.checkpoint))
    expect((await (await openPinner({ ...home, providers: { a } })).pin(content)).state).toBe('pinned')
    expect(checkpoints).toEqual(['half'])
  })

  test('two pinners on one home send the same content once', async () => {
    const options = { ...(await newHome()), providers: { a: memoryProvider() } }
    const pinners = [await openPinner(options), await openPinner(options)]
    pinners[0].work()
    const pins = await Promise.all([...pinners, ...pinners].map((pinner) => pinner.pin(content)))
    expect(pins.map((pin) => pin.state)).toEqual(Array(4).fill('pinned'))
    expect([options.providers.a.count('put'), await pinners[0].count()]).toEqual([1, 1])
  })

  test('a rerun notices a pin that has gone, but not one that cannot be asked about', async () => {
    const [gone, down] = [memoryProvider(), memoryProvider()]
    const pinner = await open({ gone, down })
    await pinner.pin(content)
    gone.pins.clear()
    down.before.status.push(outage)
    expect((await pinner.pin(content)).state).toBe('pinned')
    expect([gone.count('put'), down.count('put')]).toEqual([2, 1])
  })

  test('a CAR or block over a limit is named and not sent', async () => {
    const [car, block] = [
      memoryProvider({ limits: { maxCarSize: 100 } }),
      memoryProvider({ limits: { maxBlockSize: 2999 } }),
    ]
    const pin = await (await open({ car, block })).pin(content)
    expect(pin.copies[0].error).toContain('over the limit of 100 B (100 bytes) at car')
    expect(pin.copies[1].error).toContain(
      `The block ${pin.cid} is 3.0 kB (3000 bytes), over the block limit of 3.0 kB (2999`,
    )
    expect(car.count('put') + block.count('put')).toBe(0)
  })

  test('with a number of copies, the next provider stands in for one that fails', async () => {
    const providers = { a: memoryProvider(), b: memoryProvider(), c: memoryProvider(), d: memoryProvider() }
    providers.a.before.put.push(failing('quota_exceeded'))
    const pinner = await open(providers)
    const pin = await pinner.pin(content, { copies: 2 })
    expect([pin.state, states(pin)]).toEqual(['pinned', { a: 'failed', b: 'pinned', c: 'pinned' }])
    await pinner.pin(content, { copies: 2 })
    expect(Object.values(providers).map((provider) => provider.pins.size)).toEqual([0, 1, 1, 0])
  })

  test('a provider that pins by CID goes after one that serves the content, with its origins', async () => {
    const node = Object.assign(memoryProvider(), { origins: async () => ['/ip4/127.0.0.1/tcp/1'] })
    const seen = []
    const pinByCid = async (cid, { origins }) => seen.push([node.pins.has(cid), origins]) && { cid, state: 'pinned' }
    const pinner = await open({ service: { ...memoryProvider(), put: undefined, pinByCid }, node })
    expect((await pinner.pin(content)).state).toBe('pinned')
    expect(seen).toEqual([[true, ['/ip4/127.0.0.1/tcp/1']]])
    const alone = await pinner.pin(seededBytes(5), { to: ['service'] })
    expect(alone.copies[0].error).toContain('can only pin by CID')
  })

  test('the rate limit holds across pinners', async () => {
    const a = memoryProvider({ limits: { rate: { requests: 3, perMs: 100 } } })
    const options = { ...(await newHome()), providers: { a } }
    const pinners = [await openPinner(options), await openPinner(options)]
    const started = Date.now()
    await Promise.all([0, 1, 2, 3, 4, 5, 6].map((n) => pinners[n % 2].pin(seededBytes(10, n))))
    // Seven requests need three windows. A slow machine can only make this longer.
    expect(Date.now() - started).toBeGreaterThanOrEqual(200)
  })

  test('an unpin in mid-upload leaves nothing at the provider', async () => {
    const a = memoryProvider()
    const [reached, finish] = [gate(), gate()]
    a.before.put.push(() => reached.open() ?? finish)
    const pinner = await open({ a })
    const pinning = pinner.pin(content, { name: 'x' }).catch((error) => error)
    await reached
    const unpinning = pinner.unpin('x')
    await eventually(async () => expect(await pinner.count()).toBe(0))
    finish.open()
    expect((await unpinning).copies).toMatchObject([{ outcome: 'removed' }])
    expect(await pinning).toMatchObject({ code: 'not_found' })
    expect(a.pins.size).toBe(0)
  })
})
