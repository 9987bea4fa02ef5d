// Plays a sequence, and after each step holds carpin's answers against what is really where.
import { expect } from 'vitest'
import { collect } from '../support/files.js'
import { commands, events, mishaps, refusal } from './steps.js'
import { carOf, contents, World } from './world.js'

const cids = Object.values(contents).map(({ cid }) => cid)
const labelOf = (cid) => Object.keys(contents).find((key) => contents[key].cid === cid)

/** The steps by which something other than carpin takes a copy away, or the way to it. */
const isOutside = ({ kind, force }) => force || ['rot', 'losePin', 'repoint', 'renameByHand'].includes(kind)

const confirmedAt = (pins, cid) =>
  pins.flatMap(({ copies }) => copies.filter((copy) => copy.cid === cid && copy.state === 'pinned'))

/** What one home owes its user. */
class Judge {
  /** The CIDs that must be readable. */
  #owed = new Set()
  /** Those that were owed once and are still wanted. Out of reach or not, carpin must not destroy their last copy. */
  #entrusted = new Set()
  #before

  constructor(world, home, tally) {
    Object.assign(this, { world, home, tally })
    this.#before = this.#look()
  }

  /** For each CID, the names that lead to a whole copy with their places, and whether there is one anywhere. */
  #look() {
    const { names, store } = this.home
    const everywhere = [store, ...Object.values(this.world.places)]
    const find = (cid) => {
      const whole = everywhere.filter((place) => place.holds(cid))
      const routes = [...names].filter(([, place]) => whole.includes(place))
      return { routes, isStored: whole.includes(store), exists: whole.length > 0 }
    }
    return new Map(cids.map((cid) => [cid, find(cid)]))
  }

  /** Whether the step took a copy from this home in a way that carpin cannot answer for. */
  #isExcused(step, actor, cid, pins) {
    const { home } = this
    const isCut = ([name, place]) => home.names.get(name) !== place || !place.holds(cid)
    const cut = this.#before.get(cid).routes.filter(isCut)
    if (cut.length === 0) return false
    if (isOutside(step)) return true
    // It calls no provider, so it cannot know that the copy which stays has been spoiled.
    if (step.kind === 'removeProvider') return confirmedAt(pins, cid).length > 0
    // See "Sharing an account" in the manual. A copy that this home never sent is none to rely on.
    const isContested = ({ senders }) =>
      senders.get(cid)?.has(home) && (actor.unpinned.has(cid) || senders.get(cid).has(actor))
    return actor !== home && cut.some(([, place]) => isContested(place))
  }

  async check(step, actor) {
    const { home } = this
    const [before, now] = [this.#before, this.#look()]
    const { pinner, pins: list } = await home.process()
    const pins = await list()
    const isSafe = (cid) =>
      now.get(cid).isStored ||
      confirmedAt(pins, cid).some(({ provider }) => now.get(cid).routes.some(([name]) => name === provider))

    this.#checkWanted(pins, isSafe)
    for (const pin of pins) this.#checkClaims(pin)
    for (const cid of cids) {
      if (!pins.some((pin) => pin.cid === cid)) {
        this.#owed.delete(cid)
        this.#entrusted.delete(cid)
        continue
      }
      if (this.#entrusted.has(cid) && actor === home && !isOutside(step) && before.get(cid).exists) {
        expect(now.get(cid).exists, `the last copy of ${labelOf(cid)} was destroyed`).toBe(true)
      }
      if (isSafe(cid)) this.#owe(cid)
      else if (this.#owed.has(cid) && this.#isExcused(step, actor, cid, pins)) {
        this.#owed.delete(cid)
        this.tally('a loss was excused')
      }
      if (!this.#owed.has(cid)) continue
      const car = await collect(pinner.getCar(cid)).catch((error) => error)
      expect(car, `${labelOf(cid)} cannot be read`).toEqual(carOf(cid))
      this.tally(now.get(cid).isStored ? 'content was read from the store' : 'content was read from providers')
    }
    this.#before = now
  }

  #owe(cid) {
    this.#owed.add(cid)
    this.#entrusted.add(cid)
  }

  #checkWanted(pins, isSafe) {
    const { wanted } = this.home
    for (const [id, pin] of wanted) {
      if (pin.wasGiven) this.#owe(pin.cid)
      pin.wasGiven = false
      const isWorthKeeping = this.#owed.has(pin.cid) && pin.cid !== contents.empty.cid
      const mayGo = pin.isVersion && (!isWorthKeeping || (pin.successor && isSafe(pin.successor)))
      if (pin.isVersion) wanted.delete(id)
      if (!mayGo)
        expect(
          pins.map(({ id }) => id),
          `the pin of ${labelOf(pin.cid)} has gone`,
        ).toContain(id)
    }
  }

  #checkClaims({ cid, state, copies }) {
    const { names, store } = this.home
    const places = copies.filter((copy) => copy.state === 'pinned').map(({ provider }) => names.get(provider))
    for (const place of places) {
      const wasThere = place !== store && place?.everHeld.has(cid)
      expect(wasThere, `${labelOf(cid)} is called pinned where it never was`).toBe(true)
    }
    const told = places.filter((place) => place.saysPlace)
    expect(new Set(told).size, `one copy of ${labelOf(cid)} is counted twice`).toBe(told.length)
    if (state !== 'pinned' || places.length > 0) return
    expect(store.everHeld.has(cid) || this.#entrusted.has(cid), `${labelOf(cid)} is pinned nowhere`).toBe(true)
  }

  /** Once the failures stop, one repair makes whole every copy that the configuration leads to. */
  async checkRecovery() {
    const { names, store } = this.home
    const { pinner, pins } = await this.home.process()
    // An audit leaves a fetch that nobody waited for to background work.
    for (const { id, state } of await pins()) if (state === 'queued') await pinner.retry(id)
    await pinner.audit({ full: true, repair: true })
    for (const { cid, state, copies, wantedCopies } of await pins()) {
      if (!this.#owed.has(cid)) continue
      const places = copies.map(({ provider }) => names.get(provider))
      const reachable = places.filter((place) => place && place !== store)
      const whole = reachable.filter((place) => place.holds(cid))
      const due = Math.min(wantedCopies, reachable.length)
      expect(whole.length, `the copies of ${labelOf(cid)} after a repair`).toBeGreaterThanOrEqual(due)
      if (reachable.length === places.length) expect(state, `${labelOf(cid)} after a repair`).toBe('pinned')
    }
  }
}

