// What the model plays with: content, the places that can hold it, and two homes. It looks at them past carpin.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError, createPinner } from '@carpin/core'
import { blockOf } from '../support/dags.js'
import { temporaryFolder } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf } from '../support/pinner.js'
import { dirOf, wholeCarOf } from '../support/unixfs.js'

const contentOf = (root, files) => ({ cid: String(root.cid), root, car: wholeCarOf(root), files })
const folderOf = (files) => contentOf(dirOf(Object.entries(files).map(([name, text]) => [name, blockOf(text)])), files)

// The roots share blocks, and one is part of another. Each is so small that a proof reads all of it.
const inner = folderOf({ own: 'inner', shared: 'shared' })
export const contents = {
  inner,
  other: folderOf({ own: 'other', shared: 'shared' }),
  outer: contentOf(dirOf({ inner: inner.root, shared: inner.root.children[1] })),
  empty: folderOf({}),
  nobodys: folderOf({ own: 'never given to anyone' }),
}
export const carOf = (cid) => Object.values(contents).find((content) => content.cid === cid).car

class Place {
  /** The homes that have tried to send each CID here. */
  senders = new Map()
  everHeld = new Set()

  holds = (cid) => this.read(cid)?.equals(carOf(cid)) === true

  noteSender(cid, home) {
    this.senders.set(cid, new Set(this.senders.get(cid)).add(home))
  }
}

class Folder extends Place {
  saysPlace = true

  constructor(path) {
    super()
    this.path = path
    mkdirSync(path, { recursive: true })
  }

  #fileOf = (cid) => join(this.path, `${cid}.car`)
  read = (cid) => (existsSync(this.#fileOf(cid)) ? readFileSync(this.#fileOf(cid)) : undefined)
  write = (cid, car) => writeFileSync(this.#fileOf(cid), car)
  delete = (cid) => rmSync(this.#fileOf(cid))
  providerFor = () => ({ type: 'directory', path: this.path })
}

class Account extends Place {
  #provider = memoryProvider()
  #id

  /** With no `id` it cannot say which account it is. */
  constructor(id) {
    super()
    this.#id = id
    this.saysPlace = id !== undefined
  }

  read = (cid) => this.#provider.pins.get(cid)?.car
  write = (cid, car) => Object.assign(this.#provider.pins.get(cid), { car })
  delete = (cid) => this.#provider.pins.delete(cid)

  /** Each call passes through the process, where a mishap may strike it. */
  providerFor(process) {
    const { put, status, remove, list } = this.#provider
    const read = (cid) => this.read(cid) ?? Promise.reject(new CarpinError('not_found', `it does not hold ${cid}`))
    return {
      list,
      limits: { idempotent: this.saysPlace },
      ...(this.saysPlace && { place: async () => `account:${this.#id}` }),
      status: (cid) => process.call('status', () => status(cid)),
      remove: (cid) => process.call('remove', () => remove(cid)),
      put: (car, call) => {
        this.noteSender(String(car.root), process.home)
        return process.call('put', () => put(car, call).finally(() => this.#noteHeld(String(car.root))))
      },
      async *readCar(cid) {
        yield await process.call('readCar', () => read(cid))
      },
    }
  }

  #noteHeld(cid) {
    if (this.holds(cid)) this.everHeld.add(cid)
  }
}

/** A pinner, opened with the home's configuration of the moment. */
class Process {
  /** Called before and after each call to an account. It may throw or wait. */
  interfere

  constructor(home) {
    this.home = home
  }

  async call(method, work) {
    await this.interfere?.(method, 'before')
    const result = await work()
    await this.interfere?.(method, 'after')
    return result
  }

  pins = () => listOf(this.pinner.list())
}

class Home {
  /** The configuration: where each provider's name leads. */
  names = new Map()
  /** Where each name that was re-pointed led before. */
  formerPlaces = new Map()
  /** Renames that the ledger has not been told of. */
  halfRenamed = []
  /** By id, the pins that were acknowledged and that nobody has asked to remove. */
  wanted = new Map()
  /** The CIDs that it was ever told to unpin. */
  unpinned = new Set()
  isUsed = false
  #count = 0
  #process

  constructor(path) {
    this.path = join(path, 'home')
    this.source = join(path, 'source')
    this.store = new Folder(join(this.path, 'store'))
  }

  newName = () => `p${this.#count++}`

  async start() {
    const process = new Process(this)
    const providers = Object.fromEntries([...this.names].map(([name, place]) => [name, place.providerFor(process)]))
    const retry = { attempts: 2, minDelay: 1, maxDelay: 2 }
    process.pinner = await createPinner({ home: this.path, providers, gateways: [], routers: [], retry })
    this.isUsed = true
    return process
  }

  async process() {
    this.#process ??= await this.start()
    return this.#process
  }

  /** The next step starts a new process, as it must after a change of the configuration. */
  async stop() {
    await this.#process?.pinner.close()
    this.#process = undefined
  }
}

export const placeNames = ['account', 'account2', 'mute', 'mute2', 'folder', 'folder2']

export class World {
  /** SQLite's own clock cannot be shifted. Starting well behind it keeps a shift from ending every lease. */
  clockOffset = -30 * 86_400_000
  #realNow = Date.now
  #folder = existsSync('/dev/shm') ? mkdtempSync('/dev/shm/carpin-') : temporaryFolder()
  homes = ['first', 'second'].map((name) => new Home(join(this.#folder, name)))
  places = {
    account: new Account('one'),
    account2: new Account('two'),
    mute: new Account(),
    mute2: new Account(),
    folder: new Folder(join(this.#folder, 'folder')),
    folder2: new Folder(join(this.#folder, 'folder2')),
  }

  /** The first home has a provider at each of these places, and the second shares the first of them. */
  constructor(places) {
    const [first, second] = this.homes
    for (const place of places) first.names.set(first.newName(), this.places[place])
    second.names.set(second.newName(), this.places[places[0]])
    Date.now = () => this.#realNow() + this.clockOffset
  }

  async stopHomes() {
    for (const home of this.homes) await home.stop()
  }

  async end() {
    await this.stopHomes()
    Date.now = this.#realNow
    rmSync(this.#folder, { recursive: true, force: true })
  }
}
