// What a user, an operator and bad luck can do. Each step says whether it took effect.
import { rmSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarpinError } from '@carpin/core'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { chunksOf } from '../support/dags.js'
import { writeTree } from '../support/files.js'
import { gate } from '../support/pinner.js'
import { contents } from './world.js'

const choose = ([...items], pick) => items[pick % items.length]
/** The names whose bits are set. */
const namesIn = (home, bits) => [...home.names.keys()].filter((_, index) => bits & (1 << index))

/** These are given a process. Whatever they do, they must not cost their home any wanted content. */
export const commands = {
  async pin({ pinner, home }, { content, name, to, copies, wait }) {
    const options = { name, to: namesIn(home, to), copies, wait }
    const [pin] = await pinner.pinCar(chunksOf(contents[content].car), options)
    home.wanted.set(pin.id, { ...pin, wasGiven: true })
    return true
  },

  /** The content may be nowhere. */
  async pinCid({ pinner, home }, { content, to }) {
    const pin = await pinner.pinCid(contents[content].cid, { name: 'z', to: namesIn(home, to), wait: false })
    home.wanted.set(pin.id, pin)
    return true
  },

  async retry({ pinner, pins }, { pick }) {
    const unfinished = (await pins()).filter(({ state }) => state !== 'pinned')
    return unfinished.length > 0 && Boolean(await pinner.retry(choose(unfinished, pick).id))
  },

  async unpin({ pinner, pins, home }, { pick }) {
    const pin = choose(await pins(), pick)
    if (!pin) return false
    home.wanted.delete(pin.id)
    home.unpinned.add(pin.cid)
    return Boolean(await pinner.unpin({ id: pin.id }))
  },

  async unpinFrom({ pinner, pins, home }, { pick }) {
    const copies = (await pins()).flatMap(({ copies }) => copies)
    if (copies.length === 0) return false
    const { cid, provider } = choose(copies, pick)
    home.unpinned.add(cid)
    return (await pinner.unpin(cid, { from: [provider] })).copies.length > 0
  },

  async gc({ pinner, home }) {
    const countStored = () => Object.values(contents).filter(({ cid }) => home.store.holds(cid)).length
    const before = countStored()
    await pinner.gc({ all: true })
    return countStored() < before
  },

  audit: async ({ pinner }, { repair }) => (await pinner.audit({ repair })).roots > 0,

  /** A set of one entry. Only a version that has files may replace the older ones. */
  async sync({ pinner, pins, home }, { content, to }, tally) {
    const { cid, files } = contents[content]
    const isFolder = content !== 'nobodys'
    rmSync(home.source, { recursive: true, force: true })
    writeTree({ 'pins.yaml': `pins: { archive: ${isFolder ? './data' : cid} }`, 'data/.keep': '' }, home.source)
    writeTree(files, `${home.source}/data`)
    rmSync(`${home.source}/data/.keep`)
    for (const pin of await pins()) {
      if (pin.owner === 'user' || pin.cid === cid) continue
      // An empty version succeeds nothing, but an earlier sync that was suspended may still prune for its own.
      const successor = content === 'empty' ? home.wanted.get(pin.id)?.successor : cid
      home.wanted.set(pin.id, { ...pin, successor, isVersion: true })
    }
    const options = { cwd: home.source, name: 'set', prune: true, to: to === undefined ? to : namesIn(home, to) }
    const result = await pinner.sync('pins.yaml', options)
    if (result.pins[0].cid !== cid) throw new Error(`The set's folder was packed as ${result.pins[0].cid}`)
    for (const { action, state, reason } of result.steps) {
      if (state === 'removed') tally('a sync pruned')
      if (action === 'hold')
        tally(/is empty/.test(reason) ? 'a sync held back from an empty version' : 'a sync held back')
    }
    return result.steps.length > 0
  },
}

/** A step may be refused or cut short, but must never hit a fault of carpin's own. */
export function refusal(error) {
  if (!(error instanceof CarpinError) || error.code === 'internal') throw error
  return false
}

/** Waits until what a process can still do without its accounts has been done. */
async function standstill() {
  for (let idle = 0; idle < 5; ) {
    await sleep(1)
    idle = process.getActiveResourcesInfo().some((kind) => /Req/.test(kind)) ? 0 : idle + 1
  }
}

