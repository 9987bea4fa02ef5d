// Accounts in memory, and ways to watch a migration.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { makeCar } from '../doubles/cars.js'
import { memoryProvider } from '../support/memory-provider.js'

/** A provider that holds these CARs, named pin-0 and so on. `describe(index)` adds to what it lists of each. */
export function accountOf(cars, describe = () => ({})) {
  const account = memoryProvider()
  for (const [index, car] of cars.entries()) {
    account.pins.set(car.cid, { state: 'pinned', name: `pin-${index}`, car: car.bytes })
  }
  return Object.assign(account, {
    reads: [],
    async *list() {
      for (const [index, { cid }] of cars.entries())
        yield { cid, state: 'pinned', name: `pin-${index}`, ...describe(index) }
    },
    /** Only whole reads are counted in `reads`, so a probe is not. */
    async *readCar(cid) {
      const { car } = account.pins.get(cid)
      for (let at = 0; at < car.length; at += 20_000) {
        await account.onRead?.(cid, at)
        if (at + 20_000 >= car.length) account.reads.push(cid)
        yield car.subarray(at, at + 20_000)
      }
    },
  })
}

export const carsOf = (count, options) =>
  Array.from({ length: count }, (_, index) => makeCar(`migrate ${index}`, options))

/** The bytes of CARs, staging and temporary files in a home. A file that is renamed meanwhile counts once. */
export function contentOnDisk(home) {
  const sizes = new Map()
  const visit = (folder) => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name)
      try {
        if (entry.isDirectory()) visit(path)
        else if (!entry.name.endsWith('.idx') && path !== join(home, 'store', 'owner')) {
          const { ino, size } = statSync(path)
          sizes.set(ino, size)
        }
      } catch (error) {
        if (error.code !== 'ENOENT') throw error
      }
    }
  }
  visit(join(home, 'store'))
  return [...sizes.values()].reduce((a, b) => a + b, 0)
}

/** Measures the disk at each read from the source and each upload. Gives a function that tells the peak. */
export function watchDisk(home, source, target) {
  let peak = 0
  const measure = () => {
    peak = Math.max(peak, contentOnDisk(home))
  }
  source.onRead = measure
  target.before.put.push(...Array(200).fill(measure))
  return () => peak
}
