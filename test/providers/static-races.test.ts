// Homes write and remove at one `static` provider, in a seeded order of their requests. They are killed, they stand
// still, and their requests land late. After every change, each recorded root must have all its blocks.
import { setMaxListeners } from 'node:events'
import * as dagCbor from '@ipld/dag-cbor'
import { expect, test } from 'vitest'
import { Claims, graceMs, staleMs } from '../../packages/core/src/providers/adapters/static-claims.ts'
import { putRoot, restampRoot } from '../../packages/core/src/providers/adapters/static-put.ts'
import { forgetRoot, sweep } from '../../packages/core/src/providers/adapters/static-remove.ts'
import { CarpinError } from '../../packages/core/src/util/errors.ts'
import { carOf, makeBlock } from '../doubles/cars.js'

const leaves = [...'abcde'].map((letter) => makeBlock(Buffer.from(letter)))
const cars = [
  [0, 1, 2],
  [1, 2, 3],
  [0, 2, 4],
].map((numbers) => {
  const blocks = numbers.map((number) => leaves[number])
  return carOf([makeBlock(dagCbor.encode(blocks.map(({ cid }) => cid)), dagCbor.code), ...blocks])
})

function randomFrom(seed) {
  let state = seed
  return (below) => {
    state = (state + 0x9e3779b9) | 0
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % below
  }
}

/** Files in memory, where nothing happens but by `step`, and time is a number. */
class World {
  now = 0
  files = new Map()
  /** `{ home, run, notBefore, notAfter }` */
  waiting = []
  homes = 0
  isWatched = true
  isFull = false

  ask(home, run, times = {}) {
    return new Promise((resolve) => {
      if (!home.isDead) this.waiting.push({ home, run: () => resolve(run()), ...times })
    })
  }