/** Each runs a command, and strikes once it comes to the call that `isStruck` picks. */
export const mishaps = {
  async outage({ process, isStruck, run }) {
    process.interfere = (...call) => {
      if (isStruck(...call)) throw new CarpinError('unreachable', 'it is down', { retryable: true })
    }
    await run()
  },

  async crash({ process, isStruck, run }) {
    let hasCrashed = false
    process.interfere = (...call) => {
      hasCrashed ||= isStruck(...call)
      if (!hasCrashed) return
      process.pinner.close()
      throw new CarpinError('aborted', 'crashed')
    }
    await run()
    if (hasCrashed) await process.home.stop()
  },

  /** Its lease lapses, another process works on the home, and then it goes on from where it was. */
  async suspension({ world, process, isStruck, run, meanwhile }) {
    const [suspended, resumed] = [gate(), gate()]
    let isSuspended = false
    process.interfere = (...call) => {
      isSuspended ||= isStruck(...call)
      if (!isSuspended) return undefined
      suspended.open()
      return resumed
    }
    const running = run()
    await Promise.race([running, suspended])
    if (!isSuspended) return
    await standstill()
    await contextOf(process.pinner).ledger.db.updateTable('holders').set({ expires_at: 0 }).execute()
    world.clockOffset += 35_000
    const other = await process.home.start()
    await meanwhile(other).finally(() => other.pinner.close().finally(resumed.open))
    await running
  },
}

function relabel(home, from, to) {
  home.names.set(to, home.names.get(from))
  home.names.delete(from)
}

/** The copies that there are, whoever made them. */
const copiesIn = ({ places }) =>
  Object.values(places).flatMap((place) =>
    Object.values(contents).flatMap(({ cid }) => (place.holds(cid) ? { place, cid } : [])),
  )

/** These are given the world and a home. Nothing audits after them. */
export const events = {
  async rename(_, home, { pick }) {
    const [from, to] = [choose(home.names.keys(), pick), home.newName()]
    if (!from) return false
    const { copies } = await (await home.process()).pinner.renameProvider(from, to)
    relabel(home, from, to)
    await home.stop()
    return copies > 0
  },

  async renameByHand(_, home, { pick }) {
    const [from, to] = [choose(home.names.keys(), pick), home.newName()]
    if (!from) return false
    relabel(home, from, to)
    home.halfRenamed.push([from, to])
    await home.stop()
    return true
  },

  async finishRename(_, home) {
    const names = home.halfRenamed.pop()
    return names !== undefined && Boolean(await (await home.process()).pinner.renameProvider(...names))
  },

  async alias(_, home, { pick }, tally) {
    const place = choose(home.names.values(), pick)
    if (!place || home.names.size > 3) return false
    home.names.set(home.newName(), place)
    tally(place.saysPlace ? 'an alias of a place that says which it is' : 'an alias of a place that cannot say')
    await home.stop()
    return true
  },

  async addProvider(world, home, { place }) {
    if (home.names.size > 3) return false
    home.names.set(home.newName(), world.places[place] ?? home.store)
    await home.stop()
    return true
  },

  /** To a folder, or back. A caller's own provider has no settings by which a change could show. */
  async repoint(world, home, { pick, place }) {
    const name = choose(home.names.keys(), pick)
    const [from, to] = [home.names.get(name), home.formerPlaces.get(name) ?? world.places[place] ?? home.store]
    if (!from?.saysPlace || from === to) return false
    if (!home.formerPlaces.delete(name)) home.formerPlaces.set(name, from)
    home.names.set(name, to)
    await home.stop()
    return true
  },

  async removeProvider(_, home, { pick, force }) {
    const name = choose(home.names.keys(), pick)
    if (!name) return false
    const { copies } = await (await home.process()).pinner.removeProvider(name, { force })
    home.names.delete(name)
    await home.stop()
    return copies > 0
  },

  async shiftClock(world, _, { hours }) {
    await world.stopHomes()
    world.clockOffset += hours * 3_600_000
    return true
  },

  async losePin(world, _, { pick }) {
    const copy = choose(copiesIn(world), pick)
    copy?.place.delete(copy.cid)
    return copy !== undefined
  },

  /** The provider goes on claiming the pin, and the size stays. */
  async rot(world, _, { pick, zeroed }) {
    const copy = choose(copiesIn(world), pick)
    if (!copy) return false
    const car = Buffer.from(copy.place.read(copy.cid))
    copy.place.write(copy.cid, car.fill(0xff * Number(!zeroed), zeroed ? 0 : car.length - 1))
    return true
  },
}
