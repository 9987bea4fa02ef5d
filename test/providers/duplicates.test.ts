import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { startDouble } from '../doubles/index.js'
import { seededBytes } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'

describe.skipIf(!kuboBin).each(['pinata', 'pinion', 'lighthouse'])('an upload to %s whose answer is lost', (type) => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo.stop())

  async function start() {
    const double = await startDouble(type, kubo)
    onTestFinished(() => double.stop())
    const options = { providers: { remote: double.config } }
    const pinner = await openPinner(options)
    const content = seededBytes(3000, expect.getState().currentTestName)
    const pin = (by = pinner, more = {}) => by.pin(content, { name: 'ours', ...more })
    return { double, pinner, pin, another: () => openPinner({ ...options, home: pinner.home }) }
  }

  /** The first upload arrives only after the second has been answered. */
  async function pinTwice() {
    const scene = await start()
    const { double, pin } = scene
    const late = double.inject('late')
    // Pinata tells a duplicate only of a CAR that it has validated.
    const validate = double.holdValidation?.()
    const pinning = pin()
    await vi.waitFor(
      () => expect(double.requests.some(({ root, answeredAt }) => root && answeredAt)).toBe(true),
      60_000,
    )
    if (!validate) await pinning
    late.release()
    await vi.waitFor(() => expect(double.uploads).toHaveLength(2), 60_000)
    validate?.()
    const { cid } = await pinning
    await vi.waitFor(() => expect(double.pins.every(({ state }) => state === 'pinned')).toBe(true), 60_000)
    return { ...scene, cid }
  }

  test('leaves one pin of ours after an audit, and those of others', async () => {
    const { double, pinner, cid } = await pinTwice()
    const others = double.seed([
      { cid, name: 'ours', created: new Date(Date.now() - 3_600_000) },
      { cid, name: 'theirs' },
    ])
    await pinner.audit()
    expect(double.pins).toEqual([
      expect.objectContaining({ cid, name: expect.stringMatching(/^ours/), state: 'pinned' }),
      ...others,
    ])
    expect(double.uploads).toHaveLength(2)
  })

  test('leaves one pin when two processes recheck it at once', async () => {
    const { double, pinner, pin, another, cid } = await pinTwice()
    const pins = await Promise.all([pin(pinner), pin(await another())])
    expect(pins.map(({ state }) => state)).toEqual(['pinned', 'pinned'])
    expect(await double.roots()).toEqual([cid])
    expect(double.uploads).toHaveLength(2)
  })

  test('and never arrives costs nobody else a pin', async () => {
    const { double, pinner, pin } = await start()
    const late = double.inject('late')
    const { cid } = await pin()
    double.seed([{ cid, name: 'theirs' }])
    await pinner.audit()
    expect(double.pins.map(({ name }) => name)).toEqual([expect.stringMatching(/^ours/), 'theirs'])
    // Even one that cannot be told from the lost upload stays.
    const [alike] = double.seed([{ cid, name: 'ours' }])
    await pinner.audit()
    expect(double.pins).toContain(alike)
    expect(late.times).toBe(0)
  })

  test.runIf(type === 'pinion')('is sent again if the other pin goes with the duplicate', async () => {
    const { double, pin, cid } = await pinTwice()
    const removal = double.inject('pause', { on: /^DELETE/ })
    const pinning = pin()
    await removal.reached
    await double.forget(cid)
    removal.release()
    expect((await pinning).state).toBe('pinned')
    expect(await double.roots()).toEqual([cid])
  })
})
