// Random sequences of pins, unpins, collections, failures and crashes, against a model of what is wanted.
import { CarpinError, createPinner } from '@carpin/core'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { blockOf, chunksOf } from './support/dags.js'
import { collect, temporaryFolder } from './support/files.js'
import { memoryProvider } from './support/memory-provider.js'
import { listOf } from './support/pinner.js'
import { dirOf, wholeCarOf } from './support/unixfs.js'

// The roots share blocks, and one is part of another.
const shared = blockOf('shared')
const inner = dirOf({ own: blockOf('inner'), shared })
const contents = [inner, dirOf({ inner, shared }), dirOf({ own: blockOf('other'), shared })].map((root) => ({
  cid: String(root.cid),
  car: wholeCarOf(root),
}))
const names = ['a', 'b']

const [content, provider] = [fc.constantFrom(...contents.keys()), fc.constantFrom(...names)]
const step = (weight, kind, fields = {}) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) })
const call = { provider, method: fc.constantFrom('put', 'status', 'remove'), when: fc.constantFrom('before', 'after') }
const steps = fc.array(
  fc.oneof(
    step(5, 'pin', {
      content,
      name: fc.constantFrom('x', 'y'),
      to: fc.subarray(names),
      wait: fc.constantFrom('pinned', false),
    }),
    step(2, 'unpin', { pick: fc.nat(9), from: fc.option(provider) }),
    step(4, 'gc'),
    step(1, 'audit'),
    step(2, 'fail', call),
    step(2, 'crash', call),
    step(2, 'losePin', { content, provider }),
    step(1, 'loseBlock', { content, provider }),
  ),
  { minLength: 20, maxLength: 30 },
)

class World {
  home = temporaryFolder()
  providers = Object.fromEntries(names.map((name) => [name, memoryProvider()]))
  /** The ids of pins that were acknowledged, and that nobody has asked to remove. */
  wanted = new Set()

  async open() {
    const retry = { attempts: 2, minDelay: 1, maxDelay: 2 }
    this.pinner = await createPinner({ home: this.home, providers: this.providers, gateways: [], retry })
    this.crashed = false
  }

  async take(next) {
    await this[next.kind](next).catch((error) => {
      // A step may be refused or cut short, but must never hit a fault of carpin's own.
      if (!(error instanceof CarpinError) || error.code === 'internal') throw error
    })
    if (!this.crashed) return
    await this.pinner.close()
    await this.open()
  }

  async pin({ content, ...options }) {
    const [pin] = await this.pinner.pinCar(chunksOf(contents[content].car), options)
    this.wanted.add(pin.id)
  }

  async unpin({ pick, from }) {
    const pins = await listOf(this.pinner.list())
    const { id } = pins[pick % pins.length] ?? {}
    if (!id) return
    if (!from) this.wanted.delete(id)
    await this.pinner.unpin({ id }, { from: from ? [from] : undefined })
  }

  gc = () => this.pinner.gc({ all: true })
  audit = () => this.pinner.audit({ repair: true })

  async fail({ provider, method, when }) {
    const outage = () => {
      throw new CarpinError('unreachable', 'it is down', { retryable: true })
    }
    this.providers[provider][when][method].push(outage, outage)
  }

  /** Stops everything in the middle of a later call, which may or may not have had its effect. */
  async crash({ provider, method, when }) {
    this.providers[provider][when][method].push(() => {
      this.crashed = true
      this.pinner.close()
      throw new CarpinError('aborted', 'crashed')
    })
  }

  async losePin({ content, provider }) {
    if (await this.survivesWithout(content, provider)) this.providers[provider].pins.delete(contents[content].cid)
  }

  /** The provider still claims the pin, so only an audit can tell, and one is run before anything relies on it. */
  async loseBlock({ content, provider }) {
    const { cid, car } = contents[content]
    const pin = this.providers[provider].pins.get(cid)
    const copies = (await listOf(this.pinner.list({ cids: [cid] }))).flatMap((each) => each.copies)
    const isAudited = copies.some((copy) => copy.provider === provider && copy.state === 'pinned')
    if (!pin || !isAudited || !(await this.survivesWithout(content, provider))) return
    const [last] = CarBufferReader.fromBytes(car).blocks().slice(-1)
    pin.car = car.subarray(0, -(1 + last.cid.bytes.length + last.bytes.length))
    this.calm()
    await this.pinner.audit({ cids: [cid], full: true })
  }

  /** No tool can survive the loss of the only copy, and a copy that is being removed is none. */
  async survivesWithout(content, provider) {
    const { cid, car } = contents[content]
    const pins = await listOf(this.pinner.list({ cids: [cid] }))
    const others = pins
      .flatMap(({ copies }) => copies)
      .filter((copy) => copy.provider !== provider && copy.state === 'pinned')
    return (
      pins.every(({ stored }) => stored) ||
      others.some((copy) => this.providers[copy.provider].pins.get(cid)?.car.equals(car))
    )
  }

  calm() {
    for (const { before, after } of Object.values(this.providers)) {
      for (const queue of [...Object.values(before), ...Object.values(after)]) queue.length = 0
    }
  }

  async check() {
    const pins = await listOf(this.pinner.list())
    expect(pins.map(({ id }) => id)).toEqual(expect.arrayContaining([...this.wanted]))
    for (const cid of new Set(pins.map((pin) => pin.cid))) {
      const { car } = contents.find((each) => each.cid === cid)
      expect(car.equals(await collect(this.pinner.getCar(cid))), cid).toBe(true)
    }
  }

  /** Once the failures stop, one repair gives every pin all its copies. */
  async checkRecovery() {
    this.calm()
    expect(await this.pinner.audit({ full: true, repair: true })).toMatchObject({ short: 0 })
    for (const { cid, copies } of await listOf(this.pinner.list())) {
      const { car } = contents.find((each) => each.cid === cid)
      for (const copy of copies)
        expect(this.providers[copy.provider].pins.get(cid)?.car.equals(car), copy.provider).toBe(true)
    }
  }
}

test('no sequence of steps loses wanted content', async () => {
  const property = fc.asyncProperty(steps, async (sequence) => {
    const world = new World()
    await world.open()
    try {
      for (const next of sequence) {
        await world.take(next)
        await world.check()
      }
      await world.checkRecovery()
    } finally {
      await world.pinner.close()
    }
  })
  const { MODEL_SEED = 1, MODEL_RUNS = 20 } = process.env
  await fc.assert(property, { seed: Number(MODEL_SEED), numRuns: Number(MODEL_RUNS), endOnFailure: true })
})
