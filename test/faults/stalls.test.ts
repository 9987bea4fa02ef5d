// Work that used to start over, wait in silence, or go on when nobody wanted it.
import { setMaxListeners } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarpinError, computeCid } from '@carpin/core'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startS3 } from '../doubles/s3.js'
import { seededBytes, temporaryFolder } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { minioBin } from '../support/minio.js'
import { gate, listOf, openPinner } from '../support/pinner.js'

const hourMs = 3_600_000
const eventually = (check) => vi.waitFor(check, { timeout: 25_000, interval: 20 })

/** Runs `work` with this process's clock two hours ahead. */
async function withClockAhead(work) {
  const { now } = Date
  Date.now = () => now() + 2 * hourMs
  try {
    return await work()
  } finally {
    Date.now = now
  }
}

describeOnEachLedger('nothing stalls', (newHome) => {
  test('checkpoints that are saved at once make one upload', async () => {
    const a = memoryProvider()
    a.before.put = Array(5).fill((_, call) =>
      Promise.all(['1', '2', '3', '4'].map((part) => call.saveCheckpoint(part))),
    )
    const pin = await (await openPinner({ ...(await newHome()), providers: { a } })).pin(seededBytes(100))
    expect([pin.state, a.count('put')]).toEqual(['pinned', 1])
  })

  test('a wait for the rate limit is shown, and turns that were not used come back', async () => {
    const a = memoryProvider({ limits: { rate: { requests: 60, perMs: 60_000 } } })
    const notices = []
    const options = { ...(await newHome()), providers: { a }, onNotice: ({ message }) => notices.push(message) }
    const first = await openPinner(options)
    const stop = new AbortController()
    setMaxListeners(0, stop.signal)
    const pins = Array.from({ length: 60 }, (_, n) => first.pin(seededBytes(10, n), { signal: stop.signal }))
    const ended = Promise.allSettled(pins)
    await eventually(async () => expect([await first.count(), a.count('status') > 11]).toEqual([60, true]))
    stop.abort()
    await ended
    await first.close()

    const next = await openPinner(options)
    expect(await next.pin(seededBytes(11), { signal: AbortSignal.timeout(20_000) })).toMatchObject({ state: 'pinned' })
    expect(notices).toContainEqual(expect.stringMatching(/rate limit of a: 60 requests/))
  })

  test('a pause that a provider asked of another process is shown', async () => {
    const a = memoryProvider()
    a.before.status.push(() => {
      throw new CarpinError('rate_limited', 'slow down', { retryAfterMs: 600_000 })
    })
    const options = { ...(await newHome()), providers: { a } }
    const [told, notices] = [gate(), []]
    const onProgress = ({ phase }) => phase === 'retry' && told.open()
    ;(await openPinner(options)).pin(seededBytes(1), { onProgress }).catch(() => {})
    await told
    const next = await openPinner({ ...options, onNotice: ({ message }) => notices.push(message) })
    next.pin(seededBytes(2)).catch(() => {})
    await eventually(() => expect(notices).toContainEqual(expect.stringMatching(/for a, which asked for a pause/)))
    expect(a.count('status')).toBe(1)
  })

  test("a wait for another process's lock is shown", async () => {
    const a = memoryProvider()
    const [reached, finish, notices] = [gate(), gate(), []]
    a.before.put.push(() => reached.open() ?? finish)
    const options = { ...(await newHome()), providers: { a } }
    const first = (await openPinner(options)).pin(seededBytes(1))
    await reached
    const second = (await openPinner({ ...options, onNotice: ({ message }) => notices.push(message) })).pin(
      seededBytes(1),
    )
    await eventually(() =>
      expect(notices).toContainEqual(expect.stringContaining(`Waiting for process ${process.pid}`)),
    )
    finish.open()
    expect(await Promise.all([first, second])).toMatchObject([{ state: 'pinned' }, { state: 'pinned' }])
  })

  test('a clock that was ahead holds back no request', async () => {
    const a = memoryProvider({ limits: { rate: { requests: 60, perMs: 60_000 } } })
    const options = { ...(await newHome()), providers: { a } }
    await withClockAhead(async () => {
      const early = await openPinner(options)
      await early.pin(seededBytes(1))
      await early.close()
    })
    const pin = await (await openPinner(options)).pin(seededBytes(2), { signal: AbortSignal.timeout(20_000) })
    expect(pin.state).toBe('pinned')
  })

  test('a clock that was ahead holds back no copy, fetch or audit', async () => {
    const a = memoryProvider()
    const options = { ...(await newHome()), providers: { a }, audit: { every: 500 } }
    await withClockAhead(async () => {
      const early = await openPinner(options)
      await early.pin(seededBytes(1))
      await early.audit()
      await early.pin(seededBytes(2), { wait: false })
      await early.pinCid(await computeCid(seededBytes(3)), { wait: false })
      await early.close()
    })
    const pinner = await openPinner(options)
    const [before] = await listOf(pinner.audits())
    expect(before).toBeDefined()
    pinner.work().catch(() => {})
    await eventually(async () => {
      expect((await listOf(pinner.list())).map((pin) => pin.state)).toEqual(['failed', 'pinned', 'pinned'])
      expect(await listOf(pinner.audits())).not.toContainEqual(before)
    })
  })

  test('unpin stops an upload of another process, and leaves nothing', async () => {
    const a = memoryProvider()
    const reached = gate()
    a.before.put.push(async (car, { signal }) => {
      a.pins.set(String(car.root), { state: 'accepted' })
      reached.open()
      await sleep(hourMs, undefined, { signal })
    })
    const options = { ...(await newHome()), providers: { a } }
    const pinning = (await openPinner(options)).pin(seededBytes(100), { name: 'x' }).catch((error) => error)
    await reached
    const { copies } = await (await openPinner(options)).unpin('x', { signal: AbortSignal.timeout(20_000) })
    expect([copies, await pinning]).toMatchObject([[{ outcome: 'removed' }], { code: 'not_found' }])
    expect([a.count('put'), a.pins.size]).toEqual([1, 0])
  })

  test.skipIf(!minioBin)("S3's lanes make one upload, and unpin stops one and leaves no parts", async () => {
    const s3 = await startS3()
    onTestFinished(s3.stop)
    const pinner = await openPinner({ ...(await newHome()), providers: { s3: { ...s3.config, partSize: '5MiB' } } })
    expect(await pinner.pin(seededBytes(21_000_000))).toMatchObject({ state: 'pinned' })
    // Five parts, and no listing of them, as an upload that starts again would ask for.
    const ofParts = s3.requests.filter(({ method, query }) => query.has('uploadId') && method !== 'POST')
    expect(ofParts.map(({ method }) => method)).toEqual(Array(5).fill('PUT'))

    const stuck = s3.inject('pause', { on: /partNumber=/, afterBytes: 1000, times: 6 })
    const pinning = pinner.pin(seededBytes(40_000_000, 'large'), { name: 'x' }).catch((error) => error)
    await stuck.reached
    const unfinished = async () => (await s3.backend.request('GET', `/${s3.config.bucket}?uploads=`)).text()
    expect(await unfinished()).toContain('<Upload>')
    await pinner.unpin('x', { signal: AbortSignal.timeout(20_000) })
    expect(await pinning).toMatchObject({ code: 'not_found' })
    expect(await unfinished()).not.toContain('<Upload>')
  })

  test('unpin stops a fetch', async () => {
    let [asked, open] = [0, 0]
    const gateway = createServer((_, response) => {
      asked++
      open++
      response.on('close', () => open--)
    })
    await new Promise((resolve) => gateway.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => void gateway.close().closeAllConnections())
    const gateways = [`http://127.0.0.1:${gateway.address().port}`]
    const pinner = await openPinner({ ...(await newHome()), gateways })
    const { id } = await pinner.pinCid(await computeCid(seededBytes(100)), { wait: false })
    const fetching = pinner.retry(id, { signal: AbortSignal.timeout(15_000) }).catch((error) => error)
    await eventually(() => expect(asked).toBeGreaterThan(0))
    await pinner.unpin({ id })
    expect(await fetching).toMatchObject({ code: 'not_found' })
    await eventually(() => expect(open).toBe(0))
  })
})