async function take(world, home, step, tally) {
  const { kind, mishap } = step
  if (kind in events) return tally(kind, await events[kind](world, home, step, tally).catch(refusal))
  const runIn = async (process, command) =>
    tally(command.kind, await commands[command.kind](process, command, tally).catch(refusal))
  const process = await home.process()
  if (!mishap) return runIn(process, step)

  let hasStruck = false
  await mishaps[mishap.kind]({
    world,
    process,
    isStruck(method, when) {
      const strikes = method === mishap.method && when === mishap.when
      hasStruck ||= strikes
      return strikes
    },
    run: () => runIn(process, step),
    async meanwhile(other) {
      for (const command of mishap.meanwhile) await runIn(other, command)
    },
  })
  process.interfere = undefined
  tally(mishap.kind, hasStruck)
}

function noteCopies(world, actor, present) {
  for (const place of [...Object.values(world.places), actor.store]) {
    const before = present.get(place) ?? []
    present.set(place, cids.filter(place.holds))
    for (const cid of present.get(place).filter((each) => !before.includes(each))) {
      place.everHeld.add(cid)
      place.noteSender(cid, actor)
    }
  }
}

/** `tally` is told of each step and whether it took effect, and of what came of them. */
export async function play({ places, steps }, tally = () => {}) {
  const world = new World(places)
  const judges = world.homes.map((home) => new Judge(world, home, tally))
  const inUse = () => judges.filter(({ home }) => home.isUsed)
  const present = new Map()
  try {
    for (const step of steps) {
      const actor = world.homes[step.home ?? 0]
      await take(world, actor, step, tally)
      noteCopies(world, actor, present)
      for (const judge of inUse()) await judge.check(step, actor)
    }
    for (const judge of inUse()) await judge.checkRecovery()
  } finally {
    await world.end()
  }
}