  /** A home, which starts again under the same `writer` after a kill, or under a new one as in CI. */
  open(writer = `home${++this.homes}`) {
    const { files } = this
    const home = { isDead: false, writer }
    const ask = (run, times) => this.ask(home, run, times)
    const namesIn = (folder) => [...files.keys()].filter((path) => path.startsWith(`${folder}/`))
    const staticFiles = {
      read: (path) => ask(() => files.get(path)?.bytes),
      write: async (path, bytes) => {
        const isWritten = await ask(() => !this.isFull && files.set(path, { bytes: Buffer.from(bytes), at: this.now }))
        if (!isWritten) throw new CarpinError('quota_exceeded', 'It is full')
      },
      // The one thing that is taken on trust: a block's deletion lands within the grace.
      remove: (path) =>
        ask(() => files.delete(path), /^(ipfs|carpin\/lists)\//.test(path) ? { notAfter: this.now + graceMs - 1 } : {}),
      // A listing takes time, and is sure to have only what was there all through it.
      async *list(folder) {
        const atStart = await ask(() => namesIn(folder))
        for (const path of await ask(() => atStart.filter((path) => files.has(path))))
          yield path.slice(folder.length + 1)
      },
      writtenAt: (path) => ask(() => files.get(path)?.at),
      flush: async () => {},
      claim: async () => {},
    }
    const clock = {
      start: () => {
        const began = this.now
        return () => this.now - began
      },
      sleep: (ms) => ask(() => {}, { notBefore: this.now + ms }),
    }
    return Object.assign(home, { claims: new Claims(staticFiles, writer, clock) })
  }

  land(request) {
    this.waiting.splice(this.waiting.indexOf(request), 1)
    this.now = Math.max(this.now, request.notBefore ?? 0)
    request.run()
    if (!this.isWatched) return
    for (const { cid, blockList } of cars.filter(({ cid }) => this.files.has(`carpin/roots/${cid}`))) {
      const lost = blockList.find((block) => !this.files.has(`ipfs/${block.cid}`))
      if (lost) throw new Error(`${cid} is recorded without ${lost.cid}`)
      if (!this.files.has(`carpin/lists/${cid}`)) throw new Error(`${cid} is recorded without its list`)
    }
  }

  step(request) {
    this.pass(Math.max(0, (request.notBefore ?? 0) - this.now))
    if (this.waiting.includes(request)) this.land(request)
  }

  pass(ms) {
    for (const request of this.waiting.filter(({ notAfter }) => notAfter < this.now + ms)) this.land(request)
    this.now += ms
  }

  /** Its deletions that are on their way still land. */
  kill(home) {
    home.isDead = true
    this.waiting = this.waiting.filter((request) => request.home !== home || request.notAfter !== undefined)
  }

  async finish(work) {
    const [result] = await Promise.all([work, this.drain()])
    return result
  }

  async drain() {
    for (await settle(); this.waiting.length > 0; await settle()) this.step(this.waiting[0])
  }
}

const settle = () => new Promise((resolve) => setImmediate(resolve))
const call = { signal: new AbortController().signal, pace: async () => {}, retry: (step) => step(), name: 'site' }
setMaxListeners(0, call.signal)
const put = ({ claims }, car) => putRoot(claims, car, call)
const restamp = ({ claims }, car) => restampRoot(claims, car.cid, 'later', call)
async function remove({ claims }, car) {
  await sweep(claims, (await forgetRoot(claims, car.cid, call)) ? [car.cid] : [], call)
}

/** Three homes do seven things, and then nothing may be left for good. */
async function crowd(seed) {
  const random = randomFrom(seed)
  const pick = (items) => items[random(items.length)]
  const world = new World()
  for (const car of cars) if (random(2)) await world.finish(put(world.open(), car))

  const failures = []
  let tasksLeft = 7
  async function work(home) {
    while (tasksLeft-- > 0) await pick([put, put, remove, remove, restamp])(home, pick(cars))
  }
  const start = (writer) => {
    const home = world.open(writer)
    work(home).catch((error) => failures.push(error))
    return home
  }
  const homes = [start(), start(), start()]
  let running = homes[0]
  for (await settle(); world.waiting.length > 0; await settle()) {
    // One home runs for a while as the others stand still, which reaches further than taking turns.
    if (random(12) === 0) running = pick(homes)
    if (random(150) === 0) {
      const at = random(homes.length)
      world.kill(homes[at])
      homes[at] = start(random(2) ? homes[at].writer : undefined)
      continue
    }
    if (random(100) === 0) world.pass(pick([3000, 6000, 25_000]))
    const own = world.waiting.filter(({ home }) => home === running)
    if (own.length > 0) world.step(pick(own))
    else running = pick(world.waiting)?.home
  }
  expect(failures).toEqual([])

  world.pass(staleMs + 1)
  for (const car of cars) await world.finish(remove(world.open(), car))
  const left = [...world.files.keys()].filter((path) => !/^(ipfs\/bafkqaaa|carpin\/(clock|latest))/.test(path))
  expect(left).toEqual([])
}

/** One write beside one removal, in a few long turns: the narrowest races show far sooner so. */
async function duel(seed) {
  const random = randomFrom(seed)
  const world = new World()
  const [old, next] = [cars[0], cars[random(4) === 0 ? 0 : 1]]
  await world.finish(put(world.open(), old))
  const homes = [world.open(), world.open()]
  const both = Promise.all([put(homes[0], next), remove(homes[1], old)])
  for (let turn = random(2); turn < 8; turn++) {
    for (let left = 1 + random(random(2) ? 6 : 30); left > 0; left--) {
      await settle()
      const request = world.waiting.find(({ home }) => home === homes[turn % 2])
      if (request) world.step(request)
      else break
    }
  }
  await world.finish(both)
  if (next !== old) expect(world.files.has(`carpin/roots/${next.cid}`)).toBe(true)
}

test.each([
  ['a write and a removal', 400, duel],
  ['writes, removals and kills', 100, crowd],
])('no order of %s harms a recorded root', async (_, seeds, play) => {
  for (let seed = 1; seed <= seeds * Number(process.env.RACE_ROUNDS ?? 1); seed++) {
    await play(seed).catch((error) => expect.unreachable(`Seed ${seed}: ${error.stack}`))
  }
})

/** Runs a piece of work for so many requests, and gives the rest of it to `resume`. Undefined if it had no more. */
async function pauseAfter(world, requests, work) {
  for (let count = 0; count < requests && (await settle().then(() => world.waiting[0])); count++) {
    world.step(world.waiting[0])
  }
  await settle()
  const held = world.waiting.splice(0)
  if (held.length === 0) return undefined
  return () => {
    world.waiting.push(...held)
    return world.finish(work)
  }
}

test('a writer that sleeps for hours at any point, while its blocks are swept away, ends with a whole root', async () => {
  const [old, next] = cars
  for (let requests = 0; ; requests++) {
    const world = new World()
    await world.finish(put(world.open(), old))
    const resume = await pauseAfter(world, requests, put(world.open(), next))
    if (!resume) return expect(requests).toBeGreaterThan(20)
    world.pass(staleMs + 1)
    await world.finish(remove(world.open(), old))
    // Its record may be on its way already, and is then wrong until the writer has looked again.
    world.isWatched = false
    await resume()
    for (const { cid } of next.blockList) expect(world.files.has(`ipfs/${cid}`)).toBe(true)
    expect(world.files.has(`carpin/roots/${next.cid}`)).toBe(true)
  }
})

test('a store that takes no writes can be emptied, even of the upload that filled it', async () => {
  const world = new World()
  for (const car of cars.slice(0, 2)) await world.finish(put(world.open(), car))
  const filler = world.open()
  void put(filler, cars[2])
  for (await settle(); !world.files.has(`ipfs/${leaves[4].cid}`); await settle()) world.step(world.waiting[0])
  world.kill(filler)
  world.isFull = true
  for (const car of cars.slice(0, 2)) await world.finish(remove(world.open(), car))
  expect([...world.files.keys()]).toEqual(['ipfs/bafkqaaa'])
})

test('a writer that finds room at any point of a removal with no mark ends with a whole root', async () => {
  for (const next of cars.slice(0, 2)) {
    for (let requests = 0; ; requests++) {
      const world = new World()
      await world.finish(put(world.open(), cars[0]))
      world.isFull = true
      const resume = await pauseAfter(world, requests, remove(world.open(), cars[0]))
      if (!resume) {
        expect(requests).toBeGreaterThan(20)
        break
      }
      // A block that it counted on is gone until the remover has looked again.
      Object.assign(world, { isFull: false, isWatched: false })
      await world.finish(put(world.open(), next))
      await resume()
      if (next === cars[0] && !world.files.has(`carpin/roots/${next.cid}`)) continue
      const paths = [`carpin/lists/${next.cid}`, ...next.blockList.map(({ cid }) => `ipfs/${cid}`)]
      expect(paths.filter((path) => !world.files.has(path))).toEqual([])
    }
  }
})