test('unpin awaits the answer to an upload that has all been sent, so that no pin appears after the removal', async () => {
  const a = memoryProvider()
  const sent = gate()
  a.after.put.push(async (car, { signal }) => {
    const [cid, pin] = [String(car.root), a.pins.get(String(car.root))]
    a.pins.clear()
    setTimeout(() => a.pins.set(cid, pin), 1500)
    sent.open()
    await sleep(1600, undefined, { signal })
  })
  const pinner = await openPinner({ providers: { a } })
  pinner.pin(seededBytes(100), { name: 'x' }).catch(() => {})
  await sent
  await Promise.all([pinner.unpin('x'), sleep(1700)])
  expect(a.pins.size).toBe(0)
})

test('a clock that was ahead does not make keep prune the wrong versions', async () => {
  const [pinner, folder] = [await openPinner({ providers: { a: memoryProvider() } }), temporaryFolder()]
  mkdirSync(join(folder, 'site'))
  writeFileSync(join(folder, 'pins.yaml'), 'pins:\n  site: ./site\n')
  async function publish(text) {
    writeFileSync(join(folder, 'site', 'index.html'), text)
    return (await pinner.sync(join(folder, 'pins.yaml'), { prune: true, keep: 2 })).pins[0].cid
  }
  await withClockAhead(() => publish('one'))
  const kept = [await publish('two'), await publish('three')]
  expect((await listOf(pinner.list())).map((pin) => pin.cid).sort()).toEqual(kept.sort())
})
